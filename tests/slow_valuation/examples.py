"""An invented market, and a balance sheet that is awkward on purpose."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

from slow_valuation.book import PERPETUAL, Holding, add_months
from slow_valuation.capital import Capital

TENORS = (0.5, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 12.0, 15.0, 20.0, 25.0, 30.0)
SHAPES = {  # the short rate and the long one
    "negative": (-0.008, 0.002),
    "inverted": (0.045, 0.02),
    "near the UFR": (0.0334, 0.0336),
    "rising": (0.015, 0.036),
}
CAPITAL = Capital(
    equity=30e6,
    property=8e6,
    spread=21e6,
    currency=4e6,
    concentration=3e6,
    other_risks=55e6,
    operational=6e6,
    risk_margin_base=60e6,
)


def shaped(short, long):
    return long + (short - long) * np.exp(-np.array(TENORS) / 6)


def month_ends(day, rates, months=48):
    """Rates by month end and tenor, which wander to the given ones on the day; and the prices of one share."""
    random = np.random.default_rng(1)
    steps = np.array([shaped(*random.normal(0, 0.0018, 2)) for _ in range(months)])
    walk = np.cumsum(steps + random.normal(0, 0.00005, steps.shape), axis=0)
    days = pd.Index([add_months(day, month) for month in range(1 - months, 1)], name="date")
    prices = 80 * np.exp(np.cumsum(random.normal(0, 0.04, months)))
    table = pd.DataFrame(rates + walk - walk[-1], days, [f"{tenor:g}Y" for tenor in TENORS])
    return table, pd.DataFrame({"ACME": prices}, days)


def awkward_holdings(day, shares=True):
    """One coupon fell due in the last month; premiums and benefits fall on the same days."""
    year = day.year
    holdings = [
        Holding("cash", "asset", "cashflow", 0.0, 90e6),
        Holding("short", "asset", "bond", 1.3, 70e6, 0.02, 2),
        Holding("just paid", "asset", "bond", add_months(day.replace(day=4), 84), 210e6, 0.04, 1, 205e6),
        Holding("paid today", "asset", "bond", add_months(day, 144), 160e6, 0.025, 2),
        Holding("month ends", "asset", "bond", date(year + 18, 2, 28), 180e6, 0.03, 4, 171e6),
        Holding("long", "asset", "bond", 34.5, 130e6, 0.035, 1, 140e6),
        Holding("floater", "asset", "frn", date(year + 6, 5, 20), 100e6, 0.006, 2, 99e6),
        Holding("yearly floater", "asset", "frn", 5.0, 60e6),
        Holding("receiver", "asset", "swap", date(year + 22, 9, 10), 120e6, 0.024, 1),
        Holding("payer", "asset", "swap", 4.25, -50e6, 0.02, 2),
        Holding("surrender", "liability", "cashflow", day + timedelta(45), 25e6),
        Holding("endowments", "liability", "cashflow", add_months(day, 24), 60e6),
        Holding("late annuities", "liability", "cashflow", 71.4, 45e6),
    ]
    for ahead in range(1, 56, 3):
        benefit = 165e6 * 0.965**ahead
        holdings.append(Holding(f"benefit {ahead}", "liability", "cashflow", date(year + ahead, 7, 11), benefit))
    for ahead in range(1, 14, 3):
        holdings.append(Holding(f"premium {ahead}", "liability", "cashflow", date(year + ahead, 7, 11), -28e6))
    if shares:
        holdings.append(Holding("ACME", "asset", "equity", None, 75e6))
    return holdings


def further_holdings(day):
    """The other kinds and columns. One floater was fixed during the last month, and two calls fall within the plan."""
    year = day.year
    last_reset = day.replace(day=10)
    return [
        Holding("bank", "asset", "cash", None, 35e6),
        Holding("overdraft", "liability", "cash", None, 6e6),
        Holding("head office", "asset", "property", None, 45e6),
        Holding("tracker", "asset", "fund", None, 30e6, curve="ACME"),
        Holding("receivables", "asset", "other", None, 9e6),
        Holding("payables", "liability", "other", None, 14e6),
        Holding("priced", "asset", "bond", date(year + 9, 11, 3), 80e6, 0.045, 2, price=103.2),
        Holding("priced in years", "asset", "bond", 6.3, 40e6, 0.01, 1, price=91.0),
        Holding(
            "par call", "asset", "bond", date(year + 2, 6, 15), 50e6, 0.05, 1, 52e6, call_date=date(year + 2, 3, 1)
        ),
        Holding("not called", "asset", "bond", date(year + 7, 4, 1), 30e6, 0.02, call_date=date(year - 1, 4, 1)),
        Holding("hybrid", "asset", "bond", PERPETUAL, 25e6, 0.055, 2, price=99.0, call_date=date(year + 1, 10, 20)),
        Holding("consol", "asset", "bond", PERPETUAL, 40e6, 0.025, 1, 37e6),
        Holding("just fixed", "asset", "frn", add_months(last_reset, 48), 70e6, 0.008, 4, price=100.4, fixing=0.031),
        Holding("marked", "asset", "swap", add_months(last_reset, 141), 90e6, 0.03, 1, 0.0, fixing=0.012),
        Holding("marked payer", "asset", "swap", 2.6, -60e6, 0.028, 2, -0.9e6),
    ]


def a_month_earlier(holdings, day):
    """At other prices and fixings, and with a bond that has been called since."""
    earlier = [
        replace(holding, price=holding.price and holding.price - 0.7, fixing=holding.fixing and holding.fixing + 0.004)
        for holding in holdings
    ]
    called = Holding("called", "asset", "bond", date(day.year + 5, 2, 2), 20e6, 0.06, call_date=day.replace(day=17))
    return [*earlier, called]
