"""A portfolio as a list of single payments, and their value on a curve."""

import calendar
import csv
from dataclasses import dataclass, replace
from datetime import date
from itertools import count

import numpy as np
from scipy.optimize import brentq

PERPETUAL = "perpetual"
LISTED_YEARS = 200  # of a perpetual's coupons


@dataclass(frozen=True)
class Holding:
    """A row of a portfolio file. `maturity` is a date, years from the valuation date, or `PERPETUAL`."""

    id: str
    side: str
    kind: str
    maturity: date | float | str | None
    amount: float
    coupon: float = 0.0
    frequency: int = 1
    market_value: float | None = None
    price: float | None = None
    fixing: float | None = None
    call_date: date | None = None
    curve: str = ""  # the price or spread series that it follows
    currency: str = ""  # empty for the home currency
    holding_class: str = ""
    rating: str = ""
    issuer: str = ""
    duration: float | None = None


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
    given_fixing: float | None = None  # what the portfolio says that `fixing` is
    margin: float = 0.0  # a year, on the notional; it is valued and never paid
    every: float | None = None  # years after which it comes again, for ever
    multiple: float | None = None  # the value of all those times, over that of the first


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
    last = holding.maturity
    if last == PERPETUAL:
        last = holding.call_date or float(LISTED_YEARS)

    def back(steps):
        if isinstance(last, date):
            return add_months(last, -steps * 12 // holding.frequency)
        return round(last - steps / holding.frequency, 12)

    for step in count():
        if years_until(back(step), day) <= 0:
            return
        yield back(step + 1), back(step)


def coupons_of(holding, day, own_day):
    """From the last to the first. `own_day` is the portfolio's date."""
    notional = {"bond": 0.0, "frn": holding.amount, "swap": -holding.amount}[holding.kind]
    call = holding.call_date
    coupons = []
    for start, end in periods(holding, day):
        years = 1 / holding.frequency
        if call and start >= call:
            continue
        if call and call < end:
            years *= (call - start) / (end - start)
            end = call
        coupon = Payment(holding.id, holding.side, end, holding.amount * holding.coupon * years, notional, start)
        if holding.fixing is not None and start <= own_day < end:
            coupon = replace(coupon, given_fixing=holding.fixing * years)
        coupons.append(coupon)
    return coupons


def payments_of(holding, day, own_day=None):
    if holding.kind in ("cash", "cashflow"):
        return [Payment(holding.id, holding.side, holding.maturity or 0.0, holding.amount)]
    coupons = coupons_of(holding, day, own_day or day)
    repaid_on = holding.call_date or holding.maturity
    if repaid_on == PERPETUAL:
        return [replace(coupons[0], every=1 / holding.frequency), *coupons[1:]]
    if holding.kind == "swap":
        return coupons
    return [Payment(holding.id, holding.side, repaid_on, holding.amount), *coupons]


@dataclass(frozen=True)
class Book:
    """What is still to be paid on a day, the number of each share held, and the sides and amounts that never move."""

    day: date
    payments: tuple
    shares: tuple = ()
    constants: tuple = ()

    def with_fixings(self, market):
        """Floating periods that have begun get the market's zero rate for their length, unless they have a rate.

        A payment that repeats gets the sum of its geometric series on this market.
        """
        payments = []
        for payment in self.payments:
            if payment.notional and payment.fixing is None and years_until(payment.start, self.day) <= 0:
                length = years_until(payment.when, self.day) - years_until(payment.start, self.day)
                on_market = 1 / market.discount(length) - 1
                payment = replace(payment, fixing=on_market if payment.given_fixing is None else payment.given_fixing)
            if payment.every and payment.multiple is None:
                decay = market.discount(payment.when + payment.every) / market.discount(payment.when)
                payment = replace(payment, multiple=1 / (1 - decay * np.exp(-payment.spread * payment.every)))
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
        """Of one side's payments and constant amounts."""
        payments = [payment for payment in self.payments if payment.side == side]
        times = np.array([years_until(payment.when, self.day) for payment in payments], dtype=float)
        total = sum(amount for own_side, amount in self.constants if own_side == side)
        for payment, time, discount in zip(payments, times, curve(times), strict=True):
            amount = self.expected(payment, curve) * (payment.multiple or 1)
            if payment.margin:
                amount += payment.margin * payment.notional * (time - max(years_until(payment.start, self.day), 0))
            total += amount * discount * np.exp(-payment.spread * time)
        return total

    def shares_worth(self, market):
        return sum(number * dict(market.prices)[name] for name, number in self.shares)


def accrued_interest(holding, day, market):
    """The running period's interest, by the share of its days that have passed."""
    book = Book(day, tuple(coupons_of(holding, day, day))).with_fixings(market)
    running = book.payments[-1]
    start = years_until(running.start, day)
    return book.expected(running, market.discount) * -start / (years_until(running.when, day) - start)


def at_spread(holding, payments, spread):
    """A swap's spread is a margin on its floating leg."""
    return [replace(payment, **{"margin" if holding.kind == "swap" else "spread": spread}) for payment in payments]


def fitted_spread(holding, day, market):
    value = holding.market_value
    if value is None and holding.price is not None:
        value = holding.amount * holding.price / 100 + accrued_interest(holding, day, market)
    if value is None:
        return 0.0
    payments = payments_of(holding, day)

    def mispricing(spread):
        alone = Book(day, tuple(at_spread(holding, payments, spread))).with_fixings(market)
        return alone.worth("asset", market.discount) - value

    is_endless = any(payment.every for payment in payments)
    lowest = 1e-6 + np.log(market.discount(LISTED_YEARS + 1) / market.discount(LISTED_YEARS)) if is_endless else -0.5
    return brentq(mispricing, lowest, 1, xtol=1e-15)


def open_book(holdings, day, market, since=None):
    """The holdings at the day's spreads and share prices; with `since`, as they stood on that earlier day."""
    payments = []
    shares = []
    constants = []
    for holding in holdings:
        if holding.call_date and holding.call_date <= day:
            holding = replace(holding, call_date=None)
        if holding.kind == "equity" or holding.curve:
            name = holding.curve or holding.id
            shares.append((name, holding.amount / dict(market.prices)[name]))
        elif holding.kind in ("property", "fund", "other"):
            constants.append((holding.side, holding.amount))
        else:
            spread = fitted_spread(holding, day, market)
            payments += at_spread(holding, payments_of(holding, since or day, day), spread)
    book = Book(since or day, tuple(payments), tuple(shares), tuple(constants))
    return book if since else book.with_fixings(market)
