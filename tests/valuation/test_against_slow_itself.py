"""The slow valuation is a yardstick only if it is right: here it meets figures that were worked out elsewhere."""

from datetime import date

import numpy as np
import pytest
from slow_valuation import REGIME_2027, Capital, Holding, Market, Rules, open_book, own_funds, solvency

TENORS = (1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 12.0, 15.0, 20.0, 25.0, 30.0)
MARKET = Market(TENORS, (0.021, 0.022, 0.0232, 0.0253, 0.027, 0.029, 0.03, 0.0311, 0.0317, 0.032, 0.032))
DAY = date(2025, 12, 31)


def test_a_floater_without_a_margin_is_worth_par_and_risks_only_its_running_period():
    """It is a one-year zero bond, and the up shock is 70% of the one-year rate after the credit risk adjustment."""
    book = open_book([Holding("floater", "asset", "frn", 10.0, 1e9)], DAY, MARKET)
    figures = solvency(book, MARKET, Rules(), Capital())
    growth = np.exp(0.021)
    assert figures["own_funds"] == pytest.approx(1e9)
    assert figures["charge"] == pytest.approx(1e9 * (1 - growth / (growth + 0.7 * (growth - 1.001))))


def test_a_swap_at_the_par_rate_is_worth_nothing():
    market = Market.from_par((1.0, 5.0, 10.0), (0.02, 0.025, 0.03), 1)
    book = open_book([Holding("swap", "asset", "swap", 10.0, 1e9, 0.03)], DAY, market)
    assert book.worth("asset", market.discount) == pytest.approx(0, abs=1e-3)


def test_the_risk_margin_of_one_benefit_on_a_flat_curve():
    """The requirement grows with the benefit's value, so each year's cost is worth the same today."""
    flat = Market(TENORS, (np.log(1.034),) * len(TENORS))
    book = open_book([Holding("benefit", "liability", "cashflow", 8.0, 1e9)], DAY, flat)
    capital = Capital(risk_margin_base=1e8)
    assert own_funds(book, flat, Rules(), capital).risk_margin == pytest.approx(8 * 0.06 * 1e8 / 1.033)
    weights = (1 - 0.96**8) / 0.04
    assert own_funds(book, flat, Rules(REGIME_2027), capital).risk_margin == pytest.approx(weights * 4.75e6 / 1.033)
