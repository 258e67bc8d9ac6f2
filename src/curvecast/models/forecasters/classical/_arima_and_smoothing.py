"""Automatic ARIMA and exponential smoothing for one series, after Hyndman and Khandakar. statsmodels estimates."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd
from scipy.optimize import leastsq
from scipy.signal import lfilter

from curvecast._numeric import Floats
from curvecast.models.forecasters._dynamics import Process

_HIGHEST_ORDER = 3
_KPSS_AT_5_PERCENT = 0.463
_LARGEST_ROOT = 0.99  # of the inverse roots, for a fit to count as stationary and invertible


class Linear(Protocol):
    """A model of one series whose forecasts are linear in its innovations."""

    @property
    def label(self) -> str: ...

    def filter(self, values: Floats, steps: int) -> tuple[Floats, Floats]:
        """The innovations, and the forecasts."""

    def response(self, steps: int) -> Floats:
        """To one innovation, from its own step on."""


@dataclass(frozen=True, eq=False)
class Arima:
    """An ARIMA model of one series."""

    ar: Floats  # polynomials in the lag, from 1
    ma: Floats
    differences: int
    constant: float  # the mean of the differenced series

    @property
    def label(self) -> str:
        orders = f"ARIMA({len(self.ar) - 1},{self.differences},{len(self.ma) - 1})"
        return f"{orders} with a constant" if self.constant else orders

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


class _Order(NamedTuple):
    """The form of an ARMA model. Its parameters are the constant, if any, then p AR and q MA coefficients."""

    p: int
    q: int
    constants: int  # 1 with a constant, and 0 without

    def polynomials(self, parameters: Floats) -> tuple[Floats, Floats]:
        """The AR and the MA polynomial in the lag."""
        coefficients = parameters[self.constants :]
        return np.append(1, -coefficients[: self.p]), np.append(1, coefficients[self.p :])

    def neighbours(self) -> list["_Order"]:
        """The orders that differ by one at most, and this one with its constant added or removed."""
        nearby = [self._replace(p=self.p + up, q=self.q + across) for up in (-1, 0, 1) for across in (-1, 0, 1)]
        return [*nearby, self._replace(constants=1 - self.constants)]


def auto_arima(values: Floats) -> Arima:
    """The ARIMA model that suits a series.

    KPSS tests choose the differences, and a stepwise search on conditional sums of squares the orders by AICc.
    """
    from statsmodels.tsa.arima.model import ARIMA

    with warnings.catch_warnings(action="ignore"):  # about table ranges and starting values
        series = values
        differences = 0
        while differences < 2 and _needs_differencing(series):
            series = np.diff(series)
            differences += 1
        if _is_constant(series):
            return Arima(np.ones(1), np.ones(1), differences, float(series.mean()))
        scale = float(series.std())
        order, parameters = _stepwise(series / scale, may_drift=differences < 2)
        if order.p or order.q:
            trend = "c" if order.constants else "n"
            exact = ARIMA(series / scale, order=(order.p, 0, order.q), trend=trend, concentrate_scale=True)
            parameters = exact.fit(parameters, return_params=True)
    ar, ma = order.polynomials(parameters)
    return Arima(ar, ma, differences, scale * float(parameters[0]) if order.constants else 0.0)


def _needs_differencing(series: Floats) -> bool:
    from statsmodels.tsa.stattools import kpss

    if len(series) <= 3 or _is_constant(series):
        return False
    statistic = kpss(series, nlags=int(3 * np.sqrt(len(series)) / 13))[0]
    return bool(statistic > _KPSS_AT_5_PERCENT)


def _stepwise(series: Floats, may_drift: bool) -> tuple[_Order, Floats]:
    """The order at which no neighbour has a lower AICc, and its parameters."""

    @cache
    def fit(order: _Order) -> tuple[float, Floats]:
        if order.constants and not may_drift:
            return np.inf, np.zeros(0)
        return _conditional_fit(series, order)

    def aicc(order: _Order) -> float:
        return fit(order)[0]

    starts = [_Order(p, q, int(may_drift)) for p, q in ((0, 0), (1, 0), (0, 1), (2, 2))]
    best = min([*starts, _Order(0, 0, 0)], key=aicc)
    while (better := min([best, *best.neighbours()], key=aicc)) != best:
        best = better
    return best, fit(best)[1]


def _conditional_fit(series: Floats, order: _Order) -> tuple[float, Floats]:
    """The AICc and the parameters by conditional least squares. The AICc is infinite for an order that cannot serve."""
    p, q, constants = order
    count = len(series)
    size = p + q + constants + 1  # the variance counts too
    is_in_range = min(p, q) >= 0 and max(p, q) <= min(_HIGHEST_ORDER, count // 3)
    is_too_short = size > 1 and count - p <= size + 1
    if not is_in_range or is_too_short:
        return np.inf, np.zeros(0)

    def innovations(parameters: Floats) -> Floats:
        ar, ma = order.polynomials(parameters)
        centred = series - (parameters[0] if constants else 0)
        return np.asarray(lfilter([1.0], ma, np.convolve(centred, ar, "valid")).clip(-1e50, 1e50))

    parameters = np.append([series.mean()] * constants, np.zeros(p + q))
    if p or q:
        parameters = leastsq(innovations, parameters, maxfev=30 * size, ftol=1e-5)[0]
    roots = np.concatenate([np.roots(polynomial) for polynomial in order.polynomials(parameters)])
    if np.abs(roots).max(initial=0) > _LARGEST_ROOT:
        return np.inf, parameters
    misfit = count * np.log(np.mean(innovations(parameters) ** 2) + 1e-300)
    return misfit + 2 * size * count / max(count - size - 1, 0.5), parameters


@dataclass(frozen=True)
class Smoothing:
    """Exponential smoothing of one series, with additive errors: no trend, a trend, or a damped one."""

    label: str
    alpha: float
    level: float
    beta: float = 0.0
    trend: float = 0.0
    damping: float = 1.0

    def filter(self, values: Floats, steps: int) -> tuple[Floats, Floats]:
        level = self.level
        trend = self.trend
        innovations = []
        for value in values.tolist():
            trend *= self.damping
            innovations.append(value - level - trend)
            level = level + trend + self.alpha * innovations[-1]
            trend = trend + self.beta * innovations[-1]
        return np.array(innovations), level + trend * (self.damping ** np.arange(1, steps + 1)).cumsum()

    def response(self, steps: int) -> Floats:
        return np.append(1.0, self.alpha + self.beta * (self.damping ** np.arange(1, steps)).cumsum())


def auto_smoothing(values: Floats) -> Smoothing:
    """The exponential smoothing with the lowest AICc. Under ten values, no trend is tried."""
    from statsmodels.tsa.exponential_smoothing.ets import ETSModel

    if _is_constant(values):
        return Smoothing("constant", 1.0, float(values[0]))
    scale = float(np.abs(np.diff(values)).mean())
    fits = {}
    forms = {"ETS(A,N,N)": (None, False), "ETS(A,A,N)": ("add", False), "ETS(A,Ad,N)": ("add", True)}
    with warnings.catch_warnings(action="ignore"):  # about starting values
        for label, (trend, damped) in list(forms.items())[: 3 if len(values) > 9 else 1]:
            fits[label] = ETSModel(values / scale, trend=trend, damped_trend=damped).fit(disp=False)
    label = min(fits, key=lambda label: fits[label].aicc)
    found = dict(zip(fits[label].param_names, fits[label].params, strict=True))
    return Smoothing(
        label=label,
        alpha=found["smoothing_level"],
        level=scale * found["initial_level"],
        beta=found.get("smoothing_trend", 0.0),
        trend=scale * found.get("initial_trend", 0.0),
        damping=found.get("damping_trend", 1.0),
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
        paths = []
        for column, model in enumerate(self.models):
            _, forecast = model.filter(past[:, column], steps)
            effect_of_shocks = lfilter(model.response(steps), [1.0], shocks[..., column], axis=0)
            paths.append(forecast[:, None] + effect_of_shocks)
        return np.stack(paths, axis=-1)

    def describe(self, past: Floats, names: tuple[str, ...]) -> dict[str, pd.DataFrame]:
        return {"time_series_models": pd.DataFrame({"series": names, "form": [model.label for model in self.models]})}
