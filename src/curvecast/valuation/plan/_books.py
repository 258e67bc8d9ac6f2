"""All that the firm holds and owes at a year end, and what a year does to it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.instruments import instrument_kinds
from curvecast.market import MarketState
from curvecast.valuation._exposure import Exposure
from curvecast.valuation._held_book import HeldBook
from curvecast.valuation._ladders import Fixing
from curvecast.valuation._lot import Lot
from curvecast.valuation.plan._cohort import Cohort


@dataclass(frozen=True, eq=False)
class Entry:
    """A cohort in the books, at one age and so many times: a number, or (paths,).

    Today's portfolio has the reacting liabilities beside it, which are of the same age.
    """

    cohort: Cohort
    units: float | Floats = 1.0
    age: int = 0
    is_renewed: bool = False
    reacting: Sequence[HeldBook] = ()

    @cached_property
    def exposure(self) -> Exposure:
        """What is left of one unit."""
        positions = self.cohort.renewed if self.is_renewed else self.cohort.aged(self.age)
        return positions.with_books(self.reacting)

    def a_year_older(self) -> "Entry":
        """The positions alone."""
        return Entry(self.cohort, self.units, self.age + 1)


class Cash(NamedTuple):
    """A year's cash in the home currency: numbers, or (paths,)."""

    net: Floats  # all that came in less all that went out, with interest to the year's end
    benefits: Floats  # of what went out, the liabilities' payments, without interest


@dataclass(frozen=True, eq=False)
class Books:
    """The firm's books on one date.

    Attributes:
        opening: What is left of today's portfolio.
        bought: What the cash of earlier years has bought. Money that is borrowed has negative units.
        written: The new business so far.
        fixings: By curve, the rates of the floating periods that are running.
        dividend: Declared, and paid on the next day.
    """

    opening: Entry
    bought: Sequence[Entry] = ()
    written: Sequence[Entry] = ()
    fixings: Mapping[str, Fixing] = field(default_factory=dict)
    dividend: Floats = field(default_factory=lambda: np.array(0.0))

    @property
    def entries(self) -> list[Entry]:
        return [self.opening, *self.bought, *self.written]

    def lots(self) -> list[Lot]:
        """The books as the capital requirement takes them. The dividend bears no risk, and is not among them."""
        return [
            Lot(
                entry.cohort.run_off,
                entry.exposure,
                entry.age,
                entry.units,
                self.fixings,
                entry.is_renewed,
                is_diversified=entry is not self.opening,
            )
            for entry in self.entries
        ]

    def surplus(self, market: MarketState) -> Floats:
        """Assets less best estimate less the dividend: a number, or (paths,)."""
        values = (entry.units * entry.exposure.value_on(market, self.fixings).surplus for entry in self.entries)
        return np.asarray(sum(values) - self.dividend)

    def a_year_on(self, start: MarketState, end: MarketState, yields: Mapping[str, float]) -> tuple["Books", Cash]:
        """What is left at the end of a year, and the cash that the year has brought. `yields` are by kind."""
        net = -self.dividend / zero_bond_price(start, 1)
        benefits = np.array(0.0)
        for entry in self.entries:
            payments = _payments(entry, start, end, self.fixings)
            net = net + entry.units * (payments.net + _income(entry.a_year_older().exposure, end, yields))
            benefits = benefits + entry.units * payments.benefits
        fixings = {name: Fixing(start.all_curves[name], curve) for name, curve in end.all_curves.items()}
        by_risk = {kind.risk: yields[name] for name, kind in instrument_kinds().items() if name in yields}
        reacting = [book.a_year_older(start, by_risk) for book in self.opening.reacting]
        for book, older in zip(self.opening.reacting, reacting, strict=True):
            payments = _book_payments(book, older, start, end)
            net = net + payments.net
            benefits = benefits + payments.benefits
        opening = replace(self.opening.a_year_older(), reacting=reacting)
        left = Books(opening, _still_running(self.bought), _still_running(self.written), fixings)
        return left, Cash(np.asarray(net), benefits)

    def renewed(self, market: MarketState) -> tuple["Books", Floats]:
        """The books once what is left of today's positions is traded for them as they are today, and the cash."""
        fresh = Entry(self.opening.cohort, is_renewed=True, reacting=[book.renewed() for book in self.opening.reacting])
        sold = self.opening.exposure.value_on(market, self.fixings).surplus
        return replace(self, opening=fresh), sold - fresh.exposure.value_on(market, self.fixings).surplus

    def without_further_defaults(self) -> "Books":
        """The same books, if nothing more defaulted."""

        def spared(entry: Entry) -> Entry:
            return replace(entry, cohort=entry.cohort.spared_after(entry.age))

        return replace(self, opening=spared(self.opening), bought=[spared(entry) for entry in self.bought])


def zero_bond_price(market: MarketState, years: float) -> Floats:
    """On the market's discount curve: a number, or (paths,)."""
    return market.discount_curve.discount(years)[..., 0]


def _still_running(entries: Sequence[Entry]) -> list[Entry]:
    return [entry.a_year_older() for entry in entries if not entry.cohort.has_ended(entry.age + 1)]


def _payments(entry: Entry, start: MarketState, end: MarketState, fixings: Mapping[str, Fixing]) -> Cash:
    """What one unit pays in its next year.

    Until the year's end each payment earns its currency's forward rates of the year's start. It is then exchanged.
    """
    net = entry.cohort.settled_in(entry.age + 1).value_on(end).surplus
    benefits = np.array(0.0)
    for due in entry.cohort.payments_in(entry.age + 1, entry.is_renewed):
        parts = zip(due.payments.by_currency(start), due.payments.by_currency(end), strict=True)
        for (payments, opening, _), (_, _, exchange_rate) in parts:
            fixed = sum(ladder.value(opening.discount_curve) for ladder in payments.assets.values())
            floating = payments.floating_value(opening, fixings)
            paid = payments.liabilities.value(opening.discount_curve)
            net = net + exchange_rate * (fixed + floating - paid) / zero_bond_price(opening, due.year_length)
            benefits = benefits + exchange_rate * payments.benefits.amounts.sum()
    return Cash(net, benefits)


def _book_payments(book: HeldBook, older: HeldBook, start: MarketState, end: MarketState) -> Cash:
    """What a reacting liability pays in its next year: the expected payments, and what runs off of its residual."""
    is_due = book.payments.times <= 1
    paid = start.discount_curve.discount(book.payments.times[is_due]) @ book.payments.amounts[is_due]
    benefits = book.benefits.amounts[book.benefits.times <= 1].sum()
    released = book.released(older, start, end)
    return Cash(-paid / zero_bond_price(start, 1) - released, benefits + released)


def _income(exposure: Exposure, market: MarketState, yields: Mapping[str, float]) -> Floats:
    """Dividends and rent on the year end's values."""
    income = np.array(0.0)
    for part, own_market, exchange_rate in exposure.by_currency(market):
        for group in part.payoffs:
            if rate := yields.get(group.instrument.kind):
                income = income + rate * exchange_rate * group.instrument.total(own_market, group.years_left)
    return income
