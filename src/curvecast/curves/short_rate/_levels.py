"""The thesis's three calibrations of the mean levels, and its two ways to extrapolate (section 2.2.3)."""

from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves.bootstraps._interpolated import require_repriced
from curvecast.curves.bootstraps._log_linear import bootstrap
from curvecast.curves.quotes._quotes import Quotes
from curvecast.curves.short_rate._model import ShortRateCurve, ShortRateModel


class Penalties(NamedTuple):
    """What roughness costs in a penalised fit, (2.24)."""

    forward: float = 0.0  # on changes in the forwards' second derivative from knot to knot
    level: float = 0.0  # on changes in the mean level


_NO_PENALTIES = Penalties()
_PENALTY_GRID = [Penalties(*pair) for pair in product((0.0, 1e-10, 1e-8, 1e-6, 1e-4), (1e-9, 1e-7, 1e-5, 1e-3))]
_FOLDS = 20  # about so many quotes are left out in turn, where there are far more
_QUARTER = 0.25  # the thesis's discrete forwards, and the step of their differences
_MOST_STEPS = 100


def exact_levels(quotes: Quotes, model: ShortRateModel) -> ShortRateCurve:
    """The curve with a level for each quote, which reprices it. The short rate is the first quote."""
    tenors = quotes.tenors
    # The search starts from the levels that match the log-linear bootstrap at the quoted tenors.
    left_to_levels = model.offset(tenors, quotes.rates[0]) + bootstrap(quotes).zeros * tenors
    start = np.linalg.solve(model.loadings(tenors, tenors)[:, :-1], left_to_levels)
    curve = _minimise(quotes, model, tenors, start.astype(np.float64), _NO_PENALTIES)
    require_repriced(quotes, curve)
    return curve


def fitted_levels(
    quotes: Quotes, model: ShortRateModel, knots: Floats | None = None, penalties: Penalties = _NO_PENALTIES
) -> ShortRateCurve:
    """The curve whose levels minimise the pricing errors (2.22), or with penalties (2.24).

    The level changes at `knots`, by default the quoted tenors. The last knot is always the last quote.
    """
    longest = quotes.tenors[-1]
    knots = quotes.tenors if knots is None else np.append(knots[knots < longest], longest)
    start = [model.level_for(rate) for rate in np.interp(knots, quotes.tenors, quotes.rates)]
    return _minimise(quotes, model, knots, np.array(start), penalties)


def cross_validated_penalties(quotes: Quotes, model: ShortRateModel, knots: Floats | None = None) -> Penalties:
    """The penalties with which each inner quote is best predicted from the others."""
    numbers = np.arange(len(quotes.tenors))
    knots = quotes.tenors if knots is None else knots
    stride = max(len(numbers) // _FOLDS, 1)
    others_of = {left_out: quotes.where(numbers != left_out) for left_out in numbers[1:-1:stride]}

    def squared_error(penalties: Penalties) -> float:
        total = 0.0
        for left_out, others in others_of.items():
            predicted = quotes.implied(fitted_levels(others, model, knots, penalties))
            total += (predicted[left_out] - quotes.rates[left_out]) ** 2
        return total

    return min(_PENALTY_GRID, key=squared_error)


def towards(curve: ShortRateCurve, ultimate_forward: float) -> ShortRateCurve:
    """The same curve up to the last knot, whose forward then tends to this continuous rate."""
    return replace(curve, levels=np.append(curve.levels[:-1], curve.model.level_for(ultimate_forward)))


def estimated_ultimate_forward(curve: ShortRateCurve, held_back: Quotes) -> float:
    """The continuous rate with which the extrapolation best prices longer quotes."""
    from scipy.optimize import least_squares

    flows = held_back.cash_flows()

    def price_errors(rate: Floats) -> Floats:
        return np.asarray(flows @ towards(curve, rate[0]).discount(held_back.times) - 1)

    fit = least_squares(price_errors, held_back.rates[-1:], xtol=1e-14, gtol=1e-14, ftol=1e-14)
    return float(fit.x[0])


def _minimise(
    quotes: Quotes, model: ShortRateModel, knots: Floats, start: Floats, penalties: Penalties
) -> ShortRateCurve:
    """Gauss-Newton from the levels `start`, with steps halved until they help."""
    short_rate = float(quotes.rates[0])
    flows = quotes.cash_flows()
    offset = model.offset(quotes.times, short_rate)
    loadings = model.loadings(quotes.times, knots)[:, :-1]
    weights = _duration_weights(quotes, flows)
    roughness, roughness_offset = _roughness(model, short_rate, knots, penalties)

    def discount_factors(levels: Floats) -> Floats:
        return np.asarray(np.exp(offset - loadings @ levels))

    def residuals(levels: Floats) -> Floats:
        price_errors = flows @ discount_factors(levels) - 1
        return np.concatenate([weights * price_errors, roughness @ levels + roughness_offset])

    levels = start
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(_MOST_STEPS):
            misses = residuals(levels)
            price_slopes = -weights[:, None] * (flows * discount_factors(levels)) @ loadings
            step, *_ = np.linalg.lstsq(np.vstack([price_slopes, roughness]), -misses, rcond=1e-14)
            while np.abs(step).max() > 1e-13 and not np.linalg.norm(residuals(levels + step)) < np.linalg.norm(misses):
                step /= 2
            levels = levels + step
            if np.abs(step).max() < 1e-11:
                break
    return ShortRateCurve(model, short_rate, knots, np.append(levels, levels[-1]))


def _duration_weights(quotes: Quotes, flows: Floats) -> Floats:
    """Each price error counts by the inverse of its instrument's duration, which makes it an error in its yield."""
    present_values = flows * np.exp(-np.outer(quotes.rates, quotes.times))
    inverse_durations = present_values.sum(axis=1) / (present_values @ quotes.times)
    return np.asarray(inverse_durations / inverse_durations.sum() / np.sqrt(2 * len(flows)))


def _roughness(model: ShortRateModel, short_rate: float, knots: Floats, penalties: Penalties) -> tuple[Floats, Floats]:
    """The penalised differences, which are linear in the levels: a matrix (differences, knots) and constants."""
    # The forward's second derivative at a knot is minus a third difference of log discount factors around it.
    stencils = np.maximum(knots, 3 * _QUARTER)[:, None] + _QUARTER * np.array([-2, -1, 0, 1])
    third_difference = np.array([1, -3, 3, -1]) / _QUARTER**3
    loadings = model.loadings(stencils.ravel(), knots[:-1]).reshape(*stencils.shape, -1)
    bends_by_level = -np.einsum("kpl,p->kl", loadings, third_difference)
    constant_bends = model.offset(stencils.ravel(), short_rate).reshape(stencils.shape) @ third_difference
    forward_rows = np.sqrt(penalties.forward) * np.diff(bends_by_level, axis=0)
    forward_constants = np.sqrt(penalties.forward) * np.diff(constant_bends)
    level_rows = np.sqrt(penalties.level) * np.diff(np.eye(len(knots)), axis=0)
    return np.vstack([forward_rows, level_rows]), np.append(forward_constants, np.zeros(len(level_rows)))
