"""A value as a function of the market, fitted to its values at some points."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from curvecast._numeric import Flags, Floats
from curvecast.liabilities.proxy._bonds import BondRegression, discount_factors
from curvecast.liabilities.proxy._factors import Factors
from curvecast.liabilities.proxy._fit import averaged_polynomial, error_weights, selected_polynomial
from curvecast.liabilities.proxy._points import YEARS, Driver, MarketPoints, is_batch
from curvecast.liabilities.proxy._polynomial import Polynomial, monomials
from curvecast.liabilities.proxy._selection import akaike
from curvecast.market import MarketState

_RIDGES = 10.0 ** np.arange(1.0, -8.1, -0.5)  # as shares of the largest singular value
_ROUNDS = 2


@dataclass(frozen=True, eq=False)
class Surface:
    """The base value, plus the change in a ladder of zero bonds, plus a polynomial in a few factors.

    It is exact at the base point. Outside the points that it was fitted to, the bonds keep their exact value and the
    polynomial goes on in a straight line.
    """

    base_value: float
    factors: Factors
    polynomial: Polynomial
    amounts: Floats  # (bonds,), as in `discount_factors`

    @property
    def drivers(self) -> tuple[Driver, ...]:
        """The risk factors that it reads beside the curves."""
        return self.factors.base.drivers

    def __call__(self, market: MarketState) -> Floats:
        """The value on any market: a number, or (scenarios,). NaN where the rules give no curve."""
        values = self.at(MarketPoints.of(market, self.drivers))
        return values if is_batch(market, self.drivers) else np.asarray(values[0])

    def at(self, points: MarketPoints) -> Floats:
        """The (points,) values."""
        with_market = len(self.amounts) > len(YEARS)
        price_changes = discount_factors(points, with_market) - discount_factors(self.factors.base, with_market)
        return np.asarray(self.base_value + price_changes @ self.amounts + self.polynomial(self.factors(points)))

    def is_outside(self, points: MarketPoints) -> Flags:
        """(points,): where some factor lies beyond its range over the points of the fit."""
        return np.asarray(self.polynomial.is_outside(self.factors(points)).any(axis=1))


def fit_surface(
    points: MarketPoints, values: Floats, standard_errors: Floats | None = None, emphasis: Floats | None = None
) -> Surface:
    """Fit (points,) finite values. The first point is the base, whose value is taken as exact.

    Args:
        points: The markets, each with a curve.
        values: What each is worth.
        standard_errors: The values' own errors. Points count for less where these are large beside the misfit.
        emphasis: What each point's error is multiplied by, for points that must be met closely.
    """
    factors = Factors.found_in(points)
    at = factors(points)
    changes = values - values[0]
    weights = np.ones(len(points)) if emphasis is None else emphasis
    ladder = _likeliest_ladder(points, at, changes, weights)
    if standard_errors is not None and np.ptp(standard_errors[1:]) > 0:
        residuals = changes - selected_polynomial(at, changes, ladder.weigh)(at)
        residuals -= ladder.price_changes @ ladder.amounts(residuals)
        ladder = _likeliest_ladder(points, at, changes, weights * error_weights(residuals, standard_errors))
    polynomial = averaged_polynomial(at, changes, ladder.weigh)
    return Surface(float(values[0]), factors, polynomial, ladder.amounts(changes - polynomial(at)))


def _likeliest_ladder(points: MarketPoints, at: Floats, changes: Floats, weights: Floats) -> BondRegression:
    """Choose the ridge for the terms and the terms for the ridge in turn, starting from the linear terms."""
    kinds = (False,) if np.array_equal(points.market, points.liability) else (False, True)
    regressions = [BondRegression.of(points, weights, with_market) for with_market in kinds]
    choices = [bonds.with_ridge(share) for bonds in regressions for share in _RIDGES]
    ladder = min(choices, key=partial(_criterion, at, changes))
    for _ in range(_ROUNDS):
        terms = monomials(at, selected_polynomial(at, changes, ladder.weigh).exponents)
        ladder = min(choices, key=partial(_criterion, terms, changes))
    return ladder


def _criterion(terms: Floats, changes: Floats, ladder: BondRegression) -> float:
    triangle = np.asarray(np.linalg.qr(ladder.weigh(np.column_stack([terms, changes])), mode="r"))
    return akaike(triangle[-1, -1] ** 2, *terms.shape) + ladder.penalty
