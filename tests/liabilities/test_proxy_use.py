"""The proxy as a firm meets it: the design, its results' faults, later months, and a whole run."""

import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from firm_model import BOOKS, TENORS, YEARS, present_values, with_a_guarantee, write_design, write_results
from helpers import cli, write_config

from curvecast import orsa
from curvecast.report import run_report

ASSETS = "id,side,kind,maturity,amount\ncash,asset,cash,,500\nbond,asset,cashflow,10,600\nstock,asset,equity,,100\n"
SETTINGS = "portfolio: assets.csv\nproxy: {design: design.csv, results: results.csv}\n"
DAY = "2007-12-31"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("firm")
    (folder / "assets.csv").write_text(ASSETS)
    return folder, write_design(write_config(folder, SETTINGS), "--points", 120, "--as-of", DAY)


@pytest.fixture
def design(original, tmp_path, monkeypatch):
    """In a copy of the firm's folder, with the results of plain cash flows."""
    folder, table = original
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    write_results("results.csv", table, present_values(table, BOOKS["long"]))
    return table.copy()


def value(*options, day=DAY):
    return cli("value", "run.yaml", "--as-of", day, *options)


def proxy_warnings(outcome):
    assert outcome.status == 0, outcome.err
    return "\n".join(line for line in outcome.err.splitlines() if line.startswith("warning: proxy"))


def point(design, label):
    return design[design["id"].str.endswith(label)].iloc[0]


def test_the_design_holds_the_shocks_the_moves_and_both_tails(design):
    assert list(design) == ["id", "role", *TENORS, *(f"market {tenor}" for tenor in TENORS), "shares"]
    assert len(design) == design["id"].nunique() == 120
    assert design["role"].value_counts().to_dict() == {"fit": 89, "validation": 24, "shock": 6, "base": 1}
    base = point(design, "base")
    # Articles 166, 167 and 169 of Delegated Regulation 2015/35.
    assert point(design, "smith-wilson-up")["10Y"] == pytest.approx(1.42 * base["10Y"])
    assert point(design, "smith-wilson-down")["10Y"] == pytest.approx(0.69 * base["10Y"])
    assert point(design, "shares")["shares"] == pytest.approx(0.51)  # without a class, they are of type 2
    assert point(design, "solvency2-2027-down")["10Y"] == pytest.approx(0.6 * base["10Y"] - 0.0061, abs=1e-5)
    assert 1 + point(design, "parallel-down")["market 10Y"] == pytest.approx((1 + base["market 10Y"]) * np.exp(-0.03))
    tail = design.loc[design["id"].str.endswith("tail"), "10Y"] - base["10Y"]
    assert min((tail > 0.005).sum(), (tail < -0.005).sum()) >= 4


def test_the_same_settings_give_the_same_design_and_others_give_other_ids(design):
    config = Path("run.yaml")
    pd.testing.assert_frame_equal(write_design(config, "--points", 120, "--as-of", DAY), design)
    other = write_design(config, "--points", 120, "--as-of", DAY, "--set", "regulation.va=10bp")
    assert not set(other["id"]) & set(design["id"])
    stale = value()
    assert stale.status == 2
    assert f"120 points are stale, being of another design: {design['id'][0]}" in stale.err


def test_one_dates_quotes_are_enough_and_each_point_can_have_its_set(design):
    Path("day.csv").write_text("tenor,rate\n1Y,2%\n5Y,2.5%\n10Y,2.8%\n20Y,3%\n")
    Path("day.yaml").write_text(
        "market: {inputs: day.csv, quotes: zero, currency: EUR}\nas_of: 2025-12-31\nportfolio: assets.csv\n"
        "risk_neutral: {paths: 4, years: 2, tenors: 10}\nproxy: {design: day.xlsx, results: results.csv}\n"
    )
    assert "need at least 47" in cli("proxy", "design", "day.yaml", "--points", 20, "--out", "day.xlsx").err
    written = cli("proxy", "design", "day.yaml", "--points", 50, "--out", "day.xlsx", "--sets", "sets")
    assert "the design rests on normal moves" in written.err
    points = pd.read_excel("day.xlsx", engine="calamine")
    for _, row in points.iloc[[0, 30, -1]].iterrows():
        paths = pd.read_csv(f"sets/{row['id']}.csv")
        np.testing.assert_allclose(paths.loc[paths["time"] == 0, "10Y"], np.log1p(row["10Y"]))
    values = present_values(points, BOOKS["long"])
    write_results("results.csv", points, values)
    assert cli("value", "day.yaml", "--table", "proxy").table["best_estimate"][0] == pytest.approx(values[0])


