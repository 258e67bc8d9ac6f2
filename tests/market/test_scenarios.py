"""Markets and scenarios go by names, and never by order. Flat curves, so that values can be worked by hand."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from curvecast.curves import Quotes, bootstrap
from curvecast.errors import InputError
from curvecast.market import CurveMove, History, MarketState, RiskFactor, Scenario
from curvecast.regulation import Parameters, rulebook
from curvecast.sources import read_portfolio
from curvecast.valuation import BalanceSheet

TENORS = np.array([1.0, 10.0])
RISE = CurveMove(np.ones(1), np.array([[0.01]]))
BOOK = pd.DataFrame(
    [("ois", "cashflow", 5, ""), ("ibor", "cashflow", 5, "ibor"), ("DAX", "equity", None, "")],
    columns=["id", "kind", "maturity", "curve"],
).assign(side="asset", amount=100)
FACTORS = [
    RiskFactor("ibor 1Y", "rate", "ibor", 1.0),
    RiskFactor("ois 1Y", "rate", "ois", 1.0),
    RiskFactor("DAX", "price"),
]
HISTORY = History.from_frame(
    pd.DataFrame([[0.03, 0.02, 9000]], pd.to_datetime(["2025-12-31"])), FACTORS, discount="ois"
)


@pytest.fixture(params=[("ois", "ibor"), ("ibor", "ois")])
def sheet(request):
    rates = {"ois": 0.02, "ibor": 0.03}
    quotes = {name: Quotes.of(TENORS, np.full(2, rates[name]), "zero", "continuous") for name in request.param}
    rules = rulebook("smith-wilson")
    regime = rules.calibrate(quotes["ois"], Parameters(0.033))
    curves = {name: bootstrap(own) for name, own in quotes.items()}
    market = MarketState(curves, quotes["ois"], regime, "ois", discount="ois", rulebook=rules)
    return BalanceSheet(read_portfolio(BOOK)[0], date(2025, 12, 31), market)


def worth(ois=0.02, ibor=0.03, shares=100):
    return pytest.approx(100 * np.exp(-5 * ois) + 100 * np.exp(-5 * ibor) + shares)


def test_a_scenario_moves_what_it_names_and_nothing_else(sheet):
    assert sheet.values().assets == worth()
    assert sheet.after(Scenario({"ibor": RISE})).assets[0] == worth(ibor=0.04)
    assert sheet.after(Scenario(prices={"DAX": np.array([0.6])})).assets[0] == worth(shares=60)
    assert sheet.after(Scenario.of_all_curves(*RISE)).assets[0] == worth(0.03, 0.04)
    assert sheet.after(Scenario.of_factors(HISTORY, {"ois 1Y": 0.01, "DAX": -0.4})).assets[0] == worth(0.03, shares=60)


def test_a_curve_without_a_history_follows_the_one_that_discounts(sheet):
    assert HISTORY.discount_curve == "ois"
    assert sheet.under(HISTORY.select(np.array([1])), np.array([[0.025]])).assets[0] == worth(0.025, 0.035)


def test_an_unknown_name_is_an_error(sheet):
    with pytest.raises(InputError, match=r"there is no curve 'ibro'\. Choose from"):
        sheet.after(Scenario({"ibro": RISE}))
    with pytest.raises(InputError, match="there is no curve 'ibro'"):
        sheet.basis.moved({"ibro": RISE})
    with pytest.raises(InputError, match=r"there is no price 'dax'\. Choose from DAX"):
        sheet.after(Scenario(prices={"dax": np.ones(1)}))
    with pytest.raises(InputError, match="there is no risk factor '1Y'"):
        Scenario.of_factors(HISTORY, {"1Y": 0.01})
    with pytest.raises(InputError, match="discount: there is no curve 'sonia'"):
        replace(sheet.market, discount="sonia")
