"""How coordinates move on, and the fitted model that turns them into whole-curve paths."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.history import History
from curvecast.models.core._interface import FittedModel
from curvecast.models.forecasters._calibration import Calibration
from curvecast.models.forecasters._coordinates import Space


@dataclass(frozen=True, eq=False)
class Process(ABC):
    innovations: Floats  # (dates, coordinates), up to the fit's last date

    @abstractmethod
    def run(self, past: Floats, shocks: Floats) -> Floats:
        """(steps, paths, coordinates) after `past`, which starts on the fit's first date, under as many shocks."""

    def paths(self, past: Floats, shocks: Floats, rng: np.random.Generator) -> Floats:
        """`run`, unless the process needs draws of its own."""
        return self.run(past, shocks)

    def mean(self, past: Floats, steps: int) -> Floats:
        return self.run(past, np.zeros((steps, 1, past.shape[1])))[:, 0]

    def describe(self, past: Floats, names: tuple[str, ...]) -> dict[str, pd.DataFrame]:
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
        if half_life is None:
            intercept, slope = _regress(core[:-1], core[1:])
            return cls(core[1:] - intercept - slope * core[:-1], intercept, slope, direct)
        drift = 1 - 0.5 ** (1 / half_life)
        means = _following(core, drift)
        before, after = (core - means)[:-1], core[1:] - means[:-1]
        slope = (before * after).sum(axis=0) / np.maximum((before**2).sum(axis=0), 1e-24)
        return cls(after - slope * before, np.zeros(len(slope)), slope, False, drift)

    def run(self, past: Floats, shocks: Floats) -> Floats:
        paths, level = np.empty_like(shocks), past[-1]
        mean = _following(past, self.drift)[-1] if self.drift else 0.0 * level
        for step, shock in enumerate(shocks):
            level = paths[step] = shock + self.slope * level + (self.intercept + (1 - self.slope) * mean)
            mean = mean + self.drift * (level - mean) if self.drift else mean
        if self.direct:
            iterated = past[-1]
            for step in range(len(shocks)):
                iterated = self.intercept + self.slope * iterated
                intercept, slope = _regress(past[: -step - 1], past[step + 1 :])
                paths[step] += intercept + slope * past[-1] - iterated
        return paths

    def describe(self, past: Floats, names: tuple[str, ...]) -> dict[str, pd.DataFrame]:
        return {"autoregressions": pd.DataFrame({"series": names, "intercept": self.intercept, "slope": self.slope})}


def _regress(before: Floats, after: Floats) -> tuple[Floats, Floats]:
    centred = before - before.mean(axis=0)
    spread = (centred**2).sum(axis=0)
    slope = np.divide((centred * after).sum(axis=0), spread, out=np.zeros_like(spread), where=spread > 1e-24)
    return after.mean(axis=0) - slope * before.mean(axis=0), slope


def _following(core: Floats, drift: float) -> Floats:
    return np.asarray(pd.DataFrame(core).ewm(alpha=drift, adjust=False).mean())


@dataclass(frozen=True, eq=False)
class FittedProcess(FittedModel):
    """Whole dates of innovations are resampled, the fitting errors' with the coordinates'."""

    space: Space
    since: np.datetime64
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
        states = self.space.states(self.process.paths(core, (innovations - innovations.mean(axis=0))[rows], rng))
        if self.errors:
            states += self.errors.run(errors, self.errors.innovations[-len(innovations) :][rows])
        return np.swapaxes(states, 0, 1)

    def _past(self) -> tuple[Floats, Floats]:
        states = self.history.last(int((self.history.dates >= self.since).sum())).states
        core = self.space.core(states)
        return core, states - self.space.states(core)
