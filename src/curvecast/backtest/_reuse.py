"""Forecasts kept from earlier runs, each under a digest of all the data up to its outcome."""

import hashlib
import inspect
import io
from collections.abc import Sequence
from contextlib import suppress
from typing import Protocol
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from curvecast._fingerprint import code_version
from curvecast._numeric import Ints
from curvecast._secrets import hide_in_text
from curvecast.backtest._block import MEASURES, BlockResult, target_rows
from curvecast.history import History
from curvecast.models import Model
from curvecast.schemas import Horizon


class Cache(Protocol):
    """Bytes under a key, kept from one run to the next. `get` gives None for a key that it lacks."""

    def get(self, key: str) -> bytes | None: ...

    def put(self, key: str, content: bytes) -> None: ...


# By history and unit. All of a run's models share them.
_known_digests: WeakKeyDictionary[History, dict[str, np.ndarray]] = WeakKeyDictionary()


def _chain(history: History, extras: Sequence[bytes] = ()) -> list[bytes]:
    """For each row, a digest of everything that was published up to it."""
    rows = np.column_stack(
        [history.dates.astype(np.float64), np.where(history.observed, history.values, np.inf), history.quoted]
    )
    running = hashlib.blake2b(digest_size=16)
    digests = []
    for number, row in enumerate(rows):
        running.update(row.tobytes() + (extras[number] if extras else b""))
        digests.append(running.digest())
    return digests


def _digests(history: History, sampled: History) -> np.ndarray:
    """For each sampled row, a digest of all that a forecast from it can depend on."""
    # When a tenor starts or returns, its past is extended from every earlier date, sampled or not.
    raw_digests = _chain(history)
    raw_rows = np.searchsorted(history.dates, sampled.dates)
    grid_changes = (history.observed[1:] != history.observed[:-1]).any(axis=1)
    changes_so_far = np.append(0, grid_changes.cumsum())[raw_rows]
    has_new_grid = np.diff(changes_so_far, prepend=-1) != 0
    extras = [raw_digests[row] if is_new else b"" for row, is_new in zip(raw_rows, has_new_grid, strict=True)]
    return np.array(_chain(sampled, extras), dtype=object)


class KeptForecasts:
    """One entry of the cache: a model's results at a group of horizons, and its failures."""

    def __init__(
        self,
        cache: Cache,
        history: History,
        sampled: History,
        model: Model,
        horizons: Sequence[Horizon],
        seed: int,
        paths: int,
    ) -> None:
        source = ""
        with suppress(OSError, TypeError):  # a model from a notebook has no file
            source = inspect.getsource(inspect.getmodule(type(model)) or type(model))
        about = (
            code_version(),
            source,
            model.name,
            model.model_dump_json(),
            sorted(model.model_fields_set),
            horizons,
            history.series,
            history.discount,
            seed,
            paths,
        )
        self._cache = cache
        self._key = hashlib.sha256(repr(about).encode()).hexdigest()
        self._dates = sampled.dates.astype(np.int64)
        self._settings = model.model_dump()
        by_unit = _known_digests.setdefault(history, {})
        unit = horizons[0].unit
        if unit not in by_unit:
            by_unit[unit] = _digests(history, sampled)
        self._digests = by_unit[unit]
        self._targets = np.array([target_rows(sampled, horizon) for horizon in horizons])
        content = cache.get(self._key)
        self._table = pd.read_parquet(io.BytesIO(content)) if content else self._frame([])

    def _seen(self, origins: Ints) -> np.ndarray:
        """An origin's results stand while the data up to its last known outcome does."""
        return np.asarray(self._digests[self._targets[:, origins].max(axis=0)])

    def take(self, origins: Ints) -> tuple[BlockResult, Ints]:
        """What is kept for these origins, and the origins that remain."""
        wanted = pd.DataFrame({"origin": origins, "day": self._dates[origins], "digest": self._seen(origins)})
        found = self._table.merge(wanted.astype({"digest": self._table["digest"].dtype}), on=["day", "digest"])
        scored = found[~found["is_failure"]]
        failed = found[found["is_failure"]]
        origin, horizon, column = scored[["origin", "horizon", "column"]].to_numpy(dtype=np.int64).T
        keys = np.column_stack([origin, self._targets[horizon, origin], horizon, column])
        result = BlockResult(
            keys,
            scored[list(MEASURES)].to_numpy(dtype=np.float64),
            tuple(zip(failed["origin"], failed["cause"], strict=True)),
        )
        return result, np.setdiff1d(origins, found["origin"].to_numpy(dtype=np.int64))

    def add(self, results: Sequence[BlockResult]) -> None:
        """Keep these results, in place of any older ones from the same origins."""
        new = self._frame(results)
        if new.empty:
            return
        older = self._table[~self._table["day"].isin(new["day"])]
        table = pd.concat([older, new]) if len(older) else new
        self._cache.put(self._key, table.to_parquet(index=False, compression=None))

    def _frame(self, results: Sequence[BlockResult]) -> pd.DataFrame:
        """A row for each forecast, then one for each failure, which has only its origin and its cause."""
        failures = [failure for result in results for failure in result.failures]
        failure_keys = np.zeros((len(failures), 4), dtype=np.int64)
        failure_keys[:, 0] = [origin for origin, _ in failures]
        origin, _, horizon, column = np.vstack([*(result.keys for result in results), failure_keys]).T
        values = np.vstack([*(result.values for result in results), np.zeros((len(failures), len(MEASURES)))])
        forecasts = len(values) - len(failures)
        return pd.DataFrame(values, columns=MEASURES).assign(
            day=self._dates[origin],
            digest=self._seen(origin),
            horizon=horizon,
            column=column,
            is_failure=np.arange(len(values)) >= forecasts,
            cause=[""] * forecasts + [hide_in_text(cause, self._settings) for _, cause in failures],
        )
