"""The thesis's three calibrations of the mean levels, and its two ways to extrapolate (section 2.2.3)."""

from dataclasses import replace
from itertools import product

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves.bootstraps._interpolated import require_repriced
from curvecast.curves.bootstraps._log_linear import bootstrap
from curvecast.curves.quotes._quotes import Quotes
from curvecast.curves.short_rate._model import ShortRateCurve, ShortRateModel

_PENALTY_GRID = tuple(product((0.0, 1e-10, 1e-8, 1e-6, 1e-4), (1e-9, 1e-7, 1e-5, 1e-3)))
_QUARTER = 0.25  # the thesis's discrete forwards, and the step of their differences


def exact_levels(quotes: Quotes, model: ShortRateModel) -> ShortRateCurve:
    """A level per quote, which reprices it. The short rate is the first quote."""
    zeros, tenors = bootstrap(quotes).zeros, quotes.tenors
    start = np.linalg.solve(
        model.loadings(tenors, tenors)[:, :-1], model.offset(tenors, quotes.rates[0]) + zeros * tenors
    )
    curve = _minimise(quotes, model, tenors, start.astype(np.float64), (0.0, 0.0))
    require_repriced(quotes, curve)
    return curve


def fitted_levels(
    quotes: Quotes, model: ShortRateModel, knots: Floats | None = None, penalties: tuple[float, float] = (0.0, 0.0)
) -> ShortRateCurve:
    """Minimise (2.22), or with penalties (2.24). The last knot is the last quote."""
    knots = quotes.tenors if knots is None else np.append(knots[knots < quotes.tenors[-1]], quotes.tenors[-1])
    start = [model.level_for(rate) for rate in np.interp(knots, quotes.tenors, quotes.rates)]
    return _minimise(quotes, model, knots, np.array(start), penalties)


def cross_validated_penalties(
    quotes: Quotes, model: ShortRateModel, knots: Floats | None = None
) -> tuple[float, float]:
    """The pair with which each inner quote is best predicted from the others."""
    positions = np.arange(len(quotes.tenors))
    knots = quotes.tenors if knots is None else knots
    left_out = positions[1:-1][:: max(len(positions) // 20, 1)]
    folds = {i: quotes.where(positions != i) for i in left_out}

    def error(penalties: tuple[float, float]) -> float:
        return float(
            sum(
                (quotes.implied(fitted_levels(rest, model, knots, penalties))[i] - quotes.rates[i]) ** 2
                for i, rest in folds.items()
            )
        )

    return min(_PENALTY_GRID, key=error)


def _minimise(
    quotes: Quotes, model: ShortRateModel, knots: Floats, start: Floats, penalties: tuple[float, float]
) -> ShortRateCurve:
    """Gauss-Newton, with steps halved until they help. The penalties are linear in the levels."""
    short_rate, flows, times = float(quotes.rates[0]), quotes.cash_flows(), quotes.times
    offset, loadings = model.offset(times, short_rate), model.loadings(times, knots)[:, :-1]
    present = flows * np.exp(-np.outer(quotes.rates, times))
    inverse_durations = present.sum(axis=1) / (present @ times)
    weights = inverse_durations / inverse_durations.sum() / np.sqrt(2 * len(flows))
    rough, rough_offset = _roughness(model, short_rate, knots, penalties)

    def residuals(levels: Floats) -> Floats:
        return np.concatenate(
            [weights * (flows @ np.exp(offset - loadings @ levels) - 1), rough @ levels + rough_offset]
        )

    levels, misses = start, residuals(start)
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(100):
            slopes = -weights[:, None] * (flows * np.exp(offset - loadings @ levels)) @ loadings
            step = np.linalg.lstsq(np.vstack([slopes, rough]), -misses, rcond=1e-14)[0]
            while np.abs(step).max() > 1e-13 and not np.linalg.norm(residuals(levels + step)) < np.linalg.norm(misses):
                step /= 2
            levels = levels + step
            misses = residuals(levels)
            if np.abs(step).max() < 1e-11:
                break
    return ShortRateCurve(model, short_rate, knots, np.append(levels, levels[-1]))


def _roughness(
    model: ShortRateModel, short_rate: float, knots: Floats, penalties: tuple[float, float]
) -> tuple[Floats, Floats]:
    """Rows and constants of the penalised differences: of the forwards' second derivative, and of the levels."""
    points = np.maximum(knots, 3 * _QUARTER)[:, None] + _QUARTER * np.array([-2, -1, 0, 1])
    third_difference = np.array([1, -3, 3, -1]) / _QUARTER**3
    loadings = model.loadings(points.ravel(), knots[:-1]).reshape(len(knots), 4, -1)
    bends = -np.einsum("kpl,p->kl", loadings, third_difference)
    constants = model.offset(points.ravel(), short_rate).reshape(-1, 4) @ third_difference
    first, second = np.sqrt(penalties)
    rows = np.vstack([first * np.diff(bends, axis=0), second * np.diff(np.eye(len(knots)), axis=0)])
    return rows, np.append(first * np.diff(constants), np.zeros(len(knots) - 1))


def towards(curve: ShortRateCurve, ultimate_forward: float) -> ShortRateCurve:
    """The same curve up to the last knot, whose forward then tends to this continuous rate."""
    return replace(curve, levels=np.append(curve.levels[:-1], curve.model.level_for(ultimate_forward)))


def estimated_ultimate_forward(curve: ShortRateCurve, held_back: Quotes) -> float:
    """The continuous rate with which the extrapolation best prices longer quotes."""
    from scipy.optimize import least_squares

    flows = held_back.cash_flows()
    fit = least_squares(
        lambda rate: flows @ towards(curve, rate[0]).discount(held_back.times) - 1,
        held_back.rates[-1:],
        xtol=1e-14,
        gtol=1e-14,
        ftol=1e-14,
    )
    return float(fit.x[0])
