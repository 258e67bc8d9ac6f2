"""Filtered historical simulation on a GARCH filter, which boosting may correct."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Protocol, Self

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.history import History
from curvecast.models.core._interface import FittedModel
from curvecast.models.core._windowed_model import since
from curvecast.models.filtered.garch._constant_correlation import tse_table
from curvecast.models.filtered.garch._filter_kernels import advance_paths
from curvecast.models.filtered.garch._garch import Garch


class Correction(Protocol):
    """What boosting adds to the filter, from the levels on the last `lags` + 1 dates."""

    @property
    def lags(self) -> int: ...

    def __call__(self, levels: Floats, variance: Floats) -> tuple[Floats, Floats]:
        """The extra drift and the corrected variance, after (lags + 1, cases, series) levels."""


@dataclass(frozen=True, eq=False)
class FittedFilter(FittedModel):
    """An AR-GARCH filter and its past shocks.

    It works on coordinates, states @ encode, which are the series or their factors in standard units.
    """

    names: tuple[str, ...]  # of the coordinates
    encode: Floats  # (series, coordinates)
    decode: Floats  # (coordinates, series)
    garch: Garch
    since: np.datetime64  # the first date of the fit
    shocks: Floats  # (days, coordinates) to draw from
    variance: Floats  # GARCH's, of the next step
    correction: Correction | None = None
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)

    def update(self, history: History) -> Self:
        _, variances = self.garch.filter(self._changes(history))
        return replace(self, history=history, variance=variances[-1])

    def mean(self, steps: int) -> Floats:
        """The path without shocks."""
        return np.asarray(self._run(np.zeros((1, len(self.names))), np.zeros((steps, 1)))[0])

    def simulate(self, steps: int, paths: int, rng: np.random.Generator) -> Floats:
        return self._run(self.shocks, np.floor(len(self.shocks) * rng.random((steps, paths))))

    def marginals(self, step: int, paths: int, rng: np.random.Generator) -> Floats:
        if step > 1:
            return super().marginals(step, paths, rng)
        return self._run(self.shocks, np.arange(len(self.shocks), dtype=np.float64)[None])[:, 0]

    def describe(self, steps: int = 1) -> dict[str, pd.DataFrame]:
        omega, alpha, beta = self.garch.parameters
        orders = (self.garch.coefficients != 0).sum(axis=0)
        freedom = np.where(np.isfinite(self.garch.freedom), self.garch.freedom, np.nan)
        table = pd.DataFrame(
            {
                "series": self.names,
                "ar_order": orders,
                "omega": omega,
                "alpha": alpha,
                "beta": beta,
                "degrees_of_freedom": freedom,
            }
        )
        return {
            "garch": table,
            "constant_correlation": tse_table(self.garch, self._changes(self.history), self.names),
            **self.tables,
        }

    def _changes(self, history: History) -> Floats:
        return np.diff(since(history, self.since).states @ self.encode, axis=0)

    def _run(self, shocks: Floats, draws: Floats) -> Floats:
        """(paths, steps, series) levels. `draws` is (steps, paths), and holds the row of `shocks` that each takes."""
        memory = max(len(self.garch.coefficients), self.correction.lags if self.correction else 0) + 1
        levels = np.empty((memory + len(draws), draws.shape[1], len(self.names)))
        levels[:memory] = (self.history.last(memory).states @ self.encode)[:, None]
        garch_variance = np.tile(self.variance, (draws.shape[1], 1))
        drift = np.zeros_like(garch_variance)
        variance = garch_variance
        for now, drawn in enumerate(draws, memory):
            if self.correction:
                drift, variance = self.correction(levels[now - self.correction.lags - 1 : now], garch_variance)
            advance_paths(
                levels,
                now,
                self.garch.coefficients,
                self.garch.parameters,
                garch_variance,
                drift,
                variance,
                shocks,
                drawn,
            )
        moves = (levels[memory:] - levels[memory - 1, 0]) @ self.decode
        return self.history.to_levels(np.swapaxes(moves, 0, 1) + self.history.last(1).states[0])
