"""The board's two pages say what the tables hold. Expected figures and words are worked by hand."""

import html
import re

import numpy as np
import pandas as pd
import pytest
from board_cases import at_ratio, board_text, crowded, with_facts, with_warnings, without

from curvecast.report import run_report
from curvecast.report._summaries import headline_text
from curvecast.report.board._decisions import decisions
from curvecast.report.sections._stress_wording import StressWording
from curvecast.results import Limits, RunView


def leads(tables):
    """Of the points on the ratio's levels, which are those that these tests alter."""
    points = decisions(RunView(with_warnings(with_facts(tables, requirement_lacks=""))))
    return [point.lead for point in points if "understate" not in point.lead]


@pytest.mark.parametrize(
    ("ratio", "verdict"),
    [
        (20.0, "is 2,000%. Own funds are EUR 186.0 million above the firm's limit of 140%."),
        (1.2, "is 120%. Own funds are EUR 2.0 million short of the firm's limit of 140%."),
        (1.398, "is 139.8%. Own funds are EUR 20,000 short of the firm's limit of 140%."),
        (0.7, "is 70%. Own funds are EUR 3.0 million short of the required 100%."),
        (-0.5, "is -50%. Own funds are EUR 15.0 million short of the required 100%. They do not cover the minimum"),
    ],
)
def test_the_verdict_sets_the_ratio_against_its_limits(tables, ratio, verdict):
    assert f"The solvency ratio {verdict}" in board_text(at_ratio(tables, ratio))


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ({"ratio": 1.4}, []),
        (
            {"ratio": 1.2},
            ["The ratio is below the firm's limit of 140%.", "The plan is below the firm's limit of 140%."],
        ),
        ({"ratio": 2.0, "in_2027": 1.3}, ["The 2027 rules would give 130%."]),
        (
            {"ratio": 0.3, "later": 2.0},
            ["The minimum capital requirement is breached.", "The ratio is below the required 100%."],
        ),
    ],
)
def test_decisions_follow_from_the_ratios(tables, case, expected):
    assert leads(at_ratio(tables, **case)) == expected


def test_decisions_name_the_stresses_and_the_plan_that_breach(tables):
    altered = at_ratio(tables, 2.0)
    stresses = altered["stresses"]
    plan = altered["plan"]
    stresses.loc[stresses["method"] == "combined", "solvency_ratio"] = 0.9
    stresses.loc[stresses["method"] == "reverse", "solvency_ratio"] = 0.5  # it was asked to, and so does not count
    plan.loc[(plan["plan"] == "crisis") & (plan["year"] == 2), "solvency_ratio"] = 0.95
    assert leads(altered) == [
        "With “crisis”, the plan is below the required 100%.",
        f"1 of {(stresses['method'] != 'reverse').sum()} stresses takes the ratio below the required 100%.",
    ]
    text = board_text(altered)
    assert "The ratio is 95% in year 2." in text and "Lowest after a stress 90%" in text


def test_a_stress_below_100_percent_does_not_hide_those_below_the_firms_limit(tables):
    altered = at_ratio(tables, 2.0)
    stresses = altered["stresses"]
    stresses.loc[stresses["method"] == "combined", "solvency_ratio"] = 0.9
    assert "The lowest is 90%. Accept" in board_text(altered)
    stresses.loc[stresses.index[stresses["method"] == "basel"][:2], "solvency_ratio"] = 1.2
    assert "The lowest is 90%. In all, 3 leave it below the firm's limit of 140%." in board_text(altered)


@pytest.mark.parametrize(
    ("beside_the_risks", "words"),
    [
        (-5e6, "absorb 5.0, which comes off the sum of the risks."),
        (-3e6, "absorb 5.0: 3.0 comes off the bars' sum, and they allow for the rest."),
        (0.0, "absorb 5.0, which the bars already allow for."),
    ],
)
def test_the_board_sees_the_whole_loss_absorption(tables, beside_the_risks, words):
    modules = tables["capital_by_module"].copy()
    modules.loc[modules["module"] == "absorption", ["charge", "contribution"]] = [-5e6, beside_the_risks]
    assert words in board_text({**tables, "capital_by_module": modules})


def test_a_ratio_just_under_a_level_is_nowhere_rounded_up_to_it(tables):
    altered = at_ratio(tables, 0.998)
    assert "Solvency ratio 99.8%" in board_text(altered)
    assert "Solvency ratio: 99.8%" in headline_text(altered)


def test_a_likely_breach_in_the_plan_needs_a_decision(tables):
    altered = at_ratio(tables, 2.0)
    altered["breaches"]["by_year_end_share"] = 0.08
    assert leads(altered) == ["The ratio may fall below 100% in the plan."]


def test_the_limit_is_kept_exactly_and_found_in_an_earlier_releases_tables(tables):
    assert Limits(RunView(tables)).own == (1.4, "the limit of 140%")
    assert Limits(RunView(with_facts(tables, limit="1.375"))).own.ratio == 1.375
    assert Limits(RunView(with_facts(tables, limit=None))).own == (1.4, "the limit of 140%")
    assert "no limit of its own" in board_text(without(with_facts(tables, limit=None), "breaches", "projection"))


