"""A portfolio in the form in which it is revalued."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from curvecast._numeric import Floats
from curvecast.instruments import PayoffInstrument
from curvecast.market import MarketState
from curvecast.valuation._ladders import Fixing, FloatingLadder, Ladder
from curvecast.valuation._values import Values


@dataclass(frozen=True, eq=False)
class Payoffs:
    """Positions of one kind and side whose value is a function of the market, with each one's years to maturity."""

    instrument: PayoffInstrument
    years_left: Floats
    is_asset: bool


def payoff_values(payoffs: Sequence[Payoffs], market: MarketState) -> Values:
    """What such positions add to each side."""
    assets = np.array(0.0)
    liabilities = np.array(0.0)
    for group in payoffs:
        total = group.instrument.total(market, group.years_left)
        if group.is_asset:
            assets = assets + total
        else:
            liabilities = liabilities + total
    return Values(assets, liabilities)


@dataclass(frozen=True, eq=False)
class Exposure:
    """A portfolio's payments, summed by curve and date, and the positions that are not payments.

    Times are years from the date of the valuation. Asset amounts are already discounted by their credit spread.

    Attributes:
        assets: Fixed receipts, by the name of the curve that discounts them.
        floating: Floating receipts, by the name of the curve that projects them.
        liabilities: Benefits less premiums.
        benefits: The benefits alone, in calendar years. The risk margin runs off with them.
        payoffs: Shares, and whatever else is valued by a function.
    """

    assets: Mapping[str, Ladder]
    floating: Mapping[str, FloatingLadder]
    liabilities: Ladder
    benefits: Ladder
    payoffs: Sequence[Payoffs] = ()

    def value_on(self, market: MarketState, fixings: Mapping[str, Fixing] | None = None) -> Values:
        """Both sides, without a risk margin. `fixings` are by curve, for floating periods that began after today."""
        payoffs = payoff_values(self.payoffs, market)
        fixed = sum(ladder.value(market.curves[name]) for name, ladder in self.assets.items())
        assets = fixed + self.floating_value(market, fixings or {}) + payoffs.assets
        liabilities = self.liabilities.value(market.regulatory.liability) + payoffs.liabilities
        return Values(*np.broadcast_arrays(assets, liabilities))

    def floating_value(self, market: MarketState, fixings: Mapping[str, Fixing]) -> Floats:
        """The floating receipts, each projected on its own curve and discounted on the discount curve."""
        total = np.array(0.0)
        for name, periods in self.floating.items():
            total = total + periods.value(market.curves[name], market.discount_curve, fixings.get(name))
        return total

    def gain_from_prices(self, market: MarketState) -> Floats:
        """How much more the portfolio is worth on a moved market than it would be there at today's prices."""
        if not (self.payoffs and market.price_growth):
            return np.array(0.0)
        at_todays_prices = replace(market, price_growth={})
        return payoff_values(self.payoffs, market).surplus - payoff_values(self.payoffs, at_todays_prices).surplus

    def condensed(self, today: MarketState, bends: Floats) -> "Exposure":
        """Fewer payments that are worth the same on any move of today's curves; see `Ladder.condensed`."""
        liability_curve = today.regulatory.liability
        return replace(
            self,
            assets={name: ladder.condensed(today.curves[name], bends) for name, ladder in self.assets.items()},
            liabilities=self.liabilities.condensed(liability_curve, bends),
            benefits=self.benefits.condensed(liability_curve, bends),
        )

    @property
    def size(self) -> int:
        """How many discount factors and other values a scenario needs."""
        ladders: list[Ladder | FloatingLadder] = [*self.assets.values(), *self.floating.values(), self.liabilities]
        payments = sum(len(ladder.amounts) for ladder in ladders)
        return payments + sum(group.instrument.values_per_scenario for group in self.payoffs)
