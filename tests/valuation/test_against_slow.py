"""Every figure of the summary, for an awkward balance sheet, against the slow valuation."""

from dataclasses import replace
from datetime import date

import pytest
from slow_valuation.examples import CAPITAL, SHAPES, a_month_earlier, awkward_holdings, further_holdings, shaped
from slow_valuation.runs import assert_agree, invented_run

DAY = date(2026, 3, 31)
EVERY_KIND = awkward_holdings(DAY) + further_holdings(DAY)
CASES = {
    "negative zero rates, new rules within the plan": {"day": date(2025, 8, 31), "rates": shaped(*SHAPES["negative"])},
    "swaps in the first month of the new rules": {
        "day": date(2027, 1, 31),
        "rates": shaped(*SHAPES["rising"]),
        "frequency": 1,
        "capital": replace(CAPITAL, run_off=(1.0, 0.9, 0.7, 0.65, 0.4, 0.1)),
        "previous": awkward_holdings(date(2026, 12, 31))[1:],
    },
    "every kind and column": {"day": DAY, "rates": shaped(*SHAPES["rising"]), "holdings": EVERY_KIND},
}


@pytest.fixture(scope="module", params=CASES)
def run(request, tmp_path_factory):
    return invented_run(tmp_path_factory.mktemp("run"), **CASES[request.param])


def test_the_balance_sheet_and_its_sensitivities(run):
    assert_agree(run.valuation_tables["balance_sheet"], "item", run.slow_balance_sheet())


def test_the_durations(run):
    assert_agree(run.valuation_tables["balance_sheet"], "item", run.slow_durations(), ratio=1e-7)


def test_the_shocks_of_both_regimes(run):
    assert_agree(run.valuation_tables["standard_formula"], ["regime", "shock"], run.slow_standard_formula())


def test_solvency_under_both_regimes(run):
    assert_agree(run.solvency_tables["solvency"], "regime", run.slow_solvency())


def test_the_value_at_risk(run):
    assert_agree(run.risk_tables["risk"], "level", run.slow_risk())


def test_the_value_at_risk_over_a_month(run):
    assert_agree(run.risk_tables_at("1m")["risk"], "level", run.slow_risk("1m"))


def test_the_stresses(run):
    assert_agree(run.stress_tables["stresses"], ["method", "scenario"], run.slow_stresses())


def test_the_plan(run):
    assert_agree(run.solvency_tables["projection"], ["measure", "year"], run.slow_projection())


def test_the_chance_of_a_breach(run):
    assert_agree(run.solvency_tables["breaches"].query("threshold == 'a ratio of 100%'"), "year", run.slow_breaches())


def test_the_change_since_last_month(run):
    assert_agree(run.movement_tables["movement"], "step", run.slow_movement())


def test_the_change_from_last_months_prices_and_fixings(tmp_path):
    holdings = [holding for holding in EVERY_KIND if holding.side == "liability" or holding.kind == "equity"]
    holdings += [holding for holding in further_holdings(DAY) if holding not in holdings]
    previous = a_month_earlier(holdings, DAY)
    run = invented_run(tmp_path, DAY, shaped(*SHAPES["inverted"]), holdings=holdings, previous=previous)
    assert_agree(run.movement_tables["movement"], "step", run.slow_movement())
