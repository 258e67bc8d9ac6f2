"""Policies as their least-squares fit values them, for thousands of scenarios."""

import numpy as np

from curvecast._numeric import Flags, Floats
from curvecast.liabilities._base import ExpectedPayments, LifeLosses, ReactingLiability
from curvecast.liabilities.policies._least_squares import LEAST_GROWTH, PolicyFit, summed_values
from curvecast.liabilities.policies._model import Drivers, PolicyModel
from curvecast.liabilities.policies._model_points import Product
from curvecast.liabilities.policies._outer import MOST_LAPSE_RATIO
from curvecast.market import MarketState


class FittedPolicies(ReactingLiability):
    """The stand-in for a `PolicyBook`: equal to it on today's market, and fitted elsewhere.

    No polynomial is trusted outside its design. A market there takes the fitted value at the design's edge, on the
    straight way from today's market, plus the change in the certainty equivalent from that edge on. So the time value
    of options stays as it is at the edge, and all else is projected.
    """

    name = "policies"

    def __init__(self, exact: ReactingLiability, model: PolicyModel, fit: PolicyFit) -> None:
        self.model = model
        self.fit = fit
        self.equity_class = exact.equity_class
        self._exact = exact
        self._linked_slopes: dict[float, Floats] = {}

    def best_estimate(self, market: MarketState | Drivers) -> Floats:
        return self._totals(market)[0]

    def with_fixed_bonuses(self, market: MarketState, unshocked: MarketState) -> Floats:
        best_estimate, discretionary = self._totals(market)
        return np.asarray(best_estimate + (self.discretionary_benefits(unshocked) - discretionary))

    def discretionary_benefits(self, market: MarketState) -> Floats:
        return self._totals(market)[1]

    def unit_linked(self, market: MarketState) -> Floats | None:
        """Exact, since without their guarantees these policies are linear in discount factors and share prices."""
        if not (self.model.points.product == Product.UNIT_LINKED).any():
            return None
        drivers = self.model.drivers(market)
        if drivers.lapse_ratio not in self._linked_slopes:
            self._linked_slopes[drivers.lapse_ratio] = self._unit_linked_slopes(drivers.lapse_ratio)
        prices = np.column_stack([drivers.discount, drivers.share_growth])
        return (prices @ self._linked_slopes[drivers.lapse_ratio]).reshape(drivers.shape)

    def expected_payments(self) -> ExpectedPayments:
        return self._exact.expected_payments()

    def life_losses(self) -> LifeLosses | None:
        return self._exact.life_losses()

    def mass_lapse_loss(self, market: MarketState, best_estimate: Floats) -> Floats | None:
        return self._exact.mass_lapse_loss(market, best_estimate)

    @property
    def follows_lapses(self) -> bool:
        return self._exact.follows_lapses

    def is_outside(self, drivers: Drivers) -> Flags:
        """(scenarios,): the markets that lie outside the design."""
        distance = self.fit.distance(self.fit.factors(drivers))
        return np.asarray((distance > 1) | (drivers.lapse_ratio > MOST_LAPSE_RATIO))

    def _totals(self, market: MarketState | Drivers) -> tuple[Floats, Floats]:
        """The best estimate and its discretionary part."""
        drivers = market if isinstance(market, Drivers) else self.model.drivers(market)
        factors = self.fit.factors(drivers)
        values = self.fit.at(drivers, factors)
        distance = self.fit.distance(factors)
        outside = np.flatnonzero((distance > 1) | (drivers.lapse_ratio > MOST_LAPSE_RATIO))
        if len(outside):
            values[:, outside] = self._from_the_edge(drivers.rows(outside), 1 / np.maximum(distance[outside], 1.0))
        # Bonuses are never negative, though a fit to values near 0 can be.
        return values[0].reshape(drivers.shape), np.maximum(values[1], 0.0).reshape(drivers.shape)

    def _from_the_edge(self, beyond: Drivers, way: Floats) -> Floats:
        """(2, scenarios) values of markets whose edge lies at this (scenarios,) share of the way from today's."""
        today = self.model.today
        growth = np.maximum(beyond.share_growth, LEAST_GROWTH)
        edge = Drivers(
            today.discount * (beyond.discount / today.discount) ** way[:, np.newaxis],
            today.share_growth * (growth / today.share_growth) ** way,
            min(beyond.lapse_ratio, MOST_LAPSE_RATIO),
            beyond.shape,
        )
        certain, certain_at_edge = (summed_values(self.model, part, is_certain=True) for part in (beyond, edge))
        return self.fit.at(edge, self.fit.factors(edge)) + certain - certain_at_edge

    def _unit_linked_slopes(self, lapse_ratio: float) -> Floats:
        """(times + 1,): the unit-linked part's slopes in each discount factor, and in the price of shares."""
        today = np.append(self.model.today.discount, self.model.today.share_growth)
        raised = today + np.vstack([np.zeros(len(today)), np.eye(len(today))])
        drivers = Drivers(raised[:, :-1], raised[:, -1], lapse_ratio, raised.shape[:1])
        is_unit_linked = self.model.points.product == Product.UNIT_LINKED
        values = np.zeros(len(raised))
        for estimate in self.model.estimates(drivers, is_certain=True):
            values[estimate.scenarios] += estimate.flows.known @ is_unit_linked[estimate.points]
        return np.asarray(values[1:] - values[0])
