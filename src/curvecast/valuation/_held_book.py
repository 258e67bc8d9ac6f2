"""A book of liabilities that react to the market, as it stands today or at a later year end."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from curvecast._numeric import Floats
from curvecast.liabilities import LifeLosses, ReactingLiability
from curvecast.market import MarketState
from curvecast.valuation._book_markets import PRICE_RISKS, equivalent_holding, follows, seen_from_today
from curvecast.valuation._ladders import Ladder

_View = Callable[[MarketState], MarketState]  # from a year end's market to one of the valuation date


@dataclass(frozen=True, eq=False)
class Book:
    """A reacting liability, with all that today's market says about it. Amounts are in the home currency."""

    liability: ReactingLiability
    today: MarketState
    _follows: dict[str, bool] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def value(self) -> Floats:
        """Today's best estimate."""
        return self.liability.best_estimate(self.today)

    @cached_property
    def benefits(self) -> Ladder:
        """The expected benefits and expenses."""
        payments = self.liability.expected_payments()
        is_paid = payments.benefits > 0
        return Ladder.of(payments.times[is_paid], payments.benefits[is_paid])

    @cached_property
    def payments(self) -> Ladder:
        """The expected benefits and expenses, less the premiums."""
        payments = self.liability.expected_payments()
        return Ladder.of(payments.times, payments.benefits - payments.premiums)

    @cached_property
    def life_losses(self) -> LifeLosses | None:
        """Today's losses under the life shocks, if it knows them."""
        return self.liability.life_losses()

    @cached_property
    def can_fix_bonuses(self) -> bool:
        """Whether it knows its value with bonuses that do not react."""
        return self.liability.with_fixed_bonuses(self.today, self.today) is not None

    def follows(self, risk: str) -> bool:
        """Whether its value moves with `shares`, `funds` or `property`, or with a price or spread of this name."""
        if risk not in self._follows:
            self._follows[risk] = follows(self.liability, self.today, risk)
        return self._follows[risk]

    def equivalent_holding(self, risk: str) -> float:
        """The amount of `shares`, `funds` or `property` whose value moves as its best estimate does."""
        return equivalent_holding(self.liability, self.today, risk)

    def shares_left(self, years: int) -> tuple[float, float]:
        """The shares of the benefits' sensitivity to rates, and of their value, that lie beyond so many years."""
        if years == 0:
            return 1.0, 1.0
        times = self.benefits.times
        present_values = self.benefits.amounts * self.today.regulatory.liability.discount(times)
        if not present_values @ times:
            return 0.0, 0.0
        of_sensitivity = present_values @ np.maximum(times - years, 0.0) / (present_values @ times)
        return float(of_sensitivity), float(present_values[times > years].sum() / present_values.sum())

    def interest_until(self, years: int) -> float:
        """What 1 grows to in so many years, on today's liability curve."""
        return float(1 / self.today.regulatory.liability.discount(float(years))[0])


