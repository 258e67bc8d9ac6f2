"""A value as a function of the market, fitted to its values at some points."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from curvecast._numeric import Flags, Floats, Ints
from curvecast.liabilities.proxy._bonds import BondRegression, discount_factors
from curvecast.liabilities.proxy._factors import Factors
from curvecast.liabilities.proxy._points import YEARS, Driver, MarketPoints, is_batch
from curvecast.liabilities.proxy._polynomial import Polynomial, monomials
from curvecast.liabilities.proxy._selection import akaike, select_terms
from curvecast.market import MarketState

_RIDGES = 10.0 ** np.arange(0.0, -8.1, -0.5)  # as shares of the largest singular value
_POINTS_A_TERM = 3
_MOST_TERMS = 150
_ROUNDS = 2
_LEAST_MISFIT = 0.1  # of the mean variance of the values' own errors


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
    changes = values - values[0]
    weights = np.ones(len(points)) if emphasis is None else emphasis
    surface = _fitted(points, factors, changes, weights, float(values[0]))
    if standard_errors is None or not np.ptp(standard_errors[1:]) > 0:
        return surface
    weights = weights * error_weights(values - surface.at(points), standard_errors)
    return _fitted(points, factors, changes, weights, float(values[0]))


def error_weights(residuals: Floats, standard_errors: Floats) -> Floats:
    """One over each point's expected error: its own, and the misfit that a first fit's residuals show beyond that."""
    noise = np.mean(standard_errors**2)
    misfit = max(np.mean(residuals**2) - noise, _LEAST_MISFIT * noise)
    return np.asarray(np.sqrt((noise + misfit) / (standard_errors**2 + misfit)))


def _fitted(points: MarketPoints, factors: Factors, changes: Floats, weights: Floats, base_value: float) -> Surface:
    """Choose the terms for the ridge and the ridge for the terms, in turn, starting from a polynomial alone."""
    at = factors(points)
    most_terms = min(_MOST_TERMS, len(points) // _POINTS_A_TERM)
    regressions = [BondRegression.of(points, weights, with_market) for with_market in (False, True)]
    bonds = regressions[0]
    ridge = np.inf
    for _ in range(_ROUNDS):
        exponents = select_terms(at, changes, partial(bonds.weigh, ridge), most_terms)
        bonds, ridge = _likeliest_ridge(regressions, monomials(at, exponents), changes)
    exponents = _simplest(select_terms(at, changes, partial(bonds.weigh, ridge), most_terms), changes)
    terms = monomials(at, exponents)
    coefficients, _ = _least_squares(bonds.weigh(ridge, np.column_stack([terms, changes])))
    polynomial = Polynomial(exponents, coefficients, at.min(axis=0), at.max(axis=0))
    return Surface(base_value, factors, polynomial, bonds.amounts(ridge, changes - terms @ coefficients))


def _simplest(exponents: Ints, changes: Floats) -> Ints:
    """A value that never changes needs no terms."""
    return exponents if changes.any() else exponents[:0]


def _likeliest_ridge(regressions: list[BondRegression], terms: Floats, changes: Floats) -> tuple[BondRegression, float]:
    columns = np.column_stack([terms, changes])

    def criterion(choice: tuple[BondRegression, float]) -> float:
        bonds, ridge = choice
        _, squares = _least_squares(bonds.weigh(ridge, columns))
        return akaike(squares, *terms.shape) + bonds.penalty(ridge)

    choices = [(bonds, ridge) for bonds in regressions for ridge in bonds.sizes[0] * _RIDGES if ridge > 0]
    return min([(regressions[0], np.inf), *choices], key=criterion)


def _least_squares(columns: Floats) -> tuple[Floats, float]:
    """The coefficients of the last column on the others, and the sum of squares that is left."""
    triangle = np.linalg.qr(columns, mode="r")
    return np.linalg.solve(triangle[:-1, :-1], triangle[:-1, -1]), float(triangle[-1, -1] ** 2)
