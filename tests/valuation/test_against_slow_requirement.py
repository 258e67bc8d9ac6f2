"""The whole requirement of an awkward insurer in two currencies, against the slow valuation."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from slow_valuation import REGIME_2027, SMITH_WILSON
from slow_valuation.awkward_insurer import SLOW_STRESSES
from slow_valuation.examples import SHAPES, shaped
from slow_valuation.runs import assert_agree
from slow_valuation.whole_runs import WholeRun

CASES = {
    "negative rates, new rules within the plan": (date(2025, 8, 31), shaped(*SHAPES["negative"])),
    "the first month of the new rules": (date(2027, 1, 31), shaped(*SHAPES["rising"])),
}
MODULES = [
    *("interest", "spread", "equity", "property", "currency", "concentration", "market"),
    *("default", "life", "health", "bscr", "operational", "absorption", "scr", "mcr"),
]
PLANS = {"central": None, "crisis": "crisis", "inflation": "inflation"}


@pytest.fixture(scope="module", params=CASES)
def run(request, tmp_path_factory):
    return WholeRun(tmp_path_factory.mktemp("run"), *CASES[request.param])


def charges(rows):
    """From slow figures, a row for each case, to a row for each case and module."""
    return rows[MODULES].stack().to_frame("charge")


def position(rows):
    named = rows.rename(columns={"scr": "requirement", "mcr": "minimum"})
    return named.assign(solvency_ratio=rows["own_funds"] / rows["scr"])


def test_every_module_under_both_regimes(run):
    regimes = (SMITH_WILSON, REGIME_2027)
    slow = pd.DataFrame({regime: run.slow_solvency(run.world.under(regime)) for regime in regimes}).T
    assert (slow[MODULES].abs() > 1e6).all(axis=None), "a module without a charge would not be tested"
    assert_agree(run.position_tables["capital"], ["regime", "module"], charges(slow))
    columns = ["own_funds", "risk_margin", "requirement", "solvency_ratio"]
    assert_agree(run.position_tables["solvency"], "regime", position(slow)[columns])


def test_combined_stresses(run):
    slow = pd.DataFrame({name: run.slow_solvency(strike(run.world)) for name, strike in SLOW_STRESSES.items()}).T
    assert_agree(run.stress_tables["stress_capital"], ["scenario", "module"], charges(slow))
    assert_agree(
        run.stress_tables["stresses"], "scenario", position(slow)[["own_funds", "requirement", "solvency_ratio"]]
    )


@pytest.mark.parametrize("plan", PLANS)
def test_each_year_of_the_plan(run, plan):
    slow = run.slow_plan(run.central_worlds(), PLANS[plan])
    tables = {name: run.solvency_tables[name].query(f"plan == '{plan}'") for name in ("plan", "plan_capital")}
    assert_agree(tables["plan_capital"], ["year", "module"], charges(slow))
    columns = ["own_funds", "risk_margin", "requirement", "minimum", "solvency_ratio", "dividend"]
    assert_agree(tables["plan"], "year", position(slow)[columns])


def test_the_plan_on_simulated_paths(tmp_path):
    run = WholeRun(tmp_path, date(2026, 6, 30), shaped(*SHAPES["inverted"]), years=2)
    paths = position(pd.concat([run.slow_plan(worlds) for worlds in run.simulated_worlds()]))
    levels = [0.005, 0.05, 0.5, 0.95, 0.995]
    quantiles = {
        (measure, year): np.quantile(rows[measure], levels, method="inverted_cdf")
        for year, rows in paths.groupby(level=0)
        for measure in ("own_funds", "risk_margin", "requirement", "solvency_ratio")
    }
    slow = pd.DataFrame(quantiles, [f"q{level}" for level in levels]).T
    assert_agree(run.solvency_tables["projection"], ["measure", "year"], slow)
