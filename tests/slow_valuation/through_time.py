"""The business plan in run-off, and the steps from last month to this."""

from dataclasses import replace
from datetime import date

from slow_valuation.book import Payment, add_months, anniversaries_until, open_book, years_until
from slow_valuation.capital import solvency
from slow_valuation.rules import regime_on


def a_year_older(when):
    return round(when - 1, 12) if isinstance(when, int | float) else when


def fixed_during_the_year(payment, day, opening, closing):
    """A period that began in the year to `day` gets its forward rate, and its start's share of the year's surprise."""
    if not payment.notional or payment.fixing is not None or years_until(payment.start, day) > 0:
        return payment
    start = years_until(payment.start, day)
    length = years_until(payment.when, day) - start
    weight = max(1 + start, 0)
    forward = opening.discount(weight) / opening.discount(weight + length)
    surprise = opening.discount(1 + length) / opening.discount(1.0) / closing.discount(length)
    return replace(payment, fixing=forward * surprise**weight - 1)


def next_year_end(book, opening, closing, reinvestment):
    """The book a year on, given the markets at the year's start and end."""
    day = add_months(book.day, 12)
    cash = 0.0
    payments = []
    for payment in book.payments:
        if anniversaries_until(payment.when, book.day) <= 1:
            sign = 1 if payment.side == "asset" else -1
            year_end = years_until(day, book.day) if isinstance(payment.when, date) else 1.0
            interest = opening.discount(years_until(payment.when, book.day)) / opening.discount(year_end)
            cash += sign * book.expected(payment, opening.discount) * interest
        else:
            older = replace(payment, when=a_year_older(payment.when), start=a_year_older(payment.start))
            payments.append(fixed_during_the_year(older, day, opening, closing))
    payments.append(Payment("reinvested", "asset", reinvestment, cash / closing.discount(reinvestment)))
    return replace(book, day=day, payments=tuple(payments))


def plan(first_book, markets, rules, capital, reinvestment=1):
    """The solvency at each year end of one path. `markets` begins with today's."""
    rows = []
    book = first_book
    for year in range(1, len(markets)):
        book = next_year_end(book, markets[year - 1], markets[year], reinvestment)
        rows.append(solvency(book, markets[year], replace(rules, regime=regime_on(book.day)), capital, first_book))
    return rows


def is_paid_by(payment, day):
    """Maturities in years do not age within a month."""
    return isinstance(payment.when, date) and payment.when <= day


def cash_received(book, day, market):
    cash = 0.0
    for payment in book.payments:
        if is_paid_by(payment, day):
            cash += (1 if payment.side == "asset" else -1) * book.expected(payment, market.discount)
    return cash


def with_cash(book, amount):
    return replace(book, payments=(*book.payments, Payment("cash", "asset", 0.0, amount)))


def on_todays_terms(payment, todays):
    if todays is None:
        return payment
    return replace(payment, spread=todays.spread, margin=todays.margin, given_fixing=todays.given_fixing)


def month_steps(holdings, days, markets, rules, previous=None):
    """The book, market and rules after each step, up to `portfolio`. Pairs are last month and this."""
    last_day, day = days
    last_market, market = markets
    last_rules, new_rules = rules
    if previous:
        unfixed = open_book(previous, last_day, last_market, since=last_day)
    else:
        unfixed = open_book(holdings, day, market, since=last_day)
    received = cash_received(unfixed.with_fixings(last_market), day, last_market)
    if not previous:
        unfixed = with_cash(unfixed, -received)
    last_book = unfixed.with_fixings(last_market)
    remaining = tuple(payment for payment in unfixed.payments if not is_paid_by(payment, day))
    aged = with_cash(replace(unfixed, day=day, payments=remaining), received)
    book = open_book(holdings, day, market)
    terms = {(holding.id, holding.maturity) for holding in previous or holdings}
    kept = {holding.id for holding in holdings if (holding.id, holding.maturity) in terms}
    todays = {(payment.id, payment.when): payment for payment in book.payments if payment.id in kept}
    repriced = tuple(on_todays_terms(payment, todays.get((payment.id, payment.when))) for payment in aged.payments)
    return {
        "last month": (last_book, last_market, last_rules),
        "rules": (last_book, last_market, new_rules),
        "time": (aged.with_fixings(last_market), last_market, new_rules),
        "curve": (aged.with_fixings(market), replace(market, prices=last_market.prices), new_rules),
        "other markets": (replace(aged, payments=repriced).with_fixings(market), market, new_rules),
        "portfolio": (book, market, new_rules),
    }
