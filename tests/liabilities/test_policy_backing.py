"""Policies beside the assets that back them: what offsets, what is left out, and the monthly change."""

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import curve_frame

from curvecast.market import Scenario
from curvecast.orsa import configure, load_inputs, position_tables, value_inputs
from curvecast.orsa.stages._movement import explain_change
from curvecast.orsa.stages._risks import risks_left_out
from curvecast.valuation._held_book import HeldBook
from curvecast.valuation.capital._reacting import BookShocks

HEADINGS = "id,product,count,age,term,account,guaranteed_rate,profit_share\n"
UNIT_LINKED = "funds,unit-linked,10,50,10,100,,\n"
WITH_PROFIT = "savings,with-profit,10,45,20,100,1.5%,90%\n"


def firm(folder, points, assets, follows=None, as_of="2008-06-30", move=0.005, **policies):
    """Ninety month ends. In the last, rates make the move and prices stand still."""
    rates = curve_frame(90, "ME")
    rates.iloc[-1] = rates.iloc[-2] + move
    (100 * rates).to_csv(folder / "rates.csv")
    prices = 100 * np.exp(0.05 * np.random.default_rng(1).standard_normal((90, 2)).cumsum(axis=0))
    prices[-1] = prices[-2]
    pd.DataFrame(prices, rates.index, ["DAX", "SMALL"]).to_csv(folder / "prices.csv")
    (folder / "points.csv").write_text(HEADINGS + points)
    (folder / "assets.csv").write_text(
        "id,side,kind,maturity_years,amount,class,curve\ncash,asset,cash,0,200,,\n" + assets
    )
    series = {name: {"quote": "price"} for name in ("DAX", "SMALL")}
    settings = {
        "as_of": as_of,
        "market": {"inputs": ["rates.csv", "prices.csv"], "quotes": "zero", "currency": "EUR", "series": series},
        "portfolio": "assets.csv",
        "follows": follows or {},
        "policies": {"model_points": "points.csv", **policies},
        "models": "historical",
        "horizons": "12m",
        "paths": 200,
        "risk_neutral": {"paths": 100},
    }
    (folder / "firm.yaml").write_text(yaml.safe_dump(settings))
    return load_inputs(configure(folder / "firm.yaml"))


def equity_charge_and_places(inputs):
    tables = position_tables(inputs, traced=False)
    return tables["capital"].query("module == 'equity'").charge.iloc[0], set(tables["findings"].place)


@pytest.mark.parametrize(
    ("assets", "follows"),
    [
        ("units,asset,share,,1000,type-1,\n", {"equity": "DAX"}),
        ("units,asset,share,,1000,,DAX\n", None),
        ("units,asset,fund,,1000,,\n", {"fund": "DAX"}),
    ],
)
def test_accounts_backed_by_their_own_shares_bear_no_equity_risk(tmp_path, assets, follows):
    """Policyholders bear all of it, so own funds are the cash of 200 at any price."""
    inputs = firm(tmp_path, UNIT_LINKED, assets, follows)
    charge, places = equity_charge_and_places(inputs)
    assert charge == pytest.approx(0, abs=1e-6)
    assert not places & {"policies.follows", "policies.equity_class"}
    change = explain_change(inputs, value_inputs(inputs)).tables["movement"].set_index("step")
    assert change.loc["this month", "own_funds"] == pytest.approx(200)
    assert change.loc["this month", "value_at_risk"] == pytest.approx(0, abs=0.5)


def test_the_firms_other_shares_do_not_set_the_class(tmp_path):
    """Article 169: what is left is 49% of the type 2 shares."""
    assets = "units,asset,share,,1000,type-1,DAX\nown,asset,share,,3000,type-2,SMALL\n"
    charge, _ = equity_charge_and_places(firm(tmp_path, UNIT_LINKED, assets, follows={"type-1": "DAX"}))
    assert charge == pytest.approx(0.49 * 3000)


def test_a_doubtful_class_is_warned_of_and_can_be_set(tmp_path):
    assets = "units,asset,share,,1000,type-1,DAX\nown,asset,share,,1001,type-2,DAX\n"
    assert "policies.equity_class" in equity_charge_and_places(firm(tmp_path, UNIT_LINKED, assets))[1]
    charge, places = equity_charge_and_places(firm(tmp_path, UNIT_LINKED, assets, equity_class="type-1"))
    assert charge == pytest.approx(0.49 * 1001)
    assert "policies.equity_class" not in places


def test_only_what_moves_with_shares_counts_as_shares_left_out(tmp_path):
    """The unit-linked accounts are 1,000. The with-profit fund holds no shares."""
    inputs = firm(tmp_path, UNIT_LINKED + WITH_PROFIT, "", fund={"shares": "0%"})
    left_out = risks_left_out(value_inputs(inputs).sheet, inputs.history[0]).tables["risks_left_out"]
    assert left_out.set_index("risk")["value"].to_dict() == {"shares": pytest.approx(-1000)}


@pytest.mark.parametrize("fund", [{}, {"running_yield": "3%"}])
def test_the_monthly_change_starts_from_last_months_run(tmp_path, fund):
    """Without a running yield, each run takes its own date's rates for it. That is a change of the model."""
    before = position_tables(firm(tmp_path, WITH_PROFIT, "", as_of="2008-05-31", fund=fund), traced=False)
    inputs = firm(tmp_path, WITH_PROFIT, "", fund=fund)
    change = explain_change(inputs, value_inputs(inputs)).tables["movement"].set_index("step")["own_funds"]
    assert change["last month"] == pytest.approx(before["solvency"].own_funds.iloc[0], rel=1e-9)
    assert change["portfolio"] == pytest.approx(0, abs=1e-9)
    assert change["model"] == 0 if fund else change["model"] < -5
    warnings = before["findings"].query("severity == 'warning'").place.tolist()
    assert ("policies.fund.running_yield" in warnings) == (not fund)


LIFE = {"lapses": "4%", "dynamic_lapses": True, "expenses": 0.3, "fund": {"running_yield": "2%"}}


def test_the_life_losses_in_a_stress_are_those_of_a_run_on_its_rates(tmp_path):
    """Fewer lapses cost far more once the guarantee bites, so today's losses cannot be scaled."""
    moves = np.array([-0.03, 0.02])
    sheet = value_inputs(firm(tmp_path, WITH_PROFIT + UNIT_LINKED, "", move=0, **LIFE)).sheet
    stressed = sheet.market.after(Scenario.of_all_curves(np.array([1.0, 20.0]), np.column_stack([moves, moves])))
    losses = BookShocks(HeldBook(sheet.books[0]), stressed).life_losses()
    for row, move in enumerate(moves):
        (fresh,) = value_inputs(firm(tmp_path, WITH_PROFIT + UNIT_LINKED, "", move=move, **LIFE)).reacting
        assert {shock: loss[row] for shock, loss in losses.items()} == pytest.approx(vars(fresh.life_losses()))
    assert losses["lapse_down"][0] > 3 * sheet.books[0].life_losses.lapse_down


def test_last_months_requirement_holds_last_months_life_charge(tmp_path):
    before = position_tables(firm(tmp_path, WITH_PROFIT, "", as_of="2008-05-31", **LIFE), traced=False)
    inputs = firm(tmp_path, WITH_PROFIT, "", **LIFE)
    change = explain_change(inputs, value_inputs(inputs)).tables["movement"].set_index("step")
    assert change.loc["last month", "requirement"] == pytest.approx(before["solvency"].requirement.iloc[0], rel=1e-9)
