"""The business plan from a configuration's files to its tables, findings and report."""

import pandas as pd
import pytest
from helpers import write_config

from curvecast.errors import InputError
from curvecast.orsa import configure, load_inputs, run_tables
from curvecast.orsa._results import Results
from curvecast.orsa.stages import STAGES, run_stages
from curvecast.report import run_report

BOOK = """id,side,kind,maturity,amount,coupon,market_value,class,rating
g,asset,bond,12,600,4%,,eea-government,AA
c,asset,bond,6,300,5%,280,corporate,BBB
s,asset,equity,,60,,,type-1,
l,liability,cashflow,14,1200,,,,
"""
SHOCKS = {"stress.shocks": {"fall": {"10Y": "-2%"}}, "stress.scenarios": {"crash": {"equity": "-50%", "year": 1}}}


def configured(folder, plan, **overrides):
    (folder / "book.csv").write_text(BOOK)
    (folder / "new.csv").write_text(
        "id,side,kind,maturity,amount\np,liability,cashflow,0,-50\nb,liability,cashflow,9,70\n"
    )
    file = write_config(folder, "portfolio: book.csv\n")
    file.write_text(file.read_text().replace("years: 2}", f"years: 2, plan: {plan}}}"))
    return configure(file, overrides)


def projected(config):
    stage = next(stage for stage in STAGES if stage.name == "project")
    return Results.join(run_stages([stage], load_inputs(config)))


def test_a_run_shows_the_central_and_stressed_plans(tmp_path):
    plan = "{new_business: {portfolio: new.csv}, dividends: {amounts: 5}, stresses: {fall: 2}}"
    tables = run_tables(load_inputs(configured(tmp_path, plan, **SHOCKS)))
    assert tables["inputs"]["role"].tolist().count("new_business") == 1
    own_funds = tables["plan"].pivot(index="year", columns="plan", values="own_funds")
    assert own_funds.loc[0].tolist() == pytest.approx([tables["solvency"]["own_funds"][0]] * 3)
    assert own_funds.loc[1, "fall"] == own_funds.loc[1, "central"]
    assert own_funds.loc[2, "fall"] < own_funds.loc[2, "central"]
    assert tables["plan_change"].set_index(["plan", "year"]).loc[("crash", 1), "stress"] == pytest.approx(-30)
    assert set(tables["plan_breaches"]["plan"]) == {"crash", "fall"}
    report = run_report(tables, {})
    assert "With “fall” in year 2" in report and "would take the ratio below 100%" in report


def test_new_business_from_a_file_is_that_which_is_typed(tmp_path):
    from_file = projected(configured(tmp_path, "{new_business: {portfolio: new.csv}}"))
    typed = projected(configured(tmp_path, "{new_business: {single_premium: 50, benefits: {9Y: 70}}}"))
    for name in ("plan", "plan_liquidity", "projection"):
        pd.testing.assert_frame_equal(from_file.tables[name], typed.tables[name])


def test_what_the_plan_leaves_out_is_a_finding(tmp_path):
    def places(plan):
        return {finding.place for finding in projected(configured(tmp_path, plan)).findings}

    left_out = {"solvency.plan.defaults", "solvency.plan.yields"}
    assert left_out <= places("{defaults: {by_rating: {A: 5bp}}}")
    assert not left_out & places("{defaults: {by_rating: {BBB: 20bp}}, yields: {equity: 0}}")


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ("{stresses: {boom: 1}}", "no stress has that name. Choose from crash, fall"),
        ("{new_business: {portfolio: book.csv}}", "position g: it is no cash flow among the liabilities"),
        ("{mix: [{share: 1, kind: property, follows: offices}]}", "no file holds prices named 'offices'"),
    ],
)
def test_a_faulty_plan_stops_the_run_as_it_is_read(tmp_path, plan, message):
    with pytest.raises(InputError, match=message):
        load_inputs(configured(tmp_path, plan, **SHOCKS))
