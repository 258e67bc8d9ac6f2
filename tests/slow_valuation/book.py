"""A portfolio as a list of single payments, and their value on a curve."""

import calendar
import csv
from dataclasses import dataclass, replace
from datetime import date
from itertools import count

import numpy as np
from scipy.optimize import brentq


@dataclass(frozen=True)
class Holding:
    """A row of a portfolio file. `maturity` is a date, or years from the valuation date."""

    id: str
    side: str
    kind: str
    maturity: date | float | None
    amount: float
    coupon: float = 0.0
    frequency: int = 1
    market_value: float | None = None


@dataclass(frozen=True)
class Payment:
    """A fixed `amount`, plus the interest on `notional` since `start`: at `fixing` once that is known."""

    id: str
    side: str
    when: date | float
    amount: float
    notional: float = 0.0
    start: date | float | None = None
    fixing: float | None = None  # interest for the whole period, on 1
    spread: float = 0.0


def read_holdings(path):
    holdings = []
    for row in csv.DictReader(path.read_text().splitlines()):
        text = row["maturity"]
        maturity = date.fromisoformat(text) if "-" in text else float(text or 0)
        coupon = float(row["coupon"].rstrip("%") or 0) / 100
        value = float(row["market_value"]) if row["market_value"] else None
        terms = (maturity, float(row["amount"]), coupon, int(row["frequency"] or 1), value)
        holdings.append(Holding(row["id"], row["side"], row["kind"], *terms))
    return holdings


def add_months(day, months):
    """A month's end stays a month's end."""
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    last = calendar.monthrange(year, month + 1)[1]
    is_month_end = day.day == calendar.monthrange(day.year, day.month)[1]
    return date(year, month + 1, last if is_month_end else min(day.day, last))


def years_until(when, day):
    """The time that discounts."""
    return (when - day).days / 365.25 if isinstance(when, date) else when


def anniversaries_until(when, day):
    """Whole years, and the fraction of the next one's days."""
    if not isinstance(when, date):
        return when
    whole = when.year - day.year
    if add_months(day, 12 * whole) > when:
        whole -= 1
    start = add_months(day, 12 * whole)
    return whole + (when - start).days / (add_months(day, 12 * whole + 12) - start).days


def periods(holding, day):
    """The start and end of each coupon period that ends after the day, counted back from maturity."""

    def back(steps):
        if isinstance(holding.maturity, date):
            return add_months(holding.maturity, -steps * 12 // holding.frequency)
        return round(holding.maturity - steps / holding.frequency, 12)

    for step in count():
        if years_until(back(step), day) <= 0:
            return
        yield back(step + 1), back(step)


def payments_of(holding, day):
    payments = []
    if holding.kind != "swap":
        payments.append(Payment(holding.id, holding.side, holding.maturity, holding.amount))
    if holding.kind != "cashflow":
        coupon = holding.amount * holding.coupon / holding.frequency
        notional = {"bond": 0.0, "frn": holding.amount, "swap": -holding.amount}[holding.kind]
        for start, end in periods(holding, day):
            payments.append(Payment(holding.id, holding.side, end, coupon, notional, start))
    return payments


@dataclass(frozen=True)
class Book:
    """What is still to be paid on a day, and the number of each share held."""

    day: date
    payments: tuple
    shares: tuple = ()

    def with_fixings(self, market):
        """Floating periods that have begun get the market's zero rate for their length, unless they have a rate."""
        payments = []
        for payment in self.payments:
            if payment.notional and payment.fixing is None and years_until(payment.start, self.day) <= 0:
                length = years_until(payment.when, self.day) - years_until(payment.start, self.day)
                payment = replace(payment, fixing=1 / market.discount(length) - 1)
            payments.append(payment)
        return replace(self, payments=tuple(payments))

    def expected(self, payment, curve):
        """The amount to be paid, with floating interest at the curve's forward rate."""
        if not payment.notional:
            return payment.amount
        if payment.fixing is not None:
            return payment.amount + payment.notional * payment.fixing
        start, end = curve(np.array([years_until(payment.start, self.day), years_until(payment.when, self.day)]))
        return payment.amount + payment.notional * (start / end - 1)

    def worth(self, side, curve):
        """Of one side's payments."""
        payments = [payment for payment in self.payments if payment.side == side]
        times = np.array([years_until(payment.when, self.day) for payment in payments], dtype=float)
        total = 0.0
        for payment, time, discount in zip(payments, times, curve(times), strict=True):
            total += self.expected(payment, curve) * discount * np.exp(-payment.spread * time)
        return total

    def shares_worth(self, market):
        return sum(number * dict(market.prices)[name] for name, number in self.shares)


def fitted_spread(holding, day, market):
    if holding.market_value is None:
        return 0.0
    alone = Book(day, tuple(payments_of(holding, day))).with_fixings(market)

    def mispricing(spread):
        payments = tuple(replace(payment, spread=spread) for payment in alone.payments)
        return Book(day, payments).worth("asset", market.discount) - holding.market_value

    return brentq(mispricing, -0.5, 1, xtol=1e-15)


def open_book(holdings, day, market, since=None):
    """The holdings at the day's spreads and share prices; with `since`, as they stood on that earlier day."""
    payments = []
    shares = []
    for holding in holdings:
        if holding.kind == "equity":
            shares.append((holding.id, holding.amount / dict(market.prices)[holding.id]))
        else:
            spread = fitted_spread(holding, day, market)
            payments += [replace(payment, spread=spread) for payment in payments_of(holding, since or day)]
    book = Book(since or day, tuple(payments), tuple(shares))
    return book if since else book.with_fixings(market)
