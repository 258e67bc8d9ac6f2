"""The own-funds backtest's record, kept for a run that is repeated on the same files.

It rests on today's balance sheet, so unlike the forecasts of rates it is of no use to another month.
"""

import hashlib
import inspect
import io
from contextlib import suppress

import numpy as np
import pandas as pd

from curvecast._fingerprint import code_version
from curvecast.history import History
from curvecast.models import Model
from curvecast.orsa._inputs import Inputs
from curvecast.store import FileCache
from curvecast.store._release import source_hash
from curvecast.valuation import BalanceSheet

_WITHOUT_EFFECT = {"store", "cache", "compute", "schedule"}
_PROBES = 16


class KeptRecord:
    """One entry of the cache, under a digest of the code, the settings, every file and the balance sheet."""

    def __init__(self, cache: FileCache, inputs: Inputs, history: History, sheet: BalanceSheet) -> None:
        about = (
            "own funds",
            code_version(),
            source_hash(),
            inputs.config.model_dump_json(exclude=_WITHOUT_EFFECT),
            [(role, file.name, file.sha256) for role, files in inputs.files.items() for file in files],
            [(_source(model), model.model_dump_json(), sorted(model.model_fields_set)) for model in inputs.models],
            [model.name for model in inputs.models],
            history.series,
        )
        digest = hashlib.sha256(repr(about).encode())
        for values in (history.dates, history.values, _probe(sheet, history)):
            digest.update(values.tobytes())
        self._cache = cache
        self._key = digest.hexdigest()

    def get(self) -> pd.DataFrame | None:
        content = self._cache.get(self._key)
        return pd.read_parquet(io.BytesIO(content)) if content else None

    def put(self, record: pd.DataFrame) -> None:
        self._cache.put(self._key, record.to_parquet(index=False))


def _source(model: Model) -> str:
    with suppress(OSError, TypeError):  # a model from a notebook has no file
        return inspect.getsource(inspect.getmodule(type(model)) or type(model))
    return ""


def _probe(sheet: BalanceSheet, history: History) -> np.ndarray:
    """Own funds at some past dates' levels. They show what no file does, such as a change in a plug-in's code."""
    known = history.until(history.dates[-1])
    rows = np.linspace(0, len(known) - 1, _PROBES).astype(np.int64)
    return sheet.under(known, known.values[rows]).own_funds
