"""The slow valuation is a yardstick only if it is right: here it meets figures that were worked out elsewhere."""

from dataclasses import fields, replace
from datetime import date

import numpy as np
import pytest
from slow_valuation import REGIME_2027, SMITH_WILSON, Capital, Holding, Market, Rules, open_book, own_funds, solvency
from slow_valuation.factors import spread_factor
from slow_valuation.modules import Typed, market_charge, up_to_the_minimum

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


@pytest.mark.parametrize(
    ("holding_class", "step", "percent"),
    [
        ("corporate", 1, [1.1, 3.3, 7, 8.5, 9.5, 12, 13.5, 16, 53.5]),
        ("corporate", 4, [4.5, 13.5, 28.75, 35, 38.6, 45, 46.5, 49.1, 86.6]),
        ("corporate", 5, [7.5, 22.5, 48, 58.5, 59.5, 62, 63.5, 66, 100]),
        ("corporate", None, [3, 9, 19.25, 23.5, 25.9, 31.9, 35.5, 38, 75.5]),
        ("covered", 0, [0.7, 2.1, 4.75, 6, 7, 9.5, 11, 13.5, 51]),
        ("other-government", 2, [1.1, 3.3, 7, 8.5, 9.4, 11.9, 13.4, 15.9, 53.4]),
    ],
)
def test_the_spread_factors(holding_class, step, percent):
    """As the package solvency2 0.5.0 gives them."""
    found = [100 * spread_factor(holding_class, step, years) for years in (0.5, 3, 7.5, 10, 12, 17, 20, 25, 100)]
    assert found == pytest.approx(percent)


def test_the_market_module():
    """A published example, reproduced with the package solvency2 0.5.0."""
    charges = {"interest": 100, "equity": 100, "property": 50, "spread": 80, "concentration": 20, "currency": 30}
    assert market_charge(charges, True, SMITH_WILSON) == pytest.approx(242.177621)
    assert market_charge(charges, False, SMITH_WILSON) == pytest.approx(285.744641)
    assert market_charge(charges, False, REGIME_2027) == pytest.approx(278.657496)


def test_from_the_market_module_to_the_minimum():
    """The BSCR is solvency2 0.5.0's. Operational risk is 4% of 100 + 16, and a quarter of the SCR binds the MCR."""
    nothing = Typed(*[0.0] * len(fields(Typed)))
    volumes = {"life_premiums": 100, "life_premiums_before": 70, "guaranteed": 820, "discretionary": 30}
    typed = replace(nothing, default=8, life=40, capital_at_risk=500, absorption=35.019017, **volumes)
    found = up_to_the_minimum(137.502159, typed, best_estimate=850)
    expected = {"bscr": 155.019017, "operational": 4.64, "absorption": -30, "scr": 129.659017, "mcr": 32.414754}
    assert {module: found[module] for module in expected} == pytest.approx(expected)
