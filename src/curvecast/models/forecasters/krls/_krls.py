"""KRLS forecasters: of factors from their lags, and of rates from dates and maturities."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
import pandas as pd
from pydantic import Field

from curvecast._numeric import Floats
from curvecast.errors import ModelError
from curvecast.history import History, RiskFactor
from curvecast.models.forecasters._coordinates import Space
from curvecast.models.forecasters._dynamics import Process
from curvecast.models.forecasters._process_model import Candidate, ProcessModel
from curvecast.models.forecasters._recursion import Recursion, effects_table, lag_table, recurse
from curvecast.models.forecasters.krls._kernel_ridge import Kernel, KernelSpectrum
from curvecast.models.forecasters.rvfl._network import standardiser
from curvecast.schemas import Unit

_MOST_POINTS = 4000


class KernelModel(ProcessModel):
    """The settings of both KRLS forecasters, and their search, in which all penalties share one decomposition."""

    tune: Literal["none", "grid", "bayesian"] = Field(
        "grid", description="How settings are searched, on outcomes known at the origin: `none`, `grid` or `bayesian`."
    )
    kernel: Kernel = "matern-3/2"
    length_scale: float = Field(
        10.0, gt=0, description="The kernel's width, in standard deviations of the lags or of the dates."
    )
    penalty: float = Field(0.001, gt=0, description="The thesis's lambda over its sigma squared.")

    @abstractmethod
    def by_penalty(self, core: Floats, window: History, steps: int, penalties: Floats) -> Floats:
        """(penalties, steps, coordinates) forecasts."""

    def forecasts(self, history: History, steps: int, candidates: Sequence[Candidate]) -> Floats:
        groups: dict[tuple[tuple[str, Any], ...], list[int]] = defaultdict(list)
        for number, candidate in enumerate(candidates):
            groups[tuple(item for item in candidate.items() if item[0] != "penalty")].append(number)
        means = np.empty((len(candidates), steps, len(history.series)))
        for shared, numbers in groups.items():
            model = self.with_settings(dict(shared))
            window = model.recent(history)
            space = model.space(window)
            penalties = np.array([candidates[number].get("penalty", self.penalty) for number in numbers])
            forecasts = model.by_penalty(space.core(window.states), window, steps, penalties)
            means[numbers] = model.levels(window, space, forecasts)
        return means


@dataclass(frozen=True, eq=False)
class KernelPredictor:
    """Fitted kernel regressions, one for each penalty, as a `Predictor` of the next step from the lags."""

    spectrum: KernelSpectrum
    intercept: Floats
    weights: Floats

    def __call__(self, inputs: Floats) -> Floats:
        return np.asarray(self.intercept + self.spectrum.similarities(inputs) @ self.weights)


@dataclass(frozen=True, eq=False)
class KernelRecursion(Recursion):
    """A kernel regression, run forward on its own output."""

    def describe(self, past: Floats, names: tuple[str, ...]) -> dict[str, pd.DataFrame]:
        assert isinstance(self.predict, KernelPredictor)
        effects = self.predict.spectrum.effects(lag_table(past, self.lags)[0], self.predict.weights[0]).mean(axis=0)
        return {"marginal_effects": effects_table(names, self.lags, average_effect=effects)}


class DnsKrls(KernelModel):
    """Kernel regularised least squares forecasts the Nelson-Siegel factors from their lags.

    By default a grid search on the past chooses the `length_scale` and the `penalty`.
    """

    name: ClassVar[str] = "dns-krls"
    usual_windows: ClassVar[Mapping[Unit, int]] = {"w": 260, "m": 120, "q": 80}
    usual_grid: ClassVar[Mapping[str, Sequence[Any]]] = {
        "length_scale": (3.0, 30.0),
        "penalty": (1e-4, 1e-3, 0.01, 0.1, 1.0),
    }

    lags: int = Field(1, ge=1, le=24)

    def _predictor(self, core: Floats, penalties: Floats) -> KernelPredictor:
        inputs, targets = lag_table(core, self.lags)
        spectrum = KernelSpectrum.of(self.kernel, inputs, standardiser(inputs)[1] / self.length_scale)
        return KernelPredictor(
            spectrum, targets.mean(axis=0), spectrum.weights(targets - targets.mean(axis=0), penalties)
        )

    def by_penalty(self, core: Floats, window: History, steps: int, penalties: Floats) -> Floats:
        no_shocks = np.zeros((steps, len(penalties), 1, core.shape[1]))
        paths = recurse(self._predictor(core, penalties), core, self.lags, no_shocks)
        return np.swapaxes(paths[:, :, 0], 0, 1)

    def process(self, core: Floats, space: Space, window: History) -> Process:
        (inputs, targets) = lag_table(core, self.lags)
        predictor = self._predictor(core, np.array([self.penalty]))
        # Leave-one-out residuals: a flexible kernel's own are too small.
        leverage = predictor.spectrum.vectors**2 @ (
            predictor.spectrum.values / (predictor.spectrum.values + self.penalty)
        )
        return KernelRecursion((targets - predictor(inputs)[0]) / (1 - leverage[:, None]), predictor, self.lags)


def _surface_points(dates: Floats, tenors: Floats) -> Floats:
    """(dates, tenors, 2): the date and the tenor of each point of the grid."""
    return np.stack(np.meshgrid(dates, tenors, indexing="ij"), axis=-1)


@lru_cache(maxsize=16)
def _surface(kernel: Kernel, count: int, tenors: tuple[float, ...], scales: tuple[float, float]) -> KernelSpectrum:
    """The decomposition for so many dates of these tenors. Every rolling window shares it."""
    if count * len(tenors) > _MOST_POINTS:
        raise ModelError(f"{count} dates of {len(tenors)} tenors are over {_MOST_POINTS:,} points. Shorten the window.")
    points = _surface_points(np.arange(1.0 * count), np.array(tenors)).reshape(-1, 2)
    return KernelSpectrum.of(kernel, points, standardiser(points)[1] / scales)


class _Sheet(NamedTuple):
    """The fit to one curve, or to one other series, over dates and tenors."""

    columns: list[int]
    tenors: Floats
    spectrum: KernelSpectrum
    weights: Floats  # (penalties, points, 1)


@dataclass(frozen=True, eq=False)
class Surface(Process):
    """The surface of rates, extended to later dates. It gives only a mean; paths add resampled changes to that."""

    model: "Krls"
    window: History

    def run(self, past: Floats, shocks: Floats) -> Floats:
        core = past[-len(self.window) :]
        (mean,) = self.model.by_penalty(core, self.window, len(shocks), np.array([self.model.penalty]))
        return np.asarray(mean[:, None] + shocks.cumsum(axis=0))

    def describe(self, past: Floats, names: tuple[str, ...]) -> dict[str, pd.DataFrame]:
        core = past[-len(self.window) :]
        today = np.array([len(self.window) - 1.0])
        rows = []
        for sheet in self.model.surfaces(core, self.window.series, np.array([self.model.penalty])):
            effects = sheet.spectrum.effects(_surface_points(today, sheet.tenors)[0], sheet.weights[0])[..., 0]
            rows += [(names[column], *effect) for column, effect in zip(sheet.columns, effects, strict=True)]
        return {"surface_slopes": pd.DataFrame(rows, columns=["series", "change_per_step", "change_per_year_of_tenor"])}


class Krls(KernelModel):
    """Kernel regularised least squares extends the surface of rates over dates and maturities.

    By default a grid search on the past chooses the `length_scale` and the `penalty`. The surface gives the mean, and
    paths add resampled changes to it.
    """

    name: ClassVar[str] = "krls"
    usual_windows: ClassVar[Mapping[Unit, int]] = {"w": 52, "m": 36, "q": 24}
    usual_grid: ClassVar[Mapping[str, Sequence[Any]]] = {
        "length_scale": (1.0, 10.0, 100.0),
        "penalty": (1e-6, 1e-4, 0.01, 1.0),
    }

    factors: Literal["none"] = "none"
    tenor_scale: float = Field(
        1.0, gt=0, description="The kernel's width along the curve, in standard deviations of the tenors."
    )

    def surfaces(self, core: Floats, series: Sequence[RiskFactor], penalties: Floats) -> list[_Sheet]:
        """The fit to each curve, and to each other series."""
        groups: dict[str, list[int]] = defaultdict(list)
        for column, item in enumerate(series):
            groups[item.curve or item.name].append(column)
        result = []
        for columns in groups.values():
            tenors = tuple(series[column].tenor or 0.0 for column in columns)
            spectrum = _surface(self.kernel, len(core), tenors, (self.length_scale, self.tenor_scale))
            values = core[:, columns]
            weights = spectrum.weights((values - values.mean()).reshape(-1, 1), penalties)
            result.append(_Sheet(columns, np.array(tenors), spectrum, weights))
        return result

    def by_penalty(self, core: Floats, window: History, steps: int, penalties: Floats) -> Floats:
        means = np.empty((len(penalties), steps, core.shape[1]))
        for columns, tenors, spectrum, weights in self.surfaces(core, window.series, penalties):
            ahead = _ahead(spectrum, len(core), tuple(tenors), steps) @ weights[..., 0].T
            means[..., columns] = core[:, columns].mean() + np.moveaxis(ahead, -1, 0)
        return means

    def process(self, core: Floats, space: Space, window: History) -> Process:
        return Surface(np.diff(core, axis=0), self, window)


@lru_cache(maxsize=16)
def _ahead(spectrum: KernelSpectrum, count: int, tenors: tuple[float, ...], steps: int) -> Floats:
    """(steps, tenors, points): how alike each future point is to each of the surface's."""
    return spectrum.similarities(_surface_points(count + np.arange(1.0 * steps), np.array(tenors)))
