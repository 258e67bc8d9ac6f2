"""How coordinates move on, and the fitted model that turns them into whole-curve paths."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.history import History
from curvecast.models.core._interface import FittedModel
from curvecast.models.core._windowed_model import since
from curvecast.models.forecasters._calibration import Calibration
from curvecast.models.forecasters._coordinates import Space


@dataclass(frozen=True, eq=False)
class Process(ABC):
    """How a forecaster's coordinates move from one date to the next. `past` is always (dates, coordinates)."""

    innovations: Floats  # (dates, coordinates), up to the fit's last date

    @abstractmethod
    def run(self, past: Floats, shocks: Floats) -> Floats:
        """(steps, paths, coordinates) after `past`, which starts on the fit's first date, under as many shocks."""

    def paths(self, past: Floats, shocks: Floats, rng: np.random.Generator) -> Floats:
        """`run`, unless the process needs draws of its own."""
        return self.run(past, shocks)

    def mean(self, past: Floats, steps: int) -> Floats:
        """(steps, coordinates): the point forecast, which by default is the path without shocks."""
        return self.run(past, np.zeros((steps, 1, past.shape[1])))[:, 0]

    def describe(self, past: Floats, names: tuple[str, ...]) -> dict[str, pd.DataFrame]:
        """Tables, by name, that explain the fit in the report. `names` are the coordinates'."""
        return {}


@dataclass(frozen=True, eq=False)
class Autoregression(Process):
    """An AR(1) for each coordinate, around a mean that is fixed or follows the coordinate slowly."""

    intercept: Floats
    slope: Floats
    direct: bool = False  # the mean at each horizon has its own regression
    drift: float = 0.0  # the weight of each new value in a mean that follows

    @classmethod
    def fit(cls, core: Floats, direct: bool = False, half_life: float | None = None) -> "Autoregression":
        """By least squares on (dates, coordinates). With a `half_life`, in steps, the means follow the values."""
        if half_life is None:
            intercept, slope = _regress(core[:-1], core[1:])
            return cls(core[1:] - intercept - slope * core[:-1], intercept, slope, direct)
        drift = 1 - 0.5 ** (1 / half_life)
        means = _following(core, drift)
        before = (core - means)[:-1]
        after = core[1:] - means[:-1]
        slope = (before * after).sum(axis=0) / np.maximum((before**2).sum(axis=0), 1e-24)
        return cls(after - slope * before, np.zeros(len(slope)), slope, False, drift)

    def run(self, past: Floats, shocks: Floats) -> Floats:
        paths = np.empty_like(shocks)
        level = past[-1]
        mean = _following(past, self.drift)[-1] if self.drift else np.zeros_like(level)
        for step, shock in enumerate(shocks):
            level = shock + self.slope * level + (self.intercept + (1 - self.slope) * mean)
            paths[step] = level
            if self.drift:
                mean = mean + self.drift * (level - mean)
        if self.direct:
            paths += self._direct_less_iterated(past, len(shocks))[:, None]
        return paths

    def _direct_less_iterated(self, past: Floats, steps: int) -> Floats:
        """(steps, coordinates): how far each horizon's own regression lies from the iterated forecast."""
        gaps = np.empty((steps, past.shape[1]))
        iterated = past[-1]
        for step in range(steps):
            iterated = self.intercept + self.slope * iterated
            intercept, slope = _regress(past[: -step - 1], past[step + 1 :])
            gaps[step] = intercept + slope * past[-1] - iterated
        return gaps

    def describe(self, past: Floats, names: tuple[str, ...]) -> dict[str, pd.DataFrame]:
        return {"autoregressions": pd.DataFrame({"series": names, "intercept": self.intercept, "slope": self.slope})}


def _regress(before: Floats, after: Floats) -> tuple[Floats, Floats]:
    """Each column's intercept and slope. A constant column has a slope of zero."""
    centred = before - before.mean(axis=0)
    squares = (centred**2).sum(axis=0)
    slope = np.divide((centred * after).sum(axis=0), squares, out=np.zeros_like(squares), where=squares > 1e-24)
    return after.mean(axis=0) - slope * before.mean(axis=0), slope


def _following(core: Floats, drift: float) -> Floats:
    """The exponentially weighted mean up to each date."""
    return np.asarray(pd.DataFrame(core).ewm(alpha=drift, adjust=False).mean())


@dataclass(frozen=True, eq=False)
class FittedProcess(FittedModel):
    """A process in a space of coordinates, as forecasts of the whole history's series.

    Paths resample whole dates of innovations, the fitting errors' with the coordinates'.
    """

    space: Space
    since: np.datetime64  # the first date of the fit
    process: Process
    errors: Autoregression | None  # today's fitting error fades at its own pace
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    # From a history and a number of steps; None leaves the paths as the process gives them.
    calibration: Callable[[History, int], Calibration] | None = field(default=None, kw_only=True)

    def mean(self, steps: int) -> Floats:
        return self.history.to_levels(self.mean_states(steps))

    def simulate(self, steps: int, paths: int, rng: np.random.Generator) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):  # paths that explode are reported by the caller
            states = self.uncalibrated_states(steps, paths, rng)
            if self.calibration:
                states = self.calibration(self.history, steps).applied(self.mean_states(steps), states, rng)
            return self.history.to_levels(states)

    def describe(self, steps: int = 1) -> dict[str, pd.DataFrame]:
        tables = {**self.process.describe(self._past()[0], self.space.names), **self.space.tables, **self.tables}
        if self.calibration:
            tables["calibration"] = self.calibration(self.history, steps).table()
        return tables

    def mean_states(self, steps: int) -> Floats:
        """(steps, series): the point forecast, with prices in logarithms."""
        core, errors = self._past()
        states = self.space.states(self.process.mean(core, steps))
        return states + self.errors.mean(errors, steps) if self.errors else states

    def uncalibrated_states(self, steps: int, paths: int, rng: np.random.Generator) -> Floats:
        """(paths, steps, series) as the process gives them, with prices in logarithms."""
        core, errors = self._past()
        innovations = self.process.innovations
        rows = rng.integers(len(innovations), size=(steps, paths))
        shocks = (innovations - innovations.mean(axis=0))[rows]
        states = self.space.states(self.process.paths(core, shocks, rng))
        if self.errors:
            states += self.errors.run(errors, self.errors.innovations[-len(innovations) :][rows])
        return np.swapaxes(states, 0, 1)

    def _past(self) -> tuple[Floats, Floats]:
        """The coordinates and the fitting errors on each date since the fit's first."""
        states = since(self.history, self.since).states
        return self.space.core(states), self.space.fitting_errors(states)
