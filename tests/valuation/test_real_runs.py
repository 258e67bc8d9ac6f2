"""Runs on real rates against the slow valuation, and the slow valuation against EIOPA."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from slow_valuation import REGIME_2027, Market, Rules
from slow_valuation.examples import awkward_holdings
from slow_valuation.rules import annual_rates, liquid_instruments, regulatory_curves, shocked_curves, smith_wilson
from slow_valuation.runs import Run, assert_agree
from slow_valuation.shock_table import shock_table

DAY = date(2025, 12, 31)
TREASURIES = {"1MO": 1 / 12, "3MO": 0.25, "6MO": 0.5, **{str(years): years for years in (1, 2, 5, 7, 10, 20, 30)}}
ROUNDING = 0.05e-4  # EIOPA publishes five decimals


def euro_swaps(data, longest=50):
    table = pd.read_csv(data.parent / "reference" / "eur-swaps-2025-12-31.csv")
    quotes = {float(tenor[:-1]): float(rate[:-1]) / 100 for tenor, rate in table.to_numpy()}
    tenors = [tenor for tenor in quotes if tenor <= longest]
    return Market.from_par(tenors, [quotes[tenor] for tenor in tenors], 1)


def test_the_borrowed_shock_table_is_the_published_one(data):
    table = pd.read_csv(data.parent / "reference" / "solvency2-2027-shocks.csv") / 100
    for direction in ("up", "down"):
        published = table[[f"s_{direction}_percent", f"b_{direction}_percent"]].T
        np.testing.assert_allclose(shock_table(direction), published, atol=1e-12)


def test_the_slow_curves_are_those_of_eiopa(data):
    """The euro on 31 December 2025: EIOPA's alpha, and the 2027 rules as in its demonstration workbook."""
    swaps = euro_swaps(data)
    assert smith_wilson(liquid_instruments(swaps, Rules()), 0.033, 20)[1] == 0.073632
    rules = Rules(REGIME_2027)
    for curves, percent in [
        (regulatory_curves(swaps, rules), [2.076, 3.235, 3.287]),
        (shocked_curves(swaps, rules, "up"), [5.482, 4.547, 3.682]),
        (shocked_curves(swaps, rules, "down"), [-0.288, 1.353, 2.745]),
    ]:
        np.testing.assert_allclose(100 * annual_rates(curves[0], np.array([1.0, 30, 150])), percent, atol=5e-4)


def treasury_run(data, folder):
    files = [data / "fred" / "daily" / f"DGS{code}.csv" for code in TREASURIES]
    quotes = pd.concat([pd.read_csv(file, index_col=0, na_values=".") for file in files], axis=1).sort_index().dropna()

    def market(day):
        return Market.from_par(list(TREASURIES.values()), list(quotes.loc[:day].iloc[-1] / 100), 2)

    settings = {"market.inputs": [str(file) for file in files], "market.since": date(2020, 1, 1)}
    holdings = awkward_holdings(DAY, shares=False)
    rules = Rules(llp=30, cra=0.0, va=0.002)
    return Run(folder, DAY, holdings, market("2025-12-31"), market("2025-11-30"), rules, settings)


def forward(market, start, end):
    return np.log(market.discount(start) / market.discount(end)) / (end - start)


def ecb_run(data, folder):
    """The workbook holds no quotes beyond 20 years: they follow the market's forwards, at the last liquid basis."""
    file = data / "ecb" / "aaa-spot-daily.csv"
    quotes = pd.read_csv(file, index_col=0).loc[: str(DAY)].iloc[-1] / 100
    tenors = tuple(float(name[:-1]) / (12 if name.endswith("M") else 1) for name in quotes.index)
    market = Market(tenors, tuple(quotes))
    swaps = euro_swaps(data, longest=20)
    basis = forward(swaps, 15, 20) - forward(market, 15, 20)
    later = (25.0, 30.0)
    zeros = tuple((20 * swaps.zeros[-1] + (end - 20) * (forward(market, 20, end) + basis)) / end for end in later)
    swaps = Market(swaps.tenors + later, swaps.zeros + zeros, 1)
    settings = {
        "market.inputs": [str(file), str(data / "eiopa" / "EIOPA_RFR_20251231_Term_Structures.xlsx")],
        "market.quotes": "zero",
        "market.since": date(2020, 1, 1),
        "market.currency": "EUR",
    }
    holdings = awkward_holdings(DAY, shares=False)
    return Run(folder, DAY, holdings, replace(market, swaps=swaps), None, Rules(va=0.0014), settings)


@pytest.fixture(scope="module", params=[treasury_run, ecb_run])
def run(request, data, tmp_path_factory):
    return request.param(data, tmp_path_factory.mktemp("run"))


@pytest.fixture(scope="module")
def tolerance(run):
    """With a workbook, what its rounding would do to the liabilities if every rate were rounded the same way."""
    if not run.market.swaps:
        return {}
    money = abs(run.slow_balance_sheet().loc["liabilities", "change_per_bp"]) * ROUNDING / 1e-4
    today = run.slow_solvency().loc[run.rules.regime]
    return {"money": money, "ratio": money * (1 + abs(today["solvency_ratio"])) / today["requirement"]}


def test_the_balance_sheet(run, tolerance):
    assert_agree(run.valuation_tables["balance_sheet"], "item", run.slow_balance_sheet(), **tolerance)


def test_the_durations(run):
    """A workbook's rounding blurs the quotes behind it; the report shows a tenth of a year."""
    years = 1e-3 if run.market.swaps else 1e-7
    assert_agree(run.valuation_tables["balance_sheet"], "item", run.slow_durations(), ratio=years)


def test_solvency_under_both_regimes(run, tolerance):
    assert_agree(run.solvency_tables["solvency"], "regime", run.slow_solvency(), **tolerance)


def test_the_value_at_risk(run, tolerance):
    assert_agree(run.risk_tables["risk"], "level", run.slow_risk(), **tolerance)


def test_the_value_at_risk_over_ten_days(run, tolerance):
    assert_agree(run.risk_tables_at("10d")["risk"], "level", run.slow_risk("10d"), **tolerance)


def test_the_stresses(run, tolerance):
    assert_agree(run.stress_tables["stresses"], ["method", "scenario"], run.slow_stresses(), **tolerance)


def test_the_plan_and_the_chance_of_a_breach(run, tolerance):
    tables = run.solvency_tables
    assert_agree(tables["projection"], ["measure", "year"], run.slow_projection(), **tolerance)
    assert_agree(tables["breaches"].query("threshold == 'a ratio of 100%'"), "year", run.slow_breaches())


def test_the_change_since_last_month_on_treasuries(data, tmp_path):
    run = treasury_run(data, tmp_path)
    assert_agree(run.movement_tables["movement"], "step", run.slow_movement())
