"""Forecasts kept from earlier runs, each under a digest of all the data up to its outcome."""

import hashlib
import inspect
import io
from collections.abc import Sequence
from contextlib import suppress
from typing import Protocol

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
    def get(self, key: str) -> bytes | None: ...

    def put(self, key: str, content: bytes) -> None: ...


def _chain(history: History, extras: Sequence[bytes] = ()) -> list[bytes]:
    """For each row, a digest of everything that was published up to it."""
    rows = np.column_stack(
        [history.dates.astype(np.float64), np.where(history.observed, history.values, np.inf), history.quoted]
    )
    running, digests = hashlib.blake2b(digest_size=16), []
    for number, row in enumerate(rows):
        running.update(row.tobytes() + (extras[number] if extras else b""))
        digests.append(running.digest())
    return digests


def _digests(history: History, sampled: History) -> np.ndarray:
    # When a tenor starts or returns, its past is extended from every earlier date, sampled or not.
    raw, rows = _chain(history), np.searchsorted(history.dates, sampled.dates)
    turns = np.append(0, (history.observed[1:] != history.observed[:-1]).any(axis=1).cumsum())[rows]
    return np.array(
        _chain(
            sampled, [raw[row] if turned else b"" for row, turned in zip(rows, np.diff(turns, prepend=-1), strict=True)]
        ),
        dtype=object,
    )


class Kept:
    """One entry of the cache: a model's results at a group of horizons. A failure is a row whose column is -1."""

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
        self._cache, self._key, self._dates = (
            cache,
            hashlib.sha256(repr(about).encode()).hexdigest(),
            sampled.dates.astype(np.int64),
        )
        self._settings = model.model_dump()
        self._digests, self._targets = (
            _digests(history, sampled),
            np.array([target_rows(sampled, horizon) for horizon in horizons]),
        )
        content = cache.get(self._key)
        self._table = pd.read_parquet(io.BytesIO(content)) if content else self._frame([])

    def _seen(self, origins: Ints) -> np.ndarray:
        """An origin's results stand while the data up to its last known outcome does."""
        return np.asarray(self._digests[self._targets[:, origins].max(axis=0)])

    def take(self, origins: Ints) -> tuple[BlockResult, Ints]:
        """What is kept for these origins, and the origins that remain."""
        wanted = pd.DataFrame({"origin": origins, "day": self._dates[origins], "digest": self._seen(origins)})
        found = self._table.merge(wanted.astype({"digest": self._table["digest"].dtype}), on=["day", "digest"])
        scored, failed = found[found["column"] >= 0], found[found["column"] < 0]
        origin, horizon, column = scored[["origin", "horizon", "column"]].to_numpy(dtype=np.int64).T
        keys = np.column_stack([origin, self._targets[horizon, origin], horizon, column])
        result = BlockResult(
            keys,
            scored[list(MEASURES)].to_numpy(dtype=np.float64),
            tuple(zip(failed["origin"], failed["cause"], strict=True)),
        )
        return result, np.setdiff1d(origins, found["origin"].to_numpy(dtype=np.int64))

    def add(self, results: Sequence[BlockResult]) -> None:
        if len(new := self._frame(results)):
            older = self._table[~self._table["day"].isin(new["day"])]
            self._cache.put(
                self._key, pd.concat([older, new] if len(older) else [new]).to_parquet(index=False, compression=None)
            )

    def _frame(self, results: Sequence[BlockResult]) -> pd.DataFrame:
        failures = [failure for result in results for failure in result.failures]
        keys = np.vstack(
            [
                *(result.keys for result in results),
                np.array([(origin, 0, 0, -1) for origin, _ in failures], dtype=np.int64).reshape(-1, 4),
            ]
        )
        values = np.vstack([*(result.values for result in results), np.zeros((len(failures), len(MEASURES)))])
        causes = [""] * (len(keys) - len(failures)) + [hide_in_text(cause, self._settings) for _, cause in failures]
        return pd.DataFrame(values, columns=MEASURES).assign(
            day=self._dates[keys[:, 0]],
            digest=self._seen(keys[:, 0]),
            horizon=keys[:, 2],
            column=keys[:, 3],
            cause=causes,
        )
