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
        todays_discount: (times,) as in `Drivers`.
        inner_paths: On how many paths each outer market was valued.
    """

    surface: Surface
    discretionary: float
    discretionary_change: Polynomial | None
    region: Region
    todays_discount: Floats
    inner_paths: int

    def factors(self, drivers: Drivers) -> Floats:
        """(scenarios, factors), as the surface has them. This is quicker, since it reads only the policies' years."""
        linear = self.surface.factors
        years = YEARS[: drivers.discount.shape[1] - 1]
        known = slice(len(years))
        rates = np.log(drivers.discount[:, 1 : len(years) + 1]) / -years
        of_rates = (rates - linear.base.liability[:, known]) @ (linear.on_liability + linear.on_market)[known]
        levels = _levels(drivers.share_growth, drivers.lapse_ratio)
        return np.asarray(of_rates + (levels - linear.base.levels) @ linear.on_drivers)

    def at(self, drivers: Drivers, factors: Floats) -> Floats:
        """(2, scenarios): the best estimate and its discretionary part, on markets with these factors."""
        surface = self.surface
        price_changes = (drivers.discount - self.todays_discount)[:, 1 : len(YEARS) + 1]
        of_bonds = price_changes @ surface.amounts[: price_changes.shape[1]]
        discretionary = np.full(len(drivers), self.discretionary)
        if self.discretionary_change is not None:
            discretionary += self.discretionary_change(factors)
        return np.stack([surface.base_value + of_bonds + surface.polynomial(factors), discretionary])

    def distance(self, factors: Floats) -> Floats:
        """(scenarios,): how far rates and shares lie from today's, where the design's edge is at 1."""
        return self.region.distance(_without_lapses(self.surface, factors))


def _as_points(outer: OuterMarkets) -> MarketPoints:
    """The markets as the proxy takes them. Rates that no policy reads stand at 0."""
    years = YEARS[: outer.discount.shape[1] - 1]
    rates = np.zeros((len(outer), len(YEARS)))
    rates[:, : len(years)] = np.log(outer.discount[:, 1 : len(years) + 1]) / -years
    return MarketPoints(rates, rates, _DRIVERS, _levels(outer.share_growth, outer.lapse_ratio))


def _levels(share_growth: Floats, lapse_ratio: Floats | float) -> Floats:
    """(markets, drivers). Shares stand as a logarithm."""
    log_growth = np.log(np.maximum(share_growth, LEAST_GROWTH))
    return np.column_stack([log_growth, np.broadcast_to(lapse_ratio, len(log_growth))])


def fit_policies(model: PolicyModel, regimes: Sequence[MarketState]) -> PolicyFit:
    """Value and fit outer markets around today's under each regime. The same model always gives the same fit."""
    from threadpoolctl import threadpool_limits

    outer = outer_markets(model, regimes, _OUTER_MARKETS, np.random.default_rng(0))
    groups = _groups_of_pairs(model)
    best_estimate, discretionary = _inner_values(model, outer, groups)
    points = _as_points(outer)
    emphasis = outer.reach**-_EMPHASIS
    with threadpool_limits(1):  # threads could change the last digit, and with it the choice of a term
        surface = fit_surface(points, best_estimate, emphasis=emphasis)
        factors = surface.factors(points)
        change = fit_polynomial(factors, discretionary - discretionary[0]) if discretionary.any() else None
    region = Region.around(_without_lapses(surface, factors))
    return PolicyFit(surface, float(discretionary[0]), change, region, outer.discount[0].copy(), 2 * groups.shape[1])


def summed_values(model: PolicyModel, drivers: Drivers, pairs: Ints | None = None, is_certain: bool = False) -> Floats:
    """(2, scenarios): the best estimate of all points, and its discretionary part. See `PolicyModel.estimates`."""
    values = np.zeros((2, len(drivers)))
    for estimate in model.estimates(drivers, pairs=pairs, is_certain=is_certain):
        values[0, estimate.scenarios] += estimate.best_estimate.sum(axis=1)
        values[1, estimate.scenarios] += estimate.discretionary.sum(axis=1)
    return values


def _without_lapses(surface: Surface, factors: Floats) -> Floats:
    """The factors of rates and shares. Every lapse ratio of the design goes with any of them."""
    return factors[:, np.array(surface.factors.names) != str(_DRIVERS[1])]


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
