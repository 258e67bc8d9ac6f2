"""A book of one date, valued on another date's market."""

import operator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from curvecast._numeric import Floats
from curvecast.liabilities import ExpectedPayments, LifeLosses, ReactingLiability
from curvecast.market import MarketState
from curvecast.market._scenario import combined


@dataclass(eq=False)
class CarriedLiability(ReactingLiability):
    """The same policies at the same ages and terms, to which the other date's prices and spreads are a move.

    Attributes:
        liability: The book.
        own_market: That of its own date.
    """

    liability: ReactingLiability
    own_market: MarketState

    def __post_init__(self) -> None:
        self.name = self.liability.name
        self.equity_class = self.liability.equity_class

    def best_estimate(self, market: MarketState) -> Floats:
        return self.liability.best_estimate(self._as_moved(market))

    def with_fixed_bonuses(self, market: MarketState, unshocked: MarketState) -> Floats | None:
        return self.liability.with_fixed_bonuses(self._as_moved(market), self._as_moved(unshocked))

    def discretionary_benefits(self, market: MarketState) -> Floats | None:
        return self.liability.discretionary_benefits(self._as_moved(market))

    def unit_linked(self, market: MarketState) -> Floats | None:
        return self.liability.unit_linked(self._as_moved(market))

    def expected_payments(self) -> ExpectedPayments:
        return self.liability.expected_payments()

    def life_losses(self) -> LifeLosses | None:
        return self.liability.life_losses()

    def life_losses_on(self, market: MarketState) -> dict[str, Floats] | None:
        return self.liability.life_losses_on(self._as_moved(market))

    def mass_lapse_loss(self, market: MarketState, best_estimate: Floats) -> Floats | None:
        return self.liability.mass_lapse_loss(self._as_moved(market), best_estimate)

    @property
    def follows_lapses(self) -> bool:
        return self.liability.follows_lapses

    def quick(self) -> ReactingLiability:
        return self._quick

    @cached_property
    def _quick(self) -> ReactingLiability:
        fitted = self.liability.quick()
        return self if fitted is self.liability else CarriedLiability(fitted, self.own_market)

    def _as_moved(self, market: MarketState) -> MarketState:
        own = self.own_market
        growth = {
            name: np.array(level / own_level)
            for name, level in market.prices.items()
            if level and (own_level := own.prices.get(name))
        }
        widening = {
            name: np.array(level - own.spreads[name]) for name, level in market.spreads.items() if name in own.spreads
        }
        return replace(
            market,
            prices=own.prices,
            spreads=own.spreads,
            price_growth=combined(market.price_growth, growth, operator.mul),
            spread_changes=combined(market.spread_changes, widening, operator.add),
            given_curves=market.regulatory,
        )
