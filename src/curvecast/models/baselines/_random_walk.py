"""The naive model that every other is measured against."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from curvecast._numeric import Floats
from curvecast.history import History
from curvecast.models.core._gaussian_draws import covariance_root, normal_marginals
from curvecast.models.core._interface import FittedModel
from curvecast.models.core._windowed_model import WindowedModel
from curvecast.schemas import Unit


@dataclass(frozen=True, eq=False)
class Driftless(FittedModel):
    """A fit whose point forecast is today's value."""

    def mean(self, steps: int) -> Floats:
        return np.tile(self.history.values[-1], (steps, 1))


@dataclass(frozen=True, eq=False)
class FittedWalk(Driftless):
    """Today's values, moved by Gaussian steps without drift."""

    covariance: Floats  # (series, series), of one step

    def simulate(self, steps: int, paths: int, rng: np.random.Generator) -> Floats:
        changes = rng.standard_normal((paths, steps, len(self.covariance))) @ covariance_root(self.covariance)
        return self.history.to_levels(self.history.last(1).states[0] + changes.cumsum(axis=1))

    def marginals(self, step: int, paths: int, rng: np.random.Generator) -> Floats:
        deviation = np.sqrt(step * np.diag(self.covariance))
        return self.history.to_levels(normal_marginals(self.history.last(1).states[0], deviation))


class RandomWalk(WindowedModel):
    """No change is expected; changes are Gaussian, as large as over the last 1,000 days or ten years.

    It is the yardstick of every backtest. `window` sets how many observations give the covariance.
    """

    name: ClassVar[str] = "random-walk"
    separable: ClassVar[bool] = True
    usual_windows: ClassVar[Mapping[Unit, int]] = {"d": 1000, "w": 520, "m": 120, "q": 40}

    def fit(self, history: History) -> FittedWalk:
        changes = np.diff(self.recent(history).states, axis=0)
        return FittedWalk(history, changes.T @ changes / len(changes))

    def minimum_history(self, unit: Unit, steps: int) -> int:
        return self.window or 3  # wherever another model can start, its yardstick must too
