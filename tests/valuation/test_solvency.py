"""Cases worked by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import write_config
from markets import equity_market, price_history
from sheets import flat_sheet, holdings

from curvecast.curves import Quotes, bootstrap
from curvecast.history import History
from curvecast.orsa import configure, load_inputs, run_tables
from curvecast.regulation import capital_requirement, risk_margin
from curvecast.schemas import SolvencySettings
from curvecast.valuation import Solvency

FLAT = History.from_frame(pd.DataFrame(np.log(1.03), pd.date_range("2025-12-31", periods=1), ["1Y", "10Y"]))
MOVES = np.log(1.03) + np.random.default_rng(0).normal(0, 0.01, (50, 5, 2)).cumsum(axis=1)


def project(sheet, year_ends, regime="smith-wilson", **settings):
    return Solvency(sheet, {regime: sheet.basis}, SolvencySettings(**settings)).project(FLAT, year_ends, [regime] * 6)


@pytest.mark.parametrize("regime", ["smith-wilson", "solvency2-2027"])
@pytest.mark.parametrize("settings", [{}, {"reinvestment": 3}, {"business": "constant"}])
def test_a_flat_curve_at_zero_volatility_rolls_forward_exactly(regime, settings):
    sheet = flat_sheet(
        "c,asset,cashflow,0,10,,,",
        "a,asset,bond,3.5,100,4%,2,",
        "f,asset,frn,4,20,0,2,",
        "b,liability,cashflow,2,30,,,",
        "l,liability,cashflow,40,90,,,",
        regime=regime,
    )
    own_funds = project(sheet, np.full((1, 5, 2), np.log(1.03)), regime, **settings).own_funds
    np.testing.assert_allclose(own_funds[0], sheet.values().own_funds * 1.03 ** np.arange(1, 6), rtol=1e-10)


@pytest.mark.parametrize("business", ["run-off", "constant"])
def test_a_fixing_is_earned_once_and_other_items_earn_nothing(business):
    portfolio = holdings(
        {"kind": "frn", "amount": 100, "maturity": 4.25, "frequency": 2, "fixing": 0.2},
        {"kind": "bond", "amount": 50, "coupon": 0.04, "perpetual": True},
        {"kind": "cash", "amount": 30},
        {"kind": "cash", "amount": 10, "side": "liability"},
        {"kind": "other", "amount": 7},
    )
    sheet = replace(flat_sheet("c,asset,cashflow,0,1,,,"), portfolio=portfolio)
    own_funds = project(sheet, np.full((1, 5, 2), np.log(1.03)), business=business).own_funds
    earning = 110 / 1.03**0.25 + 2 / 0.03 + 30 - 10
    np.testing.assert_allclose(own_funds[0], earning * 1.03 ** np.arange(1, 6) + 7, rtol=1e-10)


@pytest.mark.parametrize("business", ["run-off", "constant"])
def test_a_matched_portfolio_has_no_risk(business):
    sheet = flat_sheet(
        *(f"{side}{years},{side},cashflow,{years},100,,," for side in ("asset", "liability") for years in (2, 7, 15))
    )
    position = project(sheet, MOVES, business=business)
    assert np.abs([position.own_funds, position.charge]).max() < 1e-8


def test_cash_is_reinvested_at_each_paths_own_rate():
    position = project(flat_sheet("c,asset,cashflow,0,100,,,"), MOVES)
    np.testing.assert_allclose(position.own_funds[:, 2], 103 * np.exp(MOVES[:, :2, 0].sum(axis=1)))


def test_the_requirement_and_the_risk_margin():
    others = SolvencySettings(equity=30, spread=40, operational=5)
    plain = 100**2 + 30**2 + 40**2 + 2 * 0.75 * 30 * 40
    for losses, regime, cross in (
        ((100, 0), "smith-wilson", 0),
        ((0, 100), "smith-wilson", 35),
        ((0, 100), "solvency2-2027", 25),
    ):
        assert capital_requirement(*np.array(losses), regime, others) == pytest.approx(
            (100, np.sqrt(plain + 200 * cross) + 5)
        )
    curve = bootstrap(Quotes.of([10], [0.03]))
    assert risk_margin(np.array([100, 50]), curve, "smith-wilson") == pytest.approx(6 / 1.03 + 3 / 1.03**2)
    assert risk_margin(np.array([100, 50]), curve, "solvency2-2027") == pytest.approx(
        4.75 / 1.03 + 0.96 * 2.375 / 1.03**2
    )


def test_swaps_and_notes_carry_basis_risk():
    sheet = flat_sheet("s,asset,swap,10,100,3.5%,1,,ibor", "f,asset,frn,10,50,0,1,,ibor", extra=",curve")
    sheet = replace(
        sheet, basis=replace(sheet.basis, curves={**sheet.basis.curves, "ibor": bootstrap(Quotes.of([10], [0.035]))})
    )
    annuity = (1.03 ** -np.arange(1, 11)).sum()
    np.testing.assert_allclose(sheet.positions()["value"], [0, 50 + 50 * 0.005 * annuity], atol=1e-10)
    wider = sheet.basis.moved({"market": (np.ones(1), np.zeros(1)), "ibor": (np.ones(1), np.log([1.045 / 1.035]))})
    change = sheet.exposure.values(wider.curves, wider.regulatory.liability).assets - sheet.values().assets
    assert change == pytest.approx(-50 * 0.01 * (annuity - 1 / 1.03))  # the first period is fixed already


def test_condensing_thousands_of_dates_changes_no_value():
    rng = np.random.default_rng(0)
    sheet = flat_sheet(
        *(
            f"p{i},{side},cashflow,{years},100,,,"
            for side in ("asset", "liability")
            for i, years in enumerate(rng.uniform(0, 60, 2000))
        ),
        va=0.002,
    )
    tenors, shifts = np.array([0.3, 4.0, 12.5, 30.0]), rng.normal(0, 0.01, (5, 4))
    moved = sheet.basis.moved({"": (tenors, shifts)})
    np.testing.assert_allclose(
        sheet.revalue(tenors, shifts), sheet.exposure.values(moved.curves, moved.regulatory.liability), rtol=1e-10
    )


def test_the_months_change_is_split_by_cause_and_starts_at_last_months_run(tmp_path):
    head = "id,side,kind,maturity,amount\n"
    (tmp_path / "old.csv").write_text(head + "a,asset,cashflow,2018-06-30,1000\n")
    (tmp_path / "new.csv").write_text(head + "a,asset,cashflow,2018-06-30,1000\nc,asset,cashflow,0,77\n")
    file = write_config(tmp_path, "portfolio: new.csv\nprevious_portfolio: old.csv")
    now = run_tables(load_inputs(configure(file)))
    then = run_tables(load_inputs(configure(file, {"as_of": "2008-05-31", "portfolio": str(tmp_path / "old.csv")})))
    steps = now["movement"].set_index("step")
    for step, tables in (("last month", then), ("this month", now)):
        risk = tables["risk"].query("model == 'recommended' and level == 0.995")["value_at_risk"].item()
        figures = ["own_funds", "charge", "requirement", "solvency_ratio"]
        assert list(steps.loc[step, figures]) == pytest.approx(list(tables["solvency"].loc[0, figures]))
        assert steps.at[step, "value_at_risk"] == pytest.approx(risk)
    np.testing.assert_allclose(steps.iloc[:-1].sum(), steps.iloc[-1])
    assert steps.loc["time", "own_funds"] > 0 and list(steps.loc[["portfolio", "model"], "own_funds"]) == pytest.approx(
        [77, 0]
    )
    assert now["key_rates"]["change_per_bp"].sum() == pytest.approx(now["balance_sheet"]["change_per_bp"][2], rel=1e-6)
    assert now["contributions"].query("model == 'recommended'")["loss"].sum() == pytest.approx(risk)


@pytest.mark.parametrize("with_curve", [False, True])
def test_shares_alone_and_beside_a_curve(tmp_path, with_curve):
    from helpers import write_rates

    from curvecast.report import run_report

    price_history(equity_market(0, 500, (2, 0, 0))[0]).to_frame().to_csv(tmp_path / "prices.csv")
    (tmp_path / "book.csv").write_text("id,side,kind,maturity,amount\ns0,asset,equity,,100\ns1,asset,equity,,300\n")
    files = [tmp_path / "prices.csv", *[write_rates(tmp_path / "r.csv", 501, start="2000-01-03")] * with_curve]
    settings = {
        "market.inputs": list(map(str, files)),
        "portfolio": str(tmp_path / "book.csv"),
        "models": "fgd",
        "horizons": "1d",
        "backtest.start": "2001-11-01",
    }
    tables = run_tables(load_inputs(configure(None, settings)))
    each, whole = (
        tables[name].query("model == 'random-walk' and level == 0.99")["value_at_risk"]
        for name in ("share_risk", "risk")
    )
    deviation = np.sqrt((np.log(pd.read_csv(files[0], index_col=0)).diff() ** 2).mean())
    np.testing.assert_allclose(each, [100, 300] * (1 - np.exp(-2.326 * deviation)), rtol=0.06)
    assert each.max() < whole.item() < each.sum()
    report = run_report(tables, {})
    assert "Each share on its own" in report
    assert ("Without interest rates there is no solvency ratio" in report) != with_curve
    assert ("of the riskiest shares" in report) != with_curve
