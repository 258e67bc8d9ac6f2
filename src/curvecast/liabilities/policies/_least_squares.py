"""Least-squares Monte Carlo: many outer markets on a part of the paths each, and the proxy's fit through them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats, Ints
from curvecast.liabilities.policies._model import Drivers, PolicyModel
from curvecast.liabilities.policies._outer import OuterMarkets, outer_markets
from curvecast.liabilities.policies._region import Region
from curvecast.liabilities.proxy import YEARS, Driver, MarketPoints, Polynomial, Surface, fit_polynomial, fit_surface
from curvecast.market import MarketState

_OUTER_MARKETS = 2048
_STEPS = 100_000_000  # on all outer markets together, which take about a second, unless the least pairs take more
_LEAST_PAIRS = 64  # enough for each market to find the slopes of its own controls, as the exact value does
_EMPHASIS = 2.5  # a market's error counts by this power of its nearness, since value at risk needs the closest fit
LEAST_GROWTH = 1e-9  # shares that are worth nothing have no logarithm
_DRIVERS = (Driver("shares"), Driver("lapse ratio"))


@dataclass(frozen=True, eq=False)
class PolicyFit:
    """The best estimate and its discretionary part as functions of the market, each exact on today's.

    Attributes:
        surface: The best estimate.
        discretionary: Today's value of future bonuses.
        discretionary_change: Its change, in the surface's factors. None for a book without bonuses.
        region: The rates and shares at which both are trusted.
        markets: How many outer markets were valued.
        inner_paths: On how many paths each.
    """

    surface: Surface
    discretionary: float
    discretionary_change: Polynomial | None
    region: Region
    markets: int
    inner_paths: int

    def at(self, points: MarketPoints) -> Floats:
        """(2, points): the best estimate and its discretionary part."""
        discretionary = np.full(len(points), self.discretionary)
        if self.discretionary_change is not None:
            discretionary += self.discretionary_change(self.surface.factors(points))
        return np.stack([self.surface.at(points), discretionary])

    def distance(self, points: MarketPoints) -> Floats:
        """(points,): how far rates and shares lie from today's, where the design's edge is at 1."""
        return self.region.distance(_without_lapses(self.surface, points))


def as_points(discount: Floats, share_growth: Floats, lapse_ratio: Floats | float) -> MarketPoints:
    """The proxy's points of what `Drivers` hold. Shares stand as a logarithm, and rates that no policy reads as 0."""
    years = min(discount.shape[1] - 1, len(YEARS))
    rates = np.zeros((len(discount), len(YEARS)))
    rates[:, :years] = np.log(discount[:, 1 : years + 1]) / -YEARS[:years]
    log_growth = np.log(np.maximum(share_growth, LEAST_GROWTH))
    levels = np.column_stack([log_growth, np.broadcast_to(lapse_ratio, len(discount))])
    return MarketPoints(rates, rates, _DRIVERS, levels)


def fit_policies(model: PolicyModel, regimes: Sequence[MarketState]) -> PolicyFit:
    """Value and fit outer markets around today's under each regime. The same model always gives the same fit."""
    from threadpoolctl import threadpool_limits

    outer = outer_markets(model, regimes, _OUTER_MARKETS, np.random.default_rng(0))
    groups = _groups_of_pairs(model)
    best_estimate, discretionary = _inner_values(model, outer, groups)
    points = as_points(outer.discount, outer.share_growth, outer.lapse_ratio)
    emphasis = outer.reach**-_EMPHASIS
    with threadpool_limits(1):  # threads could change the last digit, and with it the choice of a term
        surface = fit_surface(points, best_estimate, emphasis=emphasis)
        factors = surface.factors(points)
        change = fit_polynomial(factors, discretionary - discretionary[0]) if discretionary.any() else None
    region = Region.around(_without_lapses(surface, points))
    return PolicyFit(surface, float(discretionary[0]), change, region, len(outer) - 1, 2 * groups.shape[1])


def summed_values(model: PolicyModel, drivers: Drivers, pairs: Ints | None = None, is_certain: bool = False) -> Floats:
    """(2, scenarios): the best estimate of all points, and its discretionary part. See `PolicyModel.estimates`."""
    values = np.zeros((2, len(drivers)))
    for estimate in model.estimates(drivers, pairs=pairs, is_certain=is_certain):
        values[0, estimate.scenarios] += estimate.best_estimate.sum(axis=1)
        values[1, estimate.scenarios] += estimate.discretionary.sum(axis=1)
    return values


def _without_lapses(surface: Surface, points: MarketPoints) -> Floats:
    """The points' factors of rates and shares. Every lapse ratio of the design goes with any of them."""
    return surface.factors(points)[:, np.array(surface.factors.names) != str(_DRIVERS[1])]


def _groups_of_pairs(model: PolicyModel) -> Ints:
    """(groups, pairs): the antithetic pairs, shared out. A small book has one group, of them all."""
    pairs = model.paths // 2
    affordable = max(_STEPS // (2 * _OUTER_MARKETS * model.steps), _LEAST_PAIRS)
    groups = max(pairs // affordable, 1)
    return np.arange(pairs - pairs % groups).reshape(groups, -1)


def _inner_values(model: PolicyModel, outer: OuterMarkets, groups: Ints) -> Floats:
    """(2, markets) as in `summed_values`. The markets take the groups in turn.

    Each is today's exact value plus its change from today on its own group, so most of the group's error cancels.
    """
    today = summed_values(model, model.today)
    today_by_group = summed_values(model, model.today.rows(np.zeros(len(groups), dtype=np.int64)), groups)
    values = np.empty((2, len(outer)))
    for rows, drivers in outer.batches():
        own = rows % len(groups)
        values[:, rows] = today + summed_values(model, drivers, groups[own]) - today_by_group[:, own]
    values[:, :1] = today
    return values
