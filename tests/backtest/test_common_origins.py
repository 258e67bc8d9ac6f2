"""Models are compared where all have a forecast, and one that skipped many origins gets no verdict."""

import numpy as np
import pandas as pd
import pytest
from helpers import curve_history

from curvecast.backtest import LOSS_LEVELS, exceedance_table, rolling_forecasts
from curvecast.models import create_model
from curvecast.orsa import score_backtests
from curvecast.orsa._results import Results
from curvecast.report.render._blocks import Table
from curvecast.report.render._markdown import markdown
from curvecast.report.sections._evidence import evidence_section
from curvecast.report.sections._scoreboard import scoreboard_table
from curvecast.results import RunView


@pytest.fixture(scope="module")
def walk():
    """100 origins."""
    return rolling_forecasts(curve_history(103, "ME", tenors=(1, 10)), create_model("random-walk"), ["1m"])[0]


def scored(walk, failed=(), **lacking):
    """Copies of the random walk under other names, each without the origins at some positions."""
    origins = walk["origin"].unique()
    parts = [Results({"forecasts": walk})]
    for name, positions in lacking.items():
        rows = walk[~walk["origin"].isin(origins[list(positions)])].assign(model=name)
        start = origins[0] if name in failed else rows["origin"].min()
        due = pd.DataFrame({"model": [name], "horizon": "1m", "origin": start})
        parts.append(Results({"forecasts": rows, "first_due": due}))
    return score_backtests(parts)


def test_the_scoreboard_s_misses_are_a_plain_count(walk):
    rows = walk.assign(realised=walk["mean"]).reset_index(drop=True)
    rows.loc[:2, "realised"] = rows["q0.005"] - 1e-4
    rows.loc[50:56, "realised"] = rows["q0.995"] + 1e-4
    board = scored(rows).tables["scoreboard"].iloc[0]
    assert (board["missed_below_99"], board["missed_above_99"]) == (3 / 200, 7 / 200)


def test_a_few_failures_take_the_same_origins_from_every_model(walk):
    results = scored(walk, first=[3, 4], second=[4, 50])
    board = results.tables["scoreboard"]
    assert list(board["origins"]) == [97, 97, 97]
    assert list(board["skipped_origins"]) == [0, 2, 2]
    kept = walk[~walk["origin"].isin(walk["origin"].unique()[[3, 4, 50]]) & (walk["series"] == "1Y")]
    expected = np.sqrt(((kept["mean"] - kept["realised"]) ** 2).mean())
    np.testing.assert_allclose(results.tables["scores"].query("series == '1Y'")["rmse"], [expected] * 3)
    assert set(results.tables["comparison"]["common_origins"]) == {97}
    assert set(results.tables["sub_periods"].groupby("model")["origins"].sum()) == {97}
    assert "all models are compared without them, on 97 origins" in results.findings[0].message
    assert "first lacks 2 of the origins, so all ratios leave them out" in scoreboard_table("Scores", board).caption


@pytest.mark.parametrize("positions", [range(0, 100, 2), range(50)])
def test_a_model_that_skipped_many_gets_no_verdict_and_costs_the_others_nothing(walk, positions):
    tables = scored(walk, ["picky"], picky=positions, sound=[]).tables
    without = scored(walk, sound=[]).tables
    for name in ("scoreboard", "scores", "comparison", "sub_periods"):
        pd.testing.assert_frame_equal(tables[name].query("model != 'picky'").reset_index(drop=True), without[name])
        verdicts = tables[name].query("model == 'picky'").filter(regex="_ratio$|_p$")
        assert verdicts.isna().all(axis=None)
    assert set(tables["tail_tests"].query("model == 'picky'")["traffic_light"]) == {"no verdict"}
    assert "| picky (no verdict) | 50 |  |  |  |  |  |  |  |" in markdown(scoreboard_table("", tables["scoreboard"]))


def test_a_late_starter_is_set_against_the_random_walk_apart_from_the_others(walk):
    results = scored(walk, sound=[], late=range(40), picky=range(0, 100, 2))
    board = results.tables["scoreboard"].set_index("model")
    assert board.loc["random-walk", "origins"] == 100
    assert np.isnan(board.loc["late", "crps_ratio"])
    assert "set backtest.start to 2004-07-31" in results.findings[0].message
    run = pd.DataFrame({"item": ["headline_model"], "value": ["absent"]})
    blocks = evidence_section(RunView({**results.tables, "run": run})).blocks
    (apart,) = [block for block in blocks if isinstance(block, Table) and "start late" in block.caption]
    assert apart.rows == [("late", "2004-07-31", "60", "1.000", "1.000", "1.000")]


def test_a_somewhat_later_start_shortens_the_comparison_and_says_so(walk):
    results = scored(walk, sound=range(10), later=range(30))
    assert list(results.tables["scoreboard"]["origins"]) == [70, 70, 70]
    (finding,) = results.findings
    assert str(finding).startswith("later: in the backtest at 1m it has no forecast at 20 origins, so all models")


def test_a_value_at_risk_cannot_pass_on_the_origins_that_it_chose():
    dates = pd.date_range("2001-01-31", periods=81, freq="ME")
    record = pd.DataFrame({"horizon": "1m", "origin": dates[:-1], "target": dates[1:], "realised_loss": 0.0})
    record = record.assign(unvalued_scenarios=0, **{f"value_at_risk_{level}": 1.0 for level in LOSS_LEVELS})
    table = exceedance_table(pd.concat([record.assign(model="random-walk"), record[::2].assign(model="picky")]))
    lowest = table[table["level"] == 0.95]
    assert list(lowest["verdict"]) == ["not rejected", "skipped many origins"]
    np.testing.assert_array_equal(lowest["quantile_score_ratio"], [1.0, np.nan])
