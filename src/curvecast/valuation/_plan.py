"""The firm's books along simulated paths: what it holds at each year end of the business plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from curvecast._numeric import Floats
from curvecast.market import MarketState
from curvecast.schemas import SolvencySettings
from curvecast.valuation._exposure import Exposure
from curvecast.valuation._ladders import Fixing
from curvecast.valuation._run_off import RunOff, YearsPayments


@dataclass(frozen=True, eq=False)
class ZeroBond:
    """Bought with one year's net cash; a shortfall makes its nominal negative."""

    years_left: int
    nominal: Floats  # (paths,)


@dataclass(frozen=True, eq=False)
class Books:
    """All that the firm holds and owes on one date.

    Attributes:
        exposure: What is left of today's positions.
        bonds: What it has bought with the cash of earlier years.
        fixings: By curve, the rates of the floating periods that are running.
    """

    exposure: Exposure
    bonds: Sequence[ZeroBond] = ()
    fixings: Mapping[str, Fixing] = field(default_factory=dict)

    def surplus(self, market: MarketState) -> Floats:
        """Assets less best estimate: a number, or (paths,)."""
        values = self.exposure.value_on(market, self.fixings)
        bought = sum(bond.nominal * _zero_bond_price(market, bond.years_left) for bond in self.bonds)
        return np.asarray(values.assets + bought - values.liabilities)


@dataclass(eq=False)
class Plan:
    """Rolls a portfolio from one year end to the next. Markets after today's hold a scenario for each path.

    Attributes:
        run_off: Today's portfolio.
        settings: Whether the business runs off or is renewed, and how cash is reinvested.
        today: The market from which the paths start.
        bends: The times between which the paths' moves are smooth.
    """

    run_off: RunOff
    settings: SolvencySettings
    today: MarketState
    bends: Floats
    # None of these depends on the path, so each is worked out once for all of them.
    _aged: dict[int, Exposure] = field(default_factory=dict, init=False, repr=False)
    _due: dict[int, list[YearsPayments]] = field(default_factory=dict, init=False, repr=False)
    _settled: dict[int, Exposure] = field(default_factory=dict, init=False, repr=False)

    @property
    def is_renewed(self) -> bool:
        """Whether today's positions are bought anew at each year end, and do not run off."""
        return self.settings.business == "constant"

    def age(self, year: int) -> int:
        """By how many years the business has run off at a year end."""
        return 0 if self.is_renewed else year

    def aged(self, years: int) -> Exposure:
        """What is left of today's positions after so many years."""
        if years not in self._aged:
            self._aged[years] = self.run_off.between(years).condensed(self.today, self.bends)
        return self._aged[years]

    def roll(self, books: Books, year: int, start: MarketState, end: MarketState) -> Books:
        """The books at the end of a year, from those at its start."""
        cash = self._collect_cash(books, year, start, end)
        fixings = {name: Fixing(start.all_curves[name], curve) for name, curve in end.all_curves.items()}
        held = Books(self.aged(self._year_of_life(year)), fixings=fixings)
        if self.is_renewed:
            # The aged positions are traded for today's, both at their values then.
            cash = cash + held.surplus(end)
            held = replace(held, exposure=self._renewed)
            cash = cash - held.surplus(end)
        older = [ZeroBond(bond.years_left - 1, bond.nominal) for bond in books.bonds if bond.years_left > 1]
        return replace(held, bonds=[*older, self._reinvest(cash, end)])

    def _year_of_life(self, year: int) -> int:
        """Which of their own years the positions live through in a plan year."""
        return 1 if self.is_renewed else year

    def _collect_cash(self, books: Books, year: int, start: MarketState, end: MarketState) -> Floats:
        """The year's net cash at its end, in the home currency.

        Until then each payment earns its currency's forward rates of the year's start. It is then exchanged.
        """
        cash = np.array(0.0)
        for due in self._payments_in(year):
            parts = zip(due.payments.by_currency(start), due.payments.by_currency(end), strict=True)
            for (payments, opening, _), (_, _, exchange_rate) in parts:
                fixed = sum(ladder.value(opening.discount_curve) for ladder in payments.assets.values())
                floating = payments.floating_value(opening, books.fixings)
                paid = payments.liabilities.value(opening.discount_curve)
                cash = cash + exchange_rate * (fixed + floating - paid) / _zero_bond_price(opening, due.year_length)
        settled = self._settled_in(year).value_on(end).surplus
        repaid = sum(bond.nominal for bond in books.bonds if bond.years_left == 1)
        return np.asarray(cash + settled + repaid)

    def _reinvest(self, cash: Floats, market: MarketState) -> ZeroBond:
        term = self.settings.reinvestment
        return ZeroBond(term, cash / _zero_bond_price(market, term))

    def _payments_in(self, year: int) -> list[YearsPayments]:
        if year not in self._due:
            self._due[year] = self.run_off.payments_in(self._year_of_life(year), self.is_renewed and year > 1)
        return self._due[year]

    def _settled_in(self, year: int) -> Exposure:
        if year not in self._settled:
            self._settled[year] = self.run_off.settled_in(self._year_of_life(year))
        return self._settled[year]

    @cached_property
    def _renewed(self) -> Exposure:
        return self.run_off.renewed().condensed(self.today, self.bends)


def _zero_bond_price(market: MarketState, years: float) -> Floats:
    return market.discount_curve.discount(years)[..., 0]
