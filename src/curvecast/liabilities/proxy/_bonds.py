"""The part of a proxy that is a ladder of zero bonds.

Most of a best estimate is plain cash flows, whose value is linear in 150 discount factors and in no few factors. Left
to the polynomial, the moves that its factors miss would swamp the risk of a well-hedged firm.

The ladder's amounts are a ridge regression. That is the same as treating them as random, with the prior below, so that
the polynomial is fitted by generalised least squares and the ridge is chosen by its marginal likelihood.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from curvecast._numeric import Floats
from curvecast.liabilities.proxy._points import YEARS, MarketPoints

_SMOOTH_YEARS = 8.0  # over which a book's payments are alike
_ROUGH_SHARE = 0.1  # of their variance, which is each year's own
_FADING_YEARS = 40.0
_MARKET_YEARS = 60  # of the market curve; later ones follow from these


def discount_factors(points: MarketPoints, with_market: bool) -> Floats:
    """(points, bonds) prices: 150 on the liabilities' curve, and if asked 60 gaps to the market curve's."""
    prices = np.exp(-points.liability * YEARS)
    if not with_market:
        return np.asarray(prices)
    on_market = np.exp(-points.market[:, :_MARKET_YEARS] * YEARS[:_MARKET_YEARS])
    return np.hstack([prices, on_market - prices[:, :_MARKET_YEARS]])


@cache
def _prior_root(bonds: int) -> Floats:
    """(bonds, bonds): times independent normal numbers, it gives likely amounts."""
    apart = np.subtract.outer(YEARS, YEARS) / _SMOOTH_YEARS
    correlation = (1 - _ROUGH_SHARE) * np.exp(-0.5 * apart**2) + _ROUGH_SHARE * np.eye(len(YEARS))
    of_one_curve = np.exp(-YEARS / _FADING_YEARS)[:, np.newaxis] * np.linalg.cholesky(correlation)
    root = np.zeros((bonds, bonds))
    gaps = bonds - len(YEARS)
    root[: len(YEARS), : len(YEARS)] = of_one_curve
    root[len(YEARS) :, len(YEARS) :] = of_one_curve[:gaps, :gaps]
    return root


@dataclass(frozen=True, eq=False)
class BondRegression:
    """A ridge regression on the points' changes in bond prices. One singular value decomposition serves every ridge."""

    price_changes: Floats  # (points, bonds), from the base point
    weights: Floats  # (points,), one over the size of each point's error
    patterns: Floats  # (points, components), orthonormal
    sizes: Floats  # (components,)
    ladders: Floats  # (bonds, components)
    ridge: float = np.inf  # an infinite one allows no ladder

    @classmethod
    def of(cls, points: MarketPoints, weights: Floats, with_market: bool) -> "BondRegression":
        """The first point is the base."""
        prices = discount_factors(points, with_market)
        changes = prices - prices[0]
        root = _prior_root(prices.shape[1])
        patterns, sizes, directions = np.linalg.svd(weights[:, np.newaxis] * changes @ root, full_matrices=False)
        return cls(changes, weights, patterns, sizes, root @ directions.T)

    def with_ridge(self, share: float) -> "BondRegression":
        """With a ridge of this share of the largest singular value."""
        return replace(self, ridge=share * self.sizes[0] or np.inf)

    def weigh(self, columns: Floats) -> Floats:
        """(points, columns) weighted, with what a ladder could explain scaled down."""
        weighted = self.weights[:, np.newaxis] * columns
        removed = 1 - 1 / np.sqrt(1 + (self.sizes / self.ridge) ** 2)
        return np.asarray(weighted - self.patterns @ (removed[:, np.newaxis] * (self.patterns.T @ weighted)))

    @property
    def penalty(self) -> float:
        """What the ladder's freedom adds to Akaike's criterion."""
        return float(np.log1p((self.sizes / self.ridge) ** 2).sum())

    def amounts(self, changes: Floats) -> Floats:
        """The (bonds,) ladder that explains (points,) changes in value."""
        shrunk = self.sizes / (self.sizes**2 + self.ridge**2)
        return np.asarray(self.ladders @ (shrunk * (self.patterns.T @ (self.weights * changes))))