def test_what_is_cut_from_the_first_page_is_counted(tables):
    altered = crowded(tables)
    text = board_text(altered)
    points = decisions(RunView(altered))
    assert f"{len(points) - 5} more: see" in text
    report = html.unescape(run_report(altered, {}))
    assert all(point.lead in report for point in points)
    shown = len(re.findall("The figures of this file", text))
    assert shown >= 2 and f"{19 - shown} more warnings stand" in text  # the twentieth is the banner
    for doubt in ("Twelve series end", "requirement is incomplete", "Market data are late", "liabilities is in doubt"):
        assert doubt in text


def test_no_stress_is_shown_by_its_code(tables):
    assert tables["stresses"]["scenario"].str.contains("PC corner").any()
    assert not re.search(r"PC corner|PC\d [\d.]+%", run_report(tables, {}))
    text = board_text(with_warnings(tables, ("extrapolation", "pca stress PC corner 1% 99% 1%", "no figures.")))
    assert "No figures. (a statistical move of the curve)" in text
    assert "Rates fall 0.75 points; credit spreads widen by up to 1.50 points; shares fall 35%" in text


@pytest.mark.parametrize(
    ("moves", "words"),
    [
        (
            [("rate", "EUR 1Y", -0.021), ("rate", "EUR 10Y", -0.015), ("rate", "EUR 30Y", 0.002)],
            "Rates fall 2.10 points at 1 year, 1.50 at 10 years and rise 0.20 points at 30 years",
        ),
        (
            [("rate", "EUR 10Y", 0.01), ("rate", "USD 1Y", 0.03), ("rate", "USD 10Y", -0.02)],
            "EUR rates rise 1.00 points; USD rates fall 2.00 points at 10 years",
        ),
        (
            [("spread", "A", -0.001), ("price", "all property", -0.15), ("exchange rate", "USD", 0.25)],
            "Credit spreads narrow by up to 0.10 points; property falls 15%; USD rises 25%",
        ),
        (
            [("price", "INDEX", -0.4), *(("price", f"all {kind}", -0.2) for kind in ("shares", "property", "funds"))],
            "The price of INDEX falls 40%; funds, property and shares fall 20%",
        ),
        (
            [("lapses", "base lapse rates", 0.5), ("parameter", "EUR VA", 0.003)],
            "Lapses rise 50%; the EUR volatility adjustment rises 0.30 points",
        ),
    ],
)
def test_a_stress_is_told_by_what_it_moves(tables, moves, words):
    rows = pd.DataFrame(moves, columns=["kind", "factor", "change"]).assign(method="combined", scenario="x")
    assert StressWording(RunView(tables | {"stress_moves": rows})).moves("combined", "x") == words


def test_the_stress_with_the_lowest_ratio_is_shown_however_little_it_loses():
    methods = ["ica", "pca", "basel", "combined", "basel"]
    rows = pd.DataFrame({"rank": [1, 2, 3, 4, 5], "method": methods, "solvency_ratio": [2, 2, 2, 2, 1.1]})
    assert list(RunView({"stresses": rows}).stresses.worst_of_each_kind(3)["rank"]) == [1, 3, 5]


def test_the_change_shows_each_cause_that_counts(tables):
    steps = ["last month", "rules", "curve", "portfolio", "this month"]
    figures = {"own_funds": [2e7, 0, -3e6, 1e6, 1.8e7], "requirement": [1e7, 0, 0, 2e6, 1.2e7], "charge": 0.0}
    movement = pd.DataFrame({"step": steps, "solvency_ratio": [2, 0, -0.3, -0.2, 1.5], "value_at_risk": 0.0} | figures)
    assert (
        "Last month 20.0 10.0 200.0% Interest rates -3.0 +0.0 -30.0 pts Changes in the portfolio +1.0 +2.0 -20.0 pts "
        "Today 18.0 12.0 150.0%"
    ) in board_text(tables | {"movement": movement})


def test_the_pages_do_not_depend_on_the_order_of_rows(tables):
    assert board_text(tables | {name: tables[name].iloc[::-1] for name in tables.keys() - {"findings"}}) == board_text(
        tables
    )


def test_a_bare_run_says_what_it_lacks(tables):
    capital = [name for name in tables if name.startswith("capital")]
    text = board_text(without(tables, "movement", "stresses", "plan", "projection", "breaches", *capital))
    for lack in ("no figures for last month", "no stress test", "has no plan", "does not split its risk"):
        assert lack in text


def test_without_a_requirement_there_is_no_ratio_to_show(tables):
    altered = at_ratio(tables, np.inf)
    altered["solvency"] = altered["solvency"].assign(requirement=0.0, own_funds=5e6)
    text = board_text(altered)
    assert "Own funds are EUR 5.0 million. No risk is charged, so there is no ratio." in text
    assert not re.search(r"\b(inf|nan)\b", text)
