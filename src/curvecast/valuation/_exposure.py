"""A portfolio in the form in which it is revalued."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve, ShiftedCurve
from curvecast.instruments import PayoffInstrument
from curvecast.market import MarketState
from curvecast.valuation._held_book import HeldBook
from curvecast.valuation._ladders import Fixing, FloatingLadder, Ladder
from curvecast.valuation._spread_groups import SpreadGroup
from curvecast.valuation._values import Values

_VALUES_OF_A_BOOK = 150  # a discount factor for each year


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
class GradedReceipts:
    """One currency's receipts by class, rating and spread series. They are sorted so only once a stress needs it."""

    sort: Callable[[], Mapping[SpreadGroup, "Exposure"]]

    @cached_property
    def parts(self) -> Mapping[SpreadGroup, "Exposure"]:
        """The receipts of each group."""
        return self.sort()

    def condensed(self, today: MarketState, bends: Floats) -> "GradedReceipts":
        """As `Exposure.condensed`."""
        return GradedReceipts(partial(self._condensed_parts, today, bends))

    def _condensed_parts(self, today: MarketState, bends: Floats) -> dict[SpreadGroup, "Exposure"]:
        return {group: part.condensed(today, bends) for group, part in self.parts.items()}


@dataclass(frozen=True, eq=False)
class Exposure:
    """A portfolio's payments, summed by curve and date, and the positions that are not payments.

    Times are years from the date of the valuation, and amounts are in the home currency but for those in `foreign`.
    Asset amounts are already discounted by today's credit spread.

    Attributes:
        assets: Fixed receipts, by the name of the curve that discounts them.
        floating: Floating receipts, by the name of the curve that projects them.
        liabilities: Benefits less premiums.
        benefits: The benefits alone, in calendar years. The risk margin runs off with them.
        payoffs: Shares, and whatever else is valued by a function.
        credit: The receipts whose spread moves, by the name of the series that it follows. They are not in `assets`.
        foreign: All of this for each other currency, by its code.
        graded: All the receipts once more, for stresses of spreads by class and rating. None if they bear no spread.
        reacting: The books of liabilities that react to the market. Their expected benefits are in `benefits`.
    """

    assets: Mapping[str, Ladder]
    floating: Mapping[str, FloatingLadder]
    liabilities: Ladder
    benefits: Ladder
    payoffs: Sequence[Payoffs] = ()
    credit: Mapping[str, "Exposure"] = field(default_factory=dict)
    foreign: Mapping[str, "Exposure"] = field(default_factory=dict)
    graded: GradedReceipts | None = None
    reacting: Sequence[HeldBook] = ()

    def with_books(self, books: Sequence[HeldBook]) -> "Exposure":
        """The portfolio with these books beside it."""
        if not books:
            return self
        ladders = [self.benefits, *(book.benefits for book in books)]
        times = np.concatenate([ladder.times for ladder in ladders])
        amounts = np.concatenate([ladder.amounts for ladder in ladders])
        return replace(self, benefits=Ladder.of(times, amounts), reacting=(*self.reacting, *books))

    def by_currency(self, market: MarketState) -> Iterator[tuple["Exposure", MarketState, Floats]]:
        """Each currency's part, with its own market and the price of one unit of it; the home currency first."""
        yield self, market, np.array(1.0)
        for code, exposure in self.foreign.items():
            yield exposure, market.foreign[code], market.exchange_rate(code)

    def value_on(self, market: MarketState, fixings: Mapping[str, Fixing] | None = None) -> Values:
        """Both sides in the home currency, without a risk margin.

        `fixings` are by curve, for floating periods that began after today.
        """
        assets = np.array(0.0)
        liabilities = np.array(0.0)
        for exposure, own_market, exchange_rate in self.by_currency(market):
            values = exposure._value_in_own_currency(own_market, fixings or {})
            assets = assets + exchange_rate * values.assets
            liabilities = liabilities + exchange_rate * values.liabilities
        return Values(*np.broadcast_arrays(assets, liabilities))

    def floating_value(
        self, market: MarketState, fixings: Mapping[str, Fixing], widening: Floats | None = None
    ) -> Floats:
        """The floating receipts, each projected on its own curve, and discounted on the discount curve."""
        discount_curve = _widened(market.discount_curve, widening)
        total = np.array(0.0)
        for name, periods in self.floating.items():
            total = total + periods.value(market.curves[name], discount_curve, fixings.get(name))
        return total

    def gain_beside_rates(self, market: MarketState) -> Floats:
        """What a moved market's prices, exchange rates and spreads add, beyond what its curves do."""
        if not market.has_moved_prices:
            return np.array(0.0)
        curves_alone = market.at_todays_prices()
        if not (self.credit or self.foreign or self.reacting or market.credit_changes):
            return payoff_values(self.payoffs, market).surplus - payoff_values(self.payoffs, curves_alone).surplus
        return self.value_on(market).surplus - self.value_on(curves_alone).surplus

    def condensed(self, today: MarketState, bends: Floats) -> "Exposure":
        """Fewer payments that are worth the same on any move of today's curves; see `Ladder.condensed`."""
        liability_curve = today.regulatory.liability
        return replace(
            self,
            assets={name: ladder.condensed(today.curves[name], bends) for name, ladder in self.assets.items()},
            floating={
                name: periods.condensed(today.curves[name], today.discount_curve, bends)
                for name, periods in self.floating.items()
            },
            liabilities=self.liabilities.condensed(liability_curve, bends),
            benefits=self.benefits.condensed(liability_curve, bends),
            credit={name: part.condensed(today, bends) for name, part in self.credit.items()},
            foreign={code: part.condensed(today.foreign[code], bends) for code, part in self.foreign.items()},
            graded=self.graded.condensed(today, bends) if self.graded else None,
        )

    @property
    def has_future_benefits(self) -> bool:
        """Whether any benefit, in any currency, falls due after today."""
        return any(part.benefits.times.any() for part in (self, *self.foreign.values()))

    @property
    def size(self) -> int:
        """How many discount factors and other values a scenario needs."""
        ladders: list[Ladder | FloatingLadder] = [*self.assets.values(), *self.floating.values(), self.liabilities]
        payments = sum(len(ladder.amounts) for ladder in ladders)
        payoffs = sum(group.instrument.values_per_scenario for group in self.payoffs)
        payments += _VALUES_OF_A_BOOK * len(self.reacting)
        return payments + payoffs + sum(part.size for part in (*self.credit.values(), *self.foreign.values()))

    def _value_in_own_currency(self, market: MarketState, fixings: Mapping[str, Fixing]) -> Values:
        payoffs = payoff_values(self.payoffs, market)
        assets = payoffs.assets
        for part, widening in self._by_widening(market):
            assets = assets + part._receipts(market, fixings, widening)
        liabilities = self.liabilities.value(market.regulatory.liability) + payoffs.liabilities
        return Values(assets, liabilities + sum(book.value(market) for book in self.reacting))

    def _by_widening(self, market: MarketState) -> list[tuple["Exposure", Floats | None]]:
        """The receipts in parts, each with the change in its credit spread."""
        if market.credit_changes and self.graded:
            return [(part, group.widening(market)) for group, part in self.graded.parts.items()]
        return [(self, None), *((part, market.spread_changes.get(name)) for name, part in self.credit.items())]

    def _receipts(self, market: MarketState, fixings: Mapping[str, Fixing], widening: Floats | None = None) -> Floats:
        fixed = sum(ladder.value(_widened(market.curves[name], widening)) for name, ladder in self.assets.items())
        return fixed + self.floating_value(market, fixings, widening)


def _widened(curve: Curve, widening: Floats | None) -> Curve:
    """The curve plus a change in the continuous credit spread, which is a number or (scenarios,)."""
    return curve if widening is None else ShiftedCurve(curve, np.ones(1), np.asarray(widening)[..., np.newaxis])
