"""Automatic ARIMA and exponential smoothing for one series, after Hyndman and Khandakar. statsmodels estimates."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Protocol

import numpy as np
import pandas as pd
from scipy.optimize import leastsq
from scipy.signal import lfilter

from curvecast._numeric import Floats
from curvecast.models.forecasters._dynamics import Process

_HIGHEST_ORDER = 3


class Linear(Protocol):
    @property
    def label(self) -> str: ...

    def filter(self, values: Floats, steps: int) -> tuple[Floats, Floats]:
        """The innovations, and the forecasts."""

    def response(self, steps: int) -> Floats:
        """To one innovation, from its own step on."""


@dataclass(frozen=True, eq=False)
class Arima:
    ar: Floats  # polynomials in the lag, from 1
    ma: Floats
    differences: int
    constant: float  # the mean of the differenced series

    @property
    def label(self) -> str:
        return (
            f"ARIMA({len(self.ar) - 1},{self.differences},{len(self.ma) - 1}){' with a constant' * bool(self.constant)}"
        )

    def filter(self, values: Floats, steps: int) -> tuple[Floats, Floats]:
        innovations = lfilter(self.ar, self.ma, np.diff(values, self.differences) - self.constant)
        ahead = lfilter(self.ma, self.ar, np.append(innovations, np.zeros(steps)))[len(innovations) :] + self.constant
        for order in reversed(range(self.differences)):
            ahead = np.diff(values, order)[-1] + ahead.cumsum()
        return innovations[len(self.ar) - 1 :], ahead

    def response(self, steps: int) -> Floats:
        response = lfilter(self.ma, self.ar, np.eye(1, steps)[0])
        for _ in range(self.differences):
            response = response.cumsum()
        return np.asarray(response)


def _is_constant(values: Floats) -> bool:
    return bool(np.ptp(values) <= 1e-9 * max(np.abs(values).max(), 1e-6))


def auto_arima(values: Floats) -> Arima:
    """KPSS tests choose the differences, and a stepwise search on conditional sums of squares the orders by AICc."""
    from statsmodels.tsa.arima.model import ARIMA
    from statsmodels.tsa.stattools import kpss

    with warnings.catch_warnings(action="ignore"):  # about table ranges and starting values
        series, differences = values, 0
        while (
            differences < 2
            and len(series) > 3
            and not _is_constant(series)
            and kpss(series, nlags=int(3 * np.sqrt(len(series)) / 13))[0] > 0.463
        ):
            series, differences = np.diff(series), differences + 1
        if _is_constant(series):
            return Arima(np.ones(1), np.ones(1), differences, float(series.mean()))
        scale = float(series.std())
        p, q, constant, start = _stepwise(series / scale, differences < 2)
        if p or q:
            start = ARIMA(series / scale, order=(p, 0, q), trend="c" if constant else "n", concentrate_scale=True).fit(
                start, return_params=True
            )
    return Arima(
        np.append(1, -start[constant : constant + p]),
        np.append(1, start[constant + p :]),
        differences,
        scale * float(start[0]) if constant else 0.0,
    )


def _stepwise(series: Floats, may_drift: bool) -> tuple[int, int, int, Floats]:
    n = len(series)

    @cache
    def fit(p: int, q: int, constant: int) -> tuple[float, Floats]:
        size = p + q + constant + 1
        if (
            min(p, q) < 0
            or max(p, q) > min(_HIGHEST_ORDER, n // 3)
            or constant > may_drift
            or (n - p <= size + 1 and size > 1)
        ):
            return np.inf, np.zeros(0)

        def polynomials(x: Floats) -> tuple[Floats, Floats]:
            return np.concatenate([[1], -x[constant : constant + p]]), np.concatenate([[1], x[constant + p :]])

        def innovations(x: Floats) -> Floats:
            ar, ma = polynomials(x)
            return np.asarray(
                lfilter([1.0], ma, np.convolve(series - (x[0] if constant else 0), ar, "valid")).clip(-1e50, 1e50)
            )

        x = np.append([series.mean()] * constant, np.zeros(p + q))
        x = leastsq(innovations, x, maxfev=30 * size, ftol=1e-5)[0] if p or q else x
        if any(np.abs(np.roots(polynomial)).max(initial=0) > 0.99 for polynomial in polynomials(x)):
            return np.inf, x
        return n * np.log(np.mean(innovations(x) ** 2) + 1e-300) + 2 * size * n / max(n - size - 1, 0.5), x

    best = min(
        [(p, q, int(may_drift)) for p, q in ((0, 0), (1, 0), (0, 1), (2, 2))] + [(0, 0, 0)],
        key=lambda order: fit(*order)[0],
    )
    while True:
        p, q, constant = best
        near = [(p + i, q + j, constant) for i in (-1, 0, 1) for j in (-1, 0, 1)] + [(p, q, 1 - constant)]
        better = min([best, *near], key=lambda order: fit(*order)[0])
        if better == best:
            return *best, fit(*best)[1]
        best = better


@dataclass(frozen=True)
class Smoothing:
    """Additive errors; no trend, a trend, or a damped one."""

    label: str
    alpha: float
    level: float
    beta: float = 0.0
    trend: float = 0.0
    damping: float = 1.0

    def filter(self, values: Floats, steps: int) -> tuple[Floats, Floats]:
        level, trend, innovations = self.level, self.trend, []
        for value in values.tolist():
            trend *= self.damping
            innovations.append(value - level - trend)
            level, trend = level + trend + self.alpha * innovations[-1], trend + self.beta * innovations[-1]
        return np.array(innovations), level + trend * (self.damping ** np.arange(1, steps + 1)).cumsum()

    def response(self, steps: int) -> Floats:
        return np.append(1.0, self.alpha + self.beta * (self.damping ** np.arange(1, steps)).cumsum())


def auto_smoothing(values: Floats) -> Smoothing:
    """The form with the lowest AICc."""
    from statsmodels.tsa.exponential_smoothing.ets import ETSModel

    if _is_constant(values):
        return Smoothing("constant", 1.0, float(values[0]))
    scale, fits = float(np.abs(np.diff(values)).mean()), {}
    forms = {"ETS(A,N,N)": (None, False), "ETS(A,A,N)": ("add", False), "ETS(A,Ad,N)": ("add", True)}
    with warnings.catch_warnings(action="ignore"):  # about starting values
        for label, (trend, damped) in list(forms.items())[: 3 if len(values) > 9 else 1]:
            fits[label] = ETSModel(values / scale, trend=trend, damped_trend=damped).fit(disp=False)
    label = min(fits, key=lambda label: fits[label].aicc)
    found = dict(zip(fits[label].param_names, fits[label].params, strict=True))
    return Smoothing(
        label,
        found["smoothing_level"],
        scale * found["initial_level"],
        found.get("smoothing_trend", 0.0),
        scale * found.get("initial_trend", 0.0),
        found.get("damping_trend", 1.0),
    )


@dataclass(frozen=True, eq=False)
class Separate(Process):
    """A linear model for each coordinate."""

    models: Sequence[Linear]

    @classmethod
    def of(cls, core: Floats, models: Sequence[Linear]) -> "Separate":
        innovations = [model.filter(values, 0)[0] for model, values in zip(models, core.T, strict=True)]
        common = min(len(core) - 1, *map(len, innovations))
        return cls(np.column_stack([values[-common:] for values in innovations]), models)

    def run(self, past: Floats, shocks: Floats) -> Floats:
        steps = len(shocks)
        paths = [
            model.filter(past[:, i], steps)[1][:, None] + lfilter(model.response(steps), [1.0], shocks[..., i], axis=0)
            for i, model in enumerate(self.models)
        ]
        return np.stack(paths, axis=-1)

    def describe(self, past: Floats, names: tuple[str, ...]) -> dict[str, pd.DataFrame]:
        return {"time_series_models": pd.DataFrame({"series": names, "form": [model.label for model in self.models]})}
