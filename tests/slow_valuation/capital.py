"""Own funds, the risk margin and the standard formula's requirement."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slow_valuation.book import anniversaries_until
from slow_valuation.rules import REGIME_2027, annual_rates, curve_of, regulatory_curves, shocked_curves


@dataclass(frozen=True)
class Capital:
    """The charges that the firm gives, under the names of the `solvency` settings."""

    equity: float = 0.0
    property: float = 0.0
    spread: float = 0.0
    currency: float = 0.0
    concentration: float = 0.0
    other_risks: float = 0.0
    operational: float = 0.0
    risk_margin_base: float = 0.0
    run_off: tuple = ()


class Figures(NamedTuple):
    assets: float
    liabilities: float
    risk_margin: float

    @property
    def own_funds(self):
        return self.assets - self.liabilities - self.risk_margin


def benefits(book):
    """The times and the amounts of what is paid to policyholders."""
    paid = [payment for payment in book.payments if payment.side == "liability" and payment.amount > 0]
    times = np.array([anniversaries_until(payment.when, book.day) for payment in paid], dtype=float)
    return times, np.array([payment.amount for payment in paid])


def benefits_at_risk(book, basic, years):
    """W(t) for each of the years: the value then of later benefits, those within a year in proportion to their time."""
    times, amounts = benefits(book)
    values = amounts * basic(times)
    return np.array([values @ np.clip(times - year, 0, 1) for year in years]) / basic(years)


def risk_margin(book, basic, rules, capital, first_book=None):
    """`first_book` is the one that `risk_margin_base` was given for, if the plan has moved on since."""
    first_book = first_book or book
    if not capital.risk_margin_base:
        return 0.0
    if capital.run_off:
        pattern = np.array(capital.run_off[book.day.year - first_book.day.year :], dtype=float)
    else:
        years = np.arange(np.ceil(benefits(book)[0].max(initial=0.0)))
        pattern = benefits_at_risk(book, basic, years) / benefits_at_risk(first_book, basic, np.zeros(1))
    total = 0.0
    for year, discount in enumerate(basic(np.arange(1.0, len(pattern) + 1))):
        cost = 0.0475 * max(0.96**year, 0.5) if rules.regime == REGIME_2027 else 0.06
        total += cost * capital.risk_margin_base * pattern[year] * discount
    return total


def own_funds(book, market, rules, capital, first_book=None):
    basic, adjusted = regulatory_curves(market.regulatory_quotes, rules)
    assets = book.worth("asset", market.discount) + book.shares_worth(market)
    return Figures(assets, book.worth("liability", adjusted), risk_margin(book, basic, rules, capital, first_book))


def standard_formula(book, market, rules, direction):
    """Assets and liabilities after a shock. The risk margin is not shocked, and is left out."""
    basic, _ = regulatory_curves(market.regulatory_quotes, rules)
    shocked_basic, shocked_adjusted = shocked_curves(market.regulatory_quotes, rules, direction)

    def market_rates(times):
        return annual_rates(market.discount, times) + annual_rates(shocked_basic, times) - annual_rates(basic, times)

    assets = book.worth("asset", curve_of(market_rates)) + book.shares_worth(market)
    return Figures(assets, book.worth("liability", shocked_adjusted), 0.0)


def requirement(charge, up_binds, rules, capital):
    """Article 164's correlations, in the order interest, equity, property, spread, currency, concentration."""
    a = 0.0 if up_binds else 0.5
    b = a / 2 if rules.regime == REGIME_2027 else a
    correlations = np.array(
        [
            [1, a, a, b, 0.25, 0],
            [a, 1, 0.75, 0.75, 0.25, 0],
            [a, 0.75, 1, 0.5, 0.25, 0],
            [b, 0.75, 0.5, 1, 0.25, 0],
            [0.25, 0.25, 0.25, 0.25, 1, 0],
            [0, 0, 0, 0, 0, 1],
        ]
    )
    charges = [charge, capital.equity, capital.property, capital.spread, capital.currency, capital.concentration]
    market = np.sqrt(charges @ correlations @ charges)
    basic = np.sqrt(market**2 + 2 * 0.25 * market * capital.other_risks + capital.other_risks**2)
    return basic + capital.operational


def solvency(book, market, rules, capital, first_book=None):
    """A row of the table `solvency`."""
    today = own_funds(book, market, rules, capital, first_book)
    unshocked = today.assets - today.liabilities
    up = unshocked - standard_formula(book, market, rules, "up").own_funds
    down = unshocked - standard_formula(book, market, rules, "down").own_funds
    charge = max(up, down, 0.0)
    needed = requirement(charge, up > down, rules, capital)
    return {
        "own_funds": today.own_funds,
        "risk_margin": today.risk_margin,
        "charge": charge,
        "requirement": needed,
        "solvency_ratio": today.own_funds / needed if needed else np.nan,
    }
