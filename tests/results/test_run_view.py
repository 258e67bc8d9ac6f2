"""Figures are found by key, and so do not depend on the order of rows. Expected values are worked by hand."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from curvecast.errors import InputError
from curvecast.report import headline, markdown_summaries, run_report, stage_phrases
from curvecast.results import MissingResultError, RunView, Shock, Step, Threshold, key_figures, main_figures
from curvecast.store import list_runs

(FIRST_RELEASE,) = list_runs(Path(__file__).parents[1] / "store/format-1")


def view(facts=None, **tables):
    facts = {"regime": "solvency2-2027", "headline_model": "own"} | (facts or {})
    frames = {name: pd.DataFrame(columns) for name, columns in tables.items()}
    return RunView({"run": pd.DataFrame({"item": list(facts), "value": list(facts.values())}), **frames})


def test_reversed_tables_give_the_same_figures_and_summary():
    tables = FIRST_RELEASE.tables
    backwards = tables | {name: tables[name].iloc[::-1] for name in tables if name != "findings"}

    def summary(tables):
        return re.search("<h2>Summary</h2>.*?</section>", run_report(tables, {}), re.DOTALL)[0]

    assert summary(backwards) == summary(tables)
    assert key_figures(RunView(backwards)) == key_figures(RunView(tables))
    assert main_figures(RunView(backwards)) == main_figures(RunView(tables))


def test_the_first_releases_tables_give_its_headline():
    stored = FIRST_RELEASE.file("report.html").decode()
    figures = headline(FIRST_RELEASE.tables)
    assert len(figures) == 5
    for figure in figures:
        assert f"<span>{figure.label}</span><strong>{figure.value}</strong>" in stored
    assert markdown_summaries(FIRST_RELEASE.tables).keys() == {"quality-findings", "scoreboard", "headline-figures"}


def test_a_row_is_found_by_its_keys():
    thresholds = ["a ratio of 100%", "a ratio of 100%", "the minimum requirement"]
    results = view(breaches={"threshold": thresholds, "year": [2, 1, 2], "by_year_end_share": [0.3, 0.2, 0.1]})
    assert results.breaches.at(Threshold.SCR, year=results.breaches.plan_years)["by_year_end_share"] == 0.3
    with pytest.raises(MissingResultError, match="breaches: no rows have threshold the minimum requirement, year 1"):
        results.breaches.at(Threshold.MCR, year=1)
    with pytest.raises(TypeError, match="Give each of its keys once: threshold, year"):
        results.breaches.at(Threshold.SCR)
    with pytest.raises(MissingResultError, match=r"no table risk\. It has: run, breaches"):
        results.risk.horizons("own")


@pytest.mark.parametrize(
    ("up", "down", "shock", "charge"),
    [(5.0, 7.0, Shock.DOWN, 7), (5.0, -7.0, Shock.UP, 5), (-1.0, -2.0, Shock.NONE, 0), (0.0, 0.0, Shock.NONE, 0)],
)
def test_the_shock_that_loses_most_binds(up, down, shock, charge):
    rows = {"regime": "smith-wilson", "shock": ["down", "up", "none"], "loss": [down, up, 0.0]}
    formula = view(standard_formula=rows).standard_formula
    assert formula.binding_shock("smith-wilson") == shock
    assert formula.charge("smith-wilson") == charge


def test_the_firms_loss_is_set_against_the_charge_in_force():
    solvency = {"regime": ["smith-wilson", "solvency2-2027"], "own_funds": [100.0, 80.0], "charge": [10.0, 20.0]}
    risk = {
        "model": ["rival", "own", "own"],
        "horizon": ["1y", "10d", "1y"],
        "level": 0.995,
        "interest_value_at_risk": [99.0, 3.0, 30.0],
    }
    results = view(solvency=solvency, risk=risk)
    assert results.charge_multiple == 1.5
    assert results.charge_understates_risk
    assert results.share_of_own_funds(20) == 0.25
    assert results.solvency.effect_of_2027_rules("own_funds") == -20
    assert view({"regime": "smith-wilson"}, solvency=solvency, risk=risk).charge_multiple == 3
    assert view(solvency=solvency | {"charge": 0.0}, risk=risk).charge_multiple is None
    assert view(solvency=solvency | {"own_funds": -1.0}).share_of_own_funds(20) is None


@pytest.mark.parametrize(("time", "this_month", "cause"), [(5.0, 101.0, Step.TIME), (3.0, 99.0, Step.CURVE)])
def test_the_main_cause_goes_the_way_that_own_funds_went(time, this_month, cause):
    steps = ["last month", "time", "curve", "portfolio", "this month"]
    movement = view(movement={"step": steps, "own_funds": [100.0, time, -6.0, 2.0, this_month]}).movement
    assert movement.change("own_funds") == this_month - 100
    assert movement.main_cause == cause


def test_the_worst_stress_is_no_reverse_one_and_has_figures():
    rows = {"rank": [3, 1, 4, 2], "method": ["pca", "reverse", "own", "basel"], "loss": [1.0, 9.0, np.nan, 5.0]}
    stresses = view(stresses=rows).stresses.with_a_computed_loss()
    assert len(stresses.rows) == 2
    assert stresses.worst["method"] == "basel"


def test_shares_beyond_the_shocks_are_of_all_tenors_outcomes():
    rows = {"regime": "smith-wilson", "tenor": [1.0, 30.0], "origins": [150, 50], "below": [4, 6], "above": [1, 0]}
    (shares,) = view(shock_record=rows).shock_record.shares_beyond().to_dict("records")
    assert shares == {"regime": "smith-wilson", "months": 150, "below": 0.05, "above": 0.005}


def test_a_stages_log_names_the_rules_of_each_ratio():
    solvency = pd.DataFrame({"regime": ["solvency2-2027"], "own_funds": [1234.0], "solvency_ratio": [1.5]})
    assert stage_phrases({"solvency": solvency}) == ["own funds 1,234, solvency ratio 150% under the 2027 rules"]


def test_a_stored_run_lists_its_tables_when_a_name_is_unknown():
    with pytest.raises(InputError, match=r"it has no table 'solvancy'\. Choose from: balance_sheet, .*, solvency, "):
        FIRST_RELEASE.table("solvancy")
    assert repr(FIRST_RELEASE) == "<StoredRun orsa at 2006-12-31, 40 tables>"