def test_results_are_read_in_any_order_and_locale(design):
    expected = value("--table", "proxy_points")
    assert proxy_warnings(expected) == ""
    results = pd.read_csv("results.csv").sample(frac=1, random_state=0).set_axis(["ID", "Best estimate"], axis=1)
    results.to_csv("results.csv", sep=";", decimal=",", index=False)
    shouted = design.rename(columns={"id": "ID", "1Y": "1y", "market 1Y": "MARKET 1Y"})
    shouted.sample(frac=1, random_state=1).to_csv("design.csv", sep=";", decimal=",", index=False)
    pd.testing.assert_frame_equal(value("--table", "proxy_points").table, expected.table, atol=1e-5)
    results.to_excel("results.xlsx", index=False, startrow=2)
    from_excel = value("--table", "proxy_points", "--set", "proxy.results=results.xlsx")
    pd.testing.assert_frame_equal(from_excel.table, expected.table, atol=1e-5)


def test_missing_doubled_and_unknown_points_are_named_together(design):
    results = pd.read_csv("results.csv")
    ids = design["id"]
    results.loc[40, "best_estimate"] = np.nan
    results.loc[50, "id"] = "total"
    pd.concat([results, results.iloc[[20]]]).to_csv("results.csv", index=False)
    refused = value()
    assert refused.status == 2
    for fault in ("unknown to the design: total.", f"doubled: {ids[20]}.", f"missing: {ids[40]}, {ids[50]}."):
        assert fault in refused.err

    design.drop([40, 50]).to_csv("design.csv", index=False)  # as the message advises
    results.drop([40, 50]).to_csv("results.csv", index=False)
    assert value().status == 0


@pytest.mark.parametrize(
    ("column", "cell", "message"),
    [
        ("best_estimate", -800, "opposite sign"),
        ("best_estimate", 0.8, "another unit"),
        ("best_estimate", 800_000, "another unit"),
        ("best_estimate", "failed", "row 5, column best_estimate: 'failed' is not a number"),
        ("best_estimate", "inf", "row 5, column best_estimate: it must be a finite number"),
        ("standard_error", -1, "row 5, column standard_error: it must be 0 or more"),
        ("standard_error", 1, "Fill it for every point but the base"),
        ("best_estimate_fixed_bonuses", 800, "Fill it for at least the base and the shock points"),
    ],
)
def test_a_faulty_result_is_refused(design, column, cell, message):
    results = pd.read_csv("results.csv").astype(object)
    results.loc[3, column] = cell
    results.to_csv("results.csv", index=False)
    refused = value()
    assert (refused.status, message in refused.err) == (2, True), refused.err


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda design: design[design["role"] != "validation"], "0 points have the role validation"),
        (lambda design: design[1:], "0 base points"),
        (lambda design: design.drop(columns="20Y"), "no column 20Y"),
        (lambda design: design.assign(**{"1Y": 100 * design["1Y"]}), "row 2, column 1Y: it is no rate as a decimal"),
        (lambda design: design.rename(columns={"shares": "shares DAX"}), "needs the series DAX"),
        (lambda design: design.assign(note=1), "'note' is no risk factor"),
    ],
)
def test_a_spoilt_design_is_refused(design, spoil, message):
    spoilt = spoil(design)
    spoilt.to_csv("design.csv", index=False)
    pd.read_csv("results.csv").loc[spoilt.index].to_csv("results.csv", index=False)
    refused = value()
    assert (refused.status, message in refused.err) == (2, True), refused.err


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda values: -values, "change the results' sign"),
        (lambda values: values / 1000, "in the portfolio's unit"),
        (lambda values: values - values[0], "and not their changes"),
        (lambda values: 2500 - values, "and not own funds"),
        (lambda values: 0 * values + 800, "the same at every point"),
        (lambda values: values + 40 * np.sin(np.arange(120) ** 2), "the proxy is poor: on unseen points in the tail"),
    ],
)
def test_doubtful_results_are_a_warning(design, spoil, message):
    write_results("results.csv", design, spoil(present_values(design, BOOKS["long"])))
    assert message in proxy_warnings(value())


