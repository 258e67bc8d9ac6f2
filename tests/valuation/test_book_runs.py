"""Whole runs with a book of reacting liabilities."""

import pickle

import numpy as np
import pandas as pd
import pytest
from helpers import curve_frame, write_config
from toy_books import Accounts, PlainFlows, Savings, with_book

import curvecast
from curvecast.orsa import configure, load_inputs, run_tables
from curvecast.report import run_report

HEADER = "id,side,kind,maturity,amount,coupon,market_value,class,rating,curve\n"
BONDS = "g,asset,bond,12,700,4%,,eea-government,AA,\nc,asset,bond,2014-03-15,300,5%,290,corporate,BBB,\n"
SHARES = "s,asset,equity,,100,,,type-1,,index\n"
FLOWS = PlainFlows(
    times=np.array([0.0, 1, 2, 14, 45]),
    benefits=np.array([0.0, 60, 80, 900, 1500]),
    premiums=np.array([30.0, 25, 100, 0, 0]),
)
SETTINGS = {
    "regulation.va": "20bp",
    "stress.methods": ["basel", "historical"],
    "stress.reverse_losses": [40],
    "stress.reverse_ratios": [2.0],
    "stress.scenarios": {"crash": {"equity": "-40%", "rates": {"10Y": "-1%"}, "year": 1}},
    "solvency.risk_margin_base": 20,
    "solvency.volumes": {"capital_at_risk": 500},
    "solvency.years": 3,
    "backtest.own_funds_every": 12,
}
PLAN = {
    "new_business": {"single_premium": 50, "benefits": {"9Y": 70}},
    "dividends": {"share_of_gain": "50%"},
    "charges": {"volumes.capital_at_risk": [600, 650, 700]},
}
BY_POSITION = {"positions", "capital_by_holding", "capital_by_class", "reconciliation"}


def pickling(function, shared, items):
    """As a cluster does."""
    return [function(pickle.loads(pickle.dumps(shared)), item) for item in items]


def configured(folder, rows, **settings):
    (folder / "book.csv").write_text(HEADER + rows)
    days = curve_frame(90, "ME").index
    index = 100 * np.exp(np.random.default_rng(1).normal(0.004, 0.04, 90).cumsum())
    pd.DataFrame({"index": index}, days).to_csv(folder / "prices.csv")
    market = {"market.inputs": [str(folder / "rates.csv"), str(folder / "prices.csv")], "market.quotes": None}
    market["market.series"] = {"index": {"quote": "price"}}
    return configure(write_config(folder, "portfolio: book.csv\n"), market | SETTINGS | settings)


def tables_of(folder, rows, **settings):
    return run_tables(load_inputs(configured(folder, rows, **settings)), pickling)


@pytest.mark.parametrize(
    "settings",
    [{"solvency.plan": PLAN}, {"solvency.business": "constant", "solvency.run_off": [1, 0.8, 0.5, 0.3, 0.1]}],
)
def test_a_book_of_plain_cash_flows_gives_every_table_of_those_cash_flows(tmp_path, monkeypatch, settings):
    payments = [*zip(FLOWS.times, FLOWS.benefits, strict=True), *zip(FLOWS.times, -FLOWS.premiums, strict=True)]
    rows = "".join(f"l,liability,cashflow,{time:g},{amount:g},,,,,\n" for time, amount in payments if amount)
    expected = tables_of(tmp_path, BONDS + SHARES + rows, **settings)
    with_book(monkeypatch, lambda market: FLOWS)
    tables = tables_of(tmp_path, BONDS + SHARES, **settings)

    assert {"projection", "plan_breaches", "movement", "own_funds_backtest", "reverse_stresses"} <= set(expected)
    assert set(tables) == {*expected, "books", "rate_profile_books"}
    for name in set(expected) - BY_POSITION - {"inputs", "findings"}:
        pd.testing.assert_frame_equal(
            tables[name][list(expected[name])], expected[name], rtol=1e-6, atol=1e-7, obj=name
        )
    for name in BY_POSITION:
        amounts = [column for column in expected[name] if column.endswith(("value", "charge", "tion", "total_valued"))]
        amounts = [column for column in amounts if column != "duration"]
        sums = [own[name].groupby("side")[amounts].sum() for own in (tables, expected)]
        pd.testing.assert_frame_equal(*sums, obj=name)
    assert set(expected["findings"]["message"]) <= set(tables["findings"]["message"])


def test_accounts_and_the_shares_behind_them_cancel_in_every_figure(tmp_path, monkeypatch):
    expected = tables_of(tmp_path, BONDS + SHARES.replace("100", "1e-9"), **{"solvency.risk_margin_base": 0})
    with_book(monkeypatch, lambda market: Accounts(market, series="index"))
    tables = tables_of(tmp_path, BONDS + SHARES, **{"solvency.risk_margin_base": 0})
    for name in ("risk", "movement", "own_funds_backtest"):
        # The requirement holds more than market moves, such as the shares' concentration charge.
        columns = expected[name].columns.difference(["requirement", "solvency_ratio"])
        pd.testing.assert_frame_equal(tables[name][columns], expected[name][columns], atol=1e-6, obj=name)
    assert tables["capital"].query("module == 'equity'")["charge"].tolist() == pytest.approx([0, 0], abs=1e-9)


def test_thousands_of_scenarios_take_the_stand_in_and_the_others_the_exact_value(tmp_path, monkeypatch):
    with_book(monkeypatch, Savings)
    exact = tables_of(tmp_path, BONDS + SHARES, **{"stress.reverse_ratios": []})
    with_book(monkeypatch, lambda market: Savings(market, error=0.05))
    fitted = tables_of(tmp_path, BONDS + SHARES, **{"stress.reverse_ratios": []})
    for name in ("solvency", "capital", "key_rates", "ratio_sensitivities", "plan", "rules_change"):
        pd.testing.assert_frame_equal(fitted[name], exact[name], obj=name)
    for name in ("risk", "projection", "own_funds_backtest"):
        assert not fitted[name].equals(exact[name]), name
    losses = fitted["stresses"].set_index("scenario")["loss"]
    assert losses["crash"] == exact["stresses"].set_index("scenario")["loss"]["crash"]
    assert losses["loss of 40"] == pytest.approx(40, rel=1e-4)

    change = exact["movement"].set_index("step")
    assert change.loc["portfolio"].to_numpy() == pytest.approx(0, abs=1e-6)
    assert exact["risks_left_out"].set_index("risk").index.tolist() == ["credit spreads", "shares", "property"]
    report = run_report(exact, {})
    assert "Cash flows do not depend on rates" not in report
    assert "When bonuses react" in report and "Mass lapse" in report and "catastrophe" in report


@pytest.mark.filterwarnings("ignore::curvecast.FindingWarning")
def test_the_notebook_values_a_book_beside_assets_alone(tmp_path, monkeypatch):
    with_book(monkeypatch, lambda market: FLOWS)
    assets = pd.DataFrame({"id": ["bond"], "side": "asset", "kind": "cashflow", "maturity": 10, "amount": 2000})
    rates = pd.Series({"1Y": 0.03, "10Y": 0.03, "20Y": 0.03})
    today = curvecast.value(assets, rates, as_of="2025-12-31", currency="EUR", cra=0, ufr=np.expm1(0.03))
    by_hand = np.exp(-0.03 * FLOWS.times) @ (FLOWS.benefits - FLOWS.premiums)
    assert today.table("positions").set_index("id").loc["plain", "value"] == pytest.approx(by_hand)