@dataclass(frozen=True, eq=False)
class HeldBook:
    """A book so many years after the valuation date. Values are numbers, or (scenarios,).

    A book can only be valued as of the valuation date. Later it is its remaining expected payments, plus what is left
    of its residual: the best estimate less the present value of all the expected payments. The residual holds the
    time value of options, and all that the book does in answer to the market. Its part from rates runs off as the
    benefits' sensitivity to rates does, and its part from prices as their value does. What runs off is paid.

    Attributes:
        book: As on the valuation date.
        age: The whole years since.
        excess_growth: By kind of price, its income since then over the risk-free interest, as a ratio. The expected
            payments hold that interest already, so only a return beyond it moves the book.
        quick: The fitted stand-in that values it, as for thousands of scenarios. None for the exact value.
    """

    book: Book
    age: int = 0
    excess_growth: Mapping[str, Floats] = field(default_factory=dict)
    quick: ReactingLiability | None = None

    @property
    def liability(self) -> ReactingLiability:
        """What values it."""
        return self.quick or self.book.liability

    @cached_property
    def benefits(self) -> Ladder:
        """The expected benefits that are left, in years from its own date."""
        return self._left(self.book.benefits)

    @cached_property
    def payments(self) -> Ladder:
        """Likewise, less the premiums."""
        return self._left(self.book.payments)

    def value(self, market: MarketState) -> Floats:
        """The best estimate, with bonuses that react to the market."""
        if not self.age:
            return self.book.value if market is self.book.today else self.liability.best_estimate(market)
        return self._aged(lambda view: self.liability.best_estimate(view(market)), market)

    def with_fixed_bonuses(self, market: MarketState, unshocked: MarketState) -> Floats:
        """The best estimate if future bonuses keep their value on `unshocked`. Ask only a book that knows it."""

        def best_estimate(view: _View) -> Floats:
            return np.asarray(self.liability.with_fixed_bonuses(view(market), view(unshocked)))

        return self._aged(best_estimate, market) if self.age else best_estimate(lambda same: same)

    def discretionary_benefits(self, market: MarketState) -> Floats | None:
        """The value of future bonuses. Those of past years have been declared, so it runs off as time value does."""
        return self._part(self.liability.discretionary_benefits, market, self.book.shares_left(self.age)[0])

    def unit_linked(self, market: MarketState) -> Floats | None:
        """The part of the best estimate whose investment risk the policyholders bear."""
        return self._part(self.liability.unit_linked, market, self.book.shares_left(self.age)[1])

    def mass_lapse_loss(self, market: MarketState) -> Floats | None:
        """What a mass lapse of all policies alike costs. The gap to the surrender values closes with their terms."""

        def loss(seen: MarketState) -> Floats | None:
            return self.book.liability.mass_lapse_loss(seen, self.liability.best_estimate(seen))

        return self._part(loss, market, self.book.shares_left(self.age)[0])

    def on_valuation_date(self, market: MarketState) -> MarketState:
        """The market of the valuation date that stands for this one of its own date."""
        return self._seen(market)

    def a_year_older(self, start: MarketState, yields: Mapping[str, float]) -> "HeldBook":
        """After a year that began on this market. `yields` are by kind of price: `shares`, `funds` and `property`."""
        discount = start.regulatory.liability.discount(1.0)[..., 0]
        excess_growth = {
            risk: self.excess_growth.get(risk, 1.0) * (1 + yields.get(risk, 0.0)) * discount
            for risk in PRICE_RISKS
            if self.book.follows(risk)
        }
        return replace(self, age=self.age + 1, excess_growth=excess_growth)

    def renewed(self) -> "HeldBook":
        """The same policies as on the valuation date."""
        return replace(self, age=0, excess_growth={})

    def released(self, older: "HeldBook", start: MarketState, end: MarketState) -> Floats:
        """What is paid of the residual at the end of the coming year, beside the expected payments.

        Interest is credited at the rates of the year's start, and accounts are paid out at the prices of its end.
        """
        of_rates, of_prices = np.subtract(self.book.shares_left(self.age), self.book.shares_left(older.age))
        at_start = self._seen(start, with_prices=False)
        from_rates = self.liability.best_estimate(at_start) - self.book.payments.value(at_start.regulatory.liability)
        released = of_rates * from_rates
        if of_prices and older._has_moved_prices(end):
            with_prices, without = (self.liability.best_estimate(older._seen(end, moved)) for moved in (True, False))
            released = released + of_prices * (with_prices - without)
        return np.asarray(released * self.book.interest_until(older.age))

    def _aged(self, best_estimate: Callable[[_View], Floats], market: MarketState) -> Floats:
        """`best_estimate` values the whole book on the valuation date, given a way to see a market from there."""
        expected = self.payments.value(market.regulatory.liability)
        of_rates, of_prices = self.book.shares_left(self.age)
        if not of_prices:
            return expected
        without_prices = partial(self._seen, with_prices=False)
        on_rates = best_estimate(without_prices)
        residual = of_rates * (on_rates - self.book.payments.value(without_prices(market).regulatory.liability))
        if self._has_moved_prices(market):
            residual = residual + of_prices * (best_estimate(self._seen) - on_rates)
        return np.asarray(expected + residual * self.book.interest_until(self.age))

    def _part(self, value: Callable[[MarketState], Floats | None], market: MarketState, share: float) -> Floats | None:
        if not self.age:
            return value(market)
        whole = value(self._seen(market))
        return None if whole is None else whole * share * self.book.interest_until(self.age)

    def _seen(self, market: MarketState, with_prices: bool = True) -> MarketState:
        if not with_prices:
            return seen_from_today(market.at_todays_prices(), self.book.today, self.age, {})
        return seen_from_today(market, self.book.today, self.age, self.excess_growth)

    def _has_moved_prices(self, market: MarketState) -> bool:
        moved = [*market.price_growth, *market.spread_changes, *market.asset_growth]
        return bool(self.excess_growth or market.credit_changes or any(map(self.book.follows, moved)))

    def _left(self, ladder: Ladder) -> Ladder:
        is_left = (ladder.times > self.age) | (self.age == 0)
        return Ladder(ladder.times[is_left] - self.age, ladder.amounts[is_left])