@pytest.mark.parametrize(("label", "slip"), [("smith-wilson-down", 20), ("shares", 15), ("base", -10)])
def test_one_wrong_result_at_a_shock_or_the_base_is_named(design, label, slip):
    """The fit is made to meet it, so it goes straight into a charge while the unseen points hardly notice."""
    write_results(
        "results.csv", design, present_values(design, BOOKS["long"]) + slip * design["id"].str.endswith(label)
    )
    side = "above" if slip > 0 else "below"
    assert f"result at {point(design, label)['id']} is {abs(slip)} {side}" in proxy_warnings(value())


def test_results_with_bonuses_fixed_are_checked_too(design):
    fixed = present_values(design, BOOKS["long"])
    free = fixed - 0.4 * (fixed - fixed[0])

    def warnings(slips):
        write_results("results.csv", design, free, best_estimate_fixed_bonuses=fixed + slips)
        return proxy_warnings(value())

    assert warnings(0) == ""
    at_one_shock = warnings(30 * design["id"].str.endswith("shares"))
    assert f"with bonuses fixed at {point(design, 'shares')['id']} is 30 above" in at_one_shock
    assert "the loss absorption is poor" in warnings(60 * np.sin(np.arange(120) ** 2))


def test_a_later_month_warns_of_shares_whose_move_it_cannot_know(design):
    write_results("results.csv", design, present_values(design, BOOKS["long"]) + 200 * design["shares"])
    assert proxy_warnings(value()) == ""
    assert "a fall of 10% changes the best estimate by -20" in proxy_warnings(value(day="2008-01-31"))


def test_validation_points_are_unseen_and_their_error_is_a_share_of_the_requirement(design):
    is_tail = design["id"].str.endswith("tail")
    write_results("results.csv", design, present_values(design, BOOKS["long"]) + 30 * is_tail)
    validation = value("--table", "proxy_validation").table.set_index("group")
    requirement = value().table["requirement"][0]
    assert validation.loc["tail", ["points", "mean_error", "share_of_capital"]].tolist() == pytest.approx(
        [is_tail.sum(), -30, 30 / requirement], rel=1e-5
    )
    assert validation.loc["other unseen", "largest_error"] < 1e-3


def test_a_proxy_serves_later_months_until_it_is_outdated_and_never_earlier_ones(design):
    later = write_design(Path("run.yaml"), "--points", 60, "--as-of", "2008-03-31", name="later.csv")
    reused = value("--table", "proxy", day="2008-03-31")
    assert reused.table["best_estimate"][0] == pytest.approx(present_values(later, BOOKS["long"])[0], rel=1e-6)
    assert proxy_warnings(reused) == ""
    assert "values the policies of 2007-12-31" in reused.err
    assert "the proxy is outdated" in proxy_warnings(value(day="2008-04-30"))
    assert "base point is stale" in proxy_warnings(value("--set", "regulation.va=20bp"))
    assert "error: proxy.design: the earliest is of 2007-12-31" in value(day="2007-11-30").err
    assert "it stands in" in proxy_warnings(value("--set", f"portfolio_date={DAY}", day="2007-11-30"))

    write_results("later results.csv", later, present_values(later, BOOKS["short"]))
    config = Path("run.yaml").read_text().replace("design.csv", "[design.csv, later.csv]")
    Path("run.yaml").write_text(config.replace("results.csv", "[results.csv, later results.csv]"))
    used = [value("--table", "proxy", day=day).table["date"][0] for day in ("2008-02-29", "2008-04-30")]
    assert used == [DAY, "2008-03-31"]


