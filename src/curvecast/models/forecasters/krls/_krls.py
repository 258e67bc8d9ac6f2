"""KRLS forecasters: of factors from their lags, and of rates from dates and maturities."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar, Literal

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
from curvecast.models.forecasters.krls._kernel_ridge import Kernel, KernelBasis
from curvecast.models.forecasters.rvfl._network import standardiser
from curvecast.schemas import Unit

_MOST_POINTS = 4000


class KernelModel(ProcessModel):
    tune: Literal["none", "grid", "bayesian"] = Field("grid", description="On outcomes known at the origin only.")
    kernel: Kernel = "matern-3/2"
    length_scale: float = Field(10.0, gt=0, description="In standard deviations of the lags, or of the dates.")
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
            space, penalties = (
                model.space(window),
                np.array([candidates[number].get("penalty", self.penalty) for number in numbers]),
            )
            means[numbers] = model.levels(
                window, space, model.by_penalty(space.core(window.states), window, steps, penalties)
            )
        return means


@dataclass(frozen=True, eq=False)
class KernelPredictor:
    basis: KernelBasis
    intercept: Floats
    weights: Floats

    def __call__(self, inputs: Floats) -> Floats:
        return np.asarray(self.intercept + self.basis.similarities(inputs) @ self.weights)


@dataclass(frozen=True, eq=False)
class KernelRecursion(Recursion):
    def describe(self, past: Floats, names: tuple[str, ...]) -> dict[str, pd.DataFrame]:
        assert isinstance(self.predict, KernelPredictor)
        effects = self.predict.basis.effects(lag_table(past, self.lags)[0], self.predict.weights[0]).mean(axis=0)
        return {"marginal_effects": effects_table(names, self.lags, average_effect=effects)}


class DnsKrls(KernelModel):
    """Kernel regularised least squares forecasts the Nelson-Siegel factors from their lags."""

    name: ClassVar[str] = "dns-krls"
    usual_windows: ClassVar[Mapping[Unit, int]] = {"w": 260, "m": 120, "q": 80}
    usual_grid: ClassVar[Mapping[str, Sequence[Any]]] = {
        "length_scale": (3.0, 30.0),
        "penalty": (1e-4, 1e-3, 0.01, 0.1, 1.0),
    }

    lags: int = Field(1, ge=1, le=24)

    def _predictor(self, core: Floats, penalties: Floats) -> KernelPredictor:
        inputs, targets = lag_table(core, self.lags)
        basis = KernelBasis.of(self.kernel, inputs, standardiser(inputs)[1] / self.length_scale)
        return KernelPredictor(basis, targets.mean(axis=0), basis.weights(targets - targets.mean(axis=0), penalties))

    def by_penalty(self, core: Floats, window: History, steps: int, penalties: Floats) -> Floats:
        paths = recurse(
            self._predictor(core, penalties), core, self.lags, np.zeros((steps, len(penalties), 1, core.shape[1]))
        )
        return np.swapaxes(paths[:, :, 0], 0, 1)

    def process(self, core: Floats, space: Space, window: History) -> Process:
        (inputs, targets), predictor = lag_table(core, self.lags), self._predictor(core, np.array([self.penalty]))
        # Leave-one-out residuals: a flexible kernel's own are too small.
        leverage = predictor.basis.vectors**2 @ (predictor.basis.values / (predictor.basis.values + self.penalty))
        return KernelRecursion((targets - predictor(inputs)[0]) / (1 - leverage[:, None]), predictor, self.lags)


def _surface_points(dates: Floats, tenors: Floats) -> Floats:
    return np.stack(np.meshgrid(dates, tenors, indexing="ij"), axis=-1)


@lru_cache(maxsize=16)
def _surface(kernel: Kernel, count: int, tenors: tuple[float, ...], scales: tuple[float, float]) -> KernelBasis:
    """It depends on the grid alone, so every rolling window shares it."""
    if count * len(tenors) > _MOST_POINTS:
        raise ModelError(f"{count} dates of {len(tenors)} tenors are over {_MOST_POINTS:,} points. Shorten the window.")
    points = _surface_points(np.arange(1.0 * count), np.array(tenors)).reshape(-1, 2)
    return KernelBasis.of(kernel, points, standardiser(points)[1] / scales)


@dataclass(frozen=True, eq=False)
class Surface(Process):
    """The surface gives only a mean. Around it, paths add up resampled changes."""

    model: "Krls"
    window: History

    def run(self, past: Floats, shocks: Floats) -> Floats:
        mean = self.model.by_penalty(
            past[-len(self.window) :], self.window, len(shocks), np.array([self.model.penalty])
        )[0]
        return np.asarray(mean[:, None] + shocks.cumsum(axis=0))

    def describe(self, past: Floats, names: tuple[str, ...]) -> dict[str, pd.DataFrame]:
        rows = []
        for columns, tenors, basis, weights in self.model.surfaces(
            past[-len(self.window) :], self.window.series, np.array([self.model.penalty])
        ):
            effects = basis.effects(_surface_points(np.array([len(self.window) - 1.0]), tenors)[0], weights[0])[..., 0]
            rows += [(names[column], *effect) for column, effect in zip(columns, effects, strict=True)]
        return {"surface_slopes": pd.DataFrame(rows, columns=["series", "change_per_step", "change_per_year_of_tenor"])}


class Krls(KernelModel):
    """Kernel regularised least squares extends the surface of rates over dates and maturities."""

    name: ClassVar[str] = "krls"
    usual_windows: ClassVar[Mapping[Unit, int]] = {"w": 52, "m": 36, "q": 24}
    usual_grid: ClassVar[Mapping[str, Sequence[Any]]] = {
        "length_scale": (1.0, 10.0, 100.0),
        "penalty": (1e-6, 1e-4, 0.01, 1.0),
    }

    factors: Literal["none"] = "none"
    tenor_scale: float = Field(1.0, gt=0, description="In standard deviations of the tenors.")

    def surfaces(
        self, core: Floats, series: Sequence[RiskFactor], penalties: Floats
    ) -> list[tuple[list[int], Floats, KernelBasis, Floats]]:
        """One for each curve, and for each other series: its columns, tenors, basis and weights."""
        groups: dict[str, list[int]] = defaultdict(list)
        for column, item in enumerate(series):
            groups[item.curve or item.name].append(column)
        result = []
        for columns in groups.values():
            tenors = tuple(series[column].tenor or 0.0 for column in columns)
            basis, values = (
                _surface(self.kernel, len(core), tenors, (self.length_scale, self.tenor_scale)),
                core[:, columns],
            )
            result.append(
                (columns, np.array(tenors), basis, basis.weights((values - values.mean()).reshape(-1, 1), penalties))
            )
        return result

    def by_penalty(self, core: Floats, window: History, steps: int, penalties: Floats) -> Floats:
        means = np.empty((len(penalties), steps, core.shape[1]))
        for columns, tenors, basis, weights in self.surfaces(core, window.series, penalties):
            ahead = _ahead(basis, len(core), tuple(tenors), steps) @ weights[..., 0].T
            means[..., columns] = core[:, columns].mean() + np.moveaxis(ahead, -1, 0)
        return means

    def process(self, core: Floats, space: Space, window: History) -> Process:
        return Surface(np.diff(core, axis=0), self, window)


@lru_cache(maxsize=16)
def _ahead(basis: KernelBasis, count: int, tenors: tuple[float, ...], steps: int) -> Floats:
    return basis.similarities(_surface_points(count + np.arange(1.0 * steps), np.array(tenors)))
