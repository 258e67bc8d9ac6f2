"""Model points as a liability of the balance sheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from curvecast._numeric import Floats, Ints
from curvecast.liabilities._base import ExpectedPayments, LifeLosses, ReactingLiability
from curvecast.liabilities.policies._fitted import FittedPolicies
from curvecast.liabilities.policies._kernels import BENEFITS, PREMIUMS
from curvecast.liabilities.policies._least_squares import fit_policies
from curvecast.liabilities.policies._life_shocks import LifeShocks, losses_by_point
from curvecast.liabilities.policies._model import Drivers, PolicyModel
from curvecast.liabilities.policies._model_points import Product
from curvecast.liabilities.policies._today import TodaysValues, value_today
from curvecast.market import MarketState

_REMEMBERED = 16  # batches; a valuation asks for several figures on each of its markets


@dataclass(frozen=True, eq=False)
class Totals:
    """A book's values on a market. Each is a number, or (scenarios,)."""

    best_estimate: Floats
    discretionary: Floats


class PolicyBook(ReactingLiability):
    """Model points valued by Monte Carlo, on the same random numbers in every market.

    Methods that take a market also take its `Drivers`, from `model.drivers(market)`. `regimes` holds today's market
    under each set of rules that `quick` must serve; by default only the model's own. `equity_class` is that of
    the shares which back the policies.
    """

    name = "policies"

    def __init__(
        self, model: PolicyModel, shocks: LifeShocks, regimes: Sequence[MarketState] = (), equity_class: str = "type-1"
    ) -> None:
        self.equity_class = equity_class
        self.model = model
        self.shocks = shocks
        self._regimes = tuple(regimes) or (model.market,)
        self._remembered: dict[tuple[bytes, bytes, float], Totals] = {}
        self._remembered_losses: dict[tuple[bytes, bytes, float], dict[str, Floats]] = {}

    @cached_property
    def today(self) -> TodaysValues:
        """Each point's figures on today's market, and the leakage test."""
        return value_today(self.model)

    def best_estimate(self, market: MarketState | Drivers) -> Floats:
        return self.totals(market).best_estimate

    def with_fixed_bonuses(self, market: MarketState, unshocked: MarketState) -> Floats:
        totals = self.totals(market)
        return np.asarray(totals.best_estimate + (self.totals(unshocked).discretionary - totals.discretionary))

    def discretionary_benefits(self, market: MarketState) -> Floats:
        return self.totals(market).discretionary

    def unit_linked(self, market: MarketState) -> Floats | None:
        """The unit-linked policies without their guarantees, whose risk the firm bears."""
        is_unit_linked = self.model.points.product == Product.UNIT_LINKED
        if not is_unit_linked.any():
            return None
        drivers = self.model.drivers(market)
        value = np.zeros(len(drivers))
        for estimate in self.model.estimates(drivers, is_certain=True):
            value[estimate.scenarios] += estimate.flows.known @ is_unit_linked[estimate.points]
        return value.reshape(drivers.shape)

    def expected_payments(self) -> ExpectedPayments:
        """Those of the certainty-equivalent path. The first premium is due today, at time 0."""
        payments = self.today.certain_payments
        times = np.flatnonzero(payments.any(axis=0))
        return ExpectedPayments(times.astype(np.float64), payments[BENEFITS, times], payments[PREMIUMS, times])

    def life_losses(self) -> LifeLosses:
        return self._todays_life_losses

    @cached_property
    def _todays_life_losses(self) -> LifeLosses:
        losses = self.life_losses_on(self.model.market)
        return LifeLosses(**{shock: float(loss) for shock, loss in losses.items()})

    def life_losses_on(self, market: MarketState) -> dict[str, Floats]:
        drivers = self.model.drivers(market)
        key = _key(drivers)
        losses = self._remembered_losses.get(key)
        if losses is None:
            known = self.today.best_estimate if key == _key(self.model.today) else None
            by_point = losses_by_point(self.model, self.shocks, drivers, known)
            losses = {shock: loss.sum(axis=1) for shock, loss in by_point.items()}
            self._remembered_losses = dict([*self._remembered_losses.items()][-_REMEMBERED:]) | {key: losses}
        return {shock: loss.reshape(drivers.shape).copy() for shock, loss in losses.items()}

    def mass_lapse_loss(self, market: MarketState, best_estimate: Floats) -> Floats:
        points = self.model.points
        accounts = points.count * points.account
        in_shares = accounts @ (points.product == Product.UNIT_LINKED)
        surrender_value = accounts.sum() + in_shares * (market.growth(self.model.series, "shares") - 1)
        return np.asarray(self.shocks.mass_lapse * (surrender_value - best_estimate))

    @property
    def follows_lapses(self) -> bool:
        return any(self.model.settings.lapses)

    def as_assumed_on(self, earlier: MarketState) -> "PolicyBook":
        """Without a running yield, a run takes the fund's bonds to yield its own date's rates."""
        settings = self.model.settings
        if settings.fund.running_yield is not None or settings.reserve or not self.model.points.profit_share.any():
            return self
        return PolicyBook(self.model.with_bonds_bought_on(earlier), self.shocks, self._regimes, self.equity_class)

    def quick(self) -> FittedPolicies:
        return self._fitted

    @cached_property
    def _fitted(self) -> FittedPolicies:
        return FittedPolicies(self, self.model, fit_policies(self.model, self._regimes))

    def totals(self, market: MarketState | Drivers) -> Totals:
        """The best estimate and its discretionary part, on all paths."""
        drivers = self._drivers(market)
        key = _key(drivers)
        totals = self._remembered.get(key)
        if totals is None:
            totals = self._simulated(drivers)
            # A new dictionary, since another thread may be reading the old one.
            self._remembered = dict([*self._remembered.items()][-_REMEMBERED:]) | {key: totals}
        return Totals(*(value.reshape(drivers.shape).copy() for value in (totals.best_estimate, totals.discretionary)))

    def on_pairs(self, market: MarketState | Drivers, pairs: Ints) -> Floats:
        """The best estimate on some antithetic pairs of paths: (pairs,) for all scenarios, or (scenarios, pairs).

        Pairs are numbered from 0 to half the paths. The controls keep today's slopes, so that one pair is enough for
        an unbiased value, and today's value on all pairs is the best estimate.
        """
        drivers = self._drivers(market)
        pairs = np.broadcast_to(pairs, (len(drivers), np.shape(pairs)[-1]))
        value = np.zeros(len(drivers))
        for estimate in self.model.estimates(drivers, pairs=pairs, slopes=self.today.slopes):
            value[estimate.scenarios] += estimate.best_estimate.sum(axis=1)
        return value.reshape(drivers.shape)

    def certainty_equivalent(self, market: MarketState | Drivers) -> Floats:
        """The value on the one path on which every asset earns the market's forward rates."""
        drivers = self._drivers(market)
        value = np.zeros(len(drivers))
        for estimate in self.model.estimates(drivers, is_certain=True):
            value[estimate.scenarios] += estimate.best_estimate.sum(axis=1)
        return value.reshape(drivers.shape)

    def _drivers(self, market: MarketState | Drivers) -> Drivers:
        return market if isinstance(market, Drivers) else self.model.drivers(market)

    def _simulated(self, drivers: Drivers) -> Totals:
        if _key(drivers) == _key(self.model.today):
            return Totals(self.today.best_estimate.sum(keepdims=True), self.today.discretionary.sum(keepdims=True))
        totals = Totals(np.zeros(len(drivers)), np.zeros(len(drivers)))
        for estimate in self.model.estimates(drivers):
            totals.best_estimate[estimate.scenarios] += estimate.best_estimate.sum(axis=1)
            totals.discretionary[estimate.scenarios] += estimate.discretionary.sum(axis=1)
        return totals


def _key(drivers: Drivers) -> tuple[bytes, bytes, float]:
    return drivers.discount.tobytes(), drivers.share_growth.tobytes(), drivers.lapse_ratio