def test_the_firms_own_payments_give_the_run_off(design):
    pd.DataFrame({"year": YEARS, "benefits": BOOKS["long"] + 5, "premiums": 5}).to_csv("flows.csv", index=False)
    settings = {"as_of": DAY, "proxy.cash_flows": "flows.csv"}
    payments = orsa.load_inputs(orsa.configure("run.yaml", settings)).proxy.expected_payments()
    np.testing.assert_allclose(payments.benefits - payments.premiums, BOOKS["long"], atol=1e-12)
    assert proxy_warnings(value("--set", "proxy.cash_flows=flows.csv")) == ""
    Path("flows.csv").write_text("year,benefits\n10,1.2\n")
    assert "Check their unit" in proxy_warnings(value("--set", "proxy.cash_flows=flows.csv"))
    Path("flows.csv").write_text("year,benefits\n10,inf\n")
    assert "row 2, column benefits: it must be a finite number" in value("--set", "proxy.cash_flows=flows.csv").err


@pytest.mark.parametrize("known_at", [("base", "shock", "fit", "validation"), ("base", "shock")])
def test_bonuses_fixed_and_free_give_the_gross_charges_and_the_absorption(design, known_at):
    """Bonuses take 40% of the change in the benefits' value, and 30% of that in the 100 of shares."""
    fixed = present_values(design, BOOKS["long"])
    free = fixed - 0.4 * (fixed - fixed[0]) + 30 * (design["shares"] - 1)
    given = np.where(design["role"].isin(known_at), fixed, np.nan)

    def capital(values, **columns):
        write_results("results.csv", design, values, **columns)
        return value("--table", "capital").table.set_index(["regime", "module"])["charge"]

    both = capital(free, best_estimate_fixed_bonuses=given)
    gross = capital(fixed)
    net = capital(free)
    assert net["smith-wilson", "equity"] == pytest.approx(0.49 * (100 - 30), rel=1e-4)
    for regime in ("smith-wilson", "solvency2-2027"):
        modules = ["interest", "equity", "bscr"]
        np.testing.assert_allclose(both[regime][modules], gross[regime][modules], rtol=1e-4)
        absorbed = gross[regime]["bscr"] - net[regime]["bscr"]
        assert absorbed > 30
        assert abs(both[regime]["absorption"]) == pytest.approx(absorbed, rel=1e-4)


def test_a_run_counts_what_lies_outside_and_warns_on_its_first_screen(design):
    write_results("results.csv", design, with_a_guarantee(design))
    settings = {"as_of": "2008-06-30", "stress.shocks": {"collapse": {"10Y": "-700bp"}}, "backtest.own_funds": "off"}
    tables = orsa.run_tables(orsa.load_inputs(orsa.configure("run.yaml", settings)))
    coverage = tables["proxy_coverage"].set_index("scenarios")
    assert coverage.loc["one-year scenarios", "count"] == 200
    assert coverage.loc["one-year scenarios", "share_outside"] <= 0.01
    assert coverage.loc["the stress collapse", ["outside", "factor"]].tolist() == [1, "rates 1"]
    assert {"proxy_design", "proxy_results"} <= set(tables["inputs"]["role"])

    report = run_report(tables, {})
    first_screen = re.search(r"Warnings on the figures.*?</ul>", report, re.DOTALL)[0]
    assert "The proxy is outdated" in first_screen
    assert "The stress collapse lies outside" in first_screen
    assert "near the capital quantile" in report
