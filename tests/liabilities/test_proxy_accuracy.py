"""A proxy of 300 points against the truth: the same cash flows in the portfolio, or the firm's model in full."""

import numpy as np
import pandas as pd
import pytest
from firm_model import (
    BOOKS,
    TENORS,
    YEARS,
    cash_flow_rows,
    present_values,
    with_a_guarantee,
    write_design,
    write_results,
)
from helpers import write_rates

from curvecast import orsa
from curvecast.market import Scenario
from curvecast.orsa._proxy_outlook import year_end_scenarios
from curvecast.orsa.stages._value_at_risk import simulate_losses
from curvecast.schemas import Horizon

HEADER = "id,side,kind,maturity,amount\ncash,asset,cash,,1500\n"
WITH_PROXY = {"proxy.design": "design.csv", "proxy.results": "results.csv"}
MARKETS = {
    "simulated": "market: {inputs: rates.csv, quotes: zero, currency: EUR}\nregulation: {va: 20bp}\n",
    "2027 rules": "market: {inputs: rates.csv, quotes: zero, currency: EUR}\nregulation: {regime: solvency2-2027}\n",
    "negative rates": "market: {inputs: ecb.csv}\nas_of: 2020-12-31\n",
    "bunds": "market: {inputs: DATA/bundesbank/zero-monthly}\nas_of: 2017-12-31\nregulation: {va: 10bp}\n",
}


@pytest.fixture(scope="module", params=list(MARKETS))
def designed(request, tmp_path_factory):
    """A folder, its design, whose seed differs by market, and the market's history."""
    folder = tmp_path_factory.mktemp("proxy")
    seed = list(MARKETS).index(request.param)
    market = MARKETS[request.param]
    if "DATA" in market:
        market = market.replace("DATA", str(request.getfixturevalue("data")))
    if "ecb.csv" in market:  # its month ends, which are read in a twentieth of the time
        heading, *days = (request.getfixturevalue("data") / "ecb/aaa-spot-daily.csv").read_text().splitlines()
        (folder / "ecb.csv").write_text("\n".join([heading, *{day[:7]: day for day in sorted(days)}.values(), ""]))
    write_rates(folder / "rates.csv", 150, "ME", seed, [1, 2, 3, 5, 7, 10, 15, 20, 30], start="2010-01-01")
    (folder / "assets.csv").write_text(HEADER)
    (folder / "run.yaml").write_text(f"{market}portfolio: assets.csv\nmodels: historical\nseed: {seed}\n")
    history, _ = orsa.load_inputs(orsa.configure(folder / "run.yaml")).history
    return folder, write_design(folder / "run.yaml", "--points", 300), history


def valued(**settings):
    inputs = orsa.load_inputs(orsa.configure("run.yaml", settings))
    return inputs, orsa.value_inputs(inputs)


def figures(history, **settings):
    inputs, valuation = valued(**settings)
    model = inputs.headline_model
    risk = simulate_losses(valuation.sheet, history, model, [Horizon.parse("12m")], 1000, 7).tables["risk"]
    charges = [float(valuation.assessment.capital(market).charges["interest"]) for market in valuation.markets.values()]
    return [float(valuation.sheet.values().liabilities), risk["value_at_risk"].iloc[-1], *charges]


@pytest.mark.parametrize(("book", "hedged"), [("long", 0), ("short", 0.97), ("with premiums", 0.9), ("lumpy", 0.7)])
def test_plain_cash_flows_get_their_true_value_at_risk_and_charges(designed, book, hedged, monkeypatch):
    folder, design, history = designed
    monkeypatch.chdir(folder)
    payments = BOOKS[book]
    assets = HEADER + cash_flow_rows("asset", hedged * payments, "bond")
    (folder / "hedged.csv").write_text(assets)
    (folder / "whole.csv").write_text(assets + cash_flow_rows("liability", payments, "policy"))
    write_results("results.csv", design, present_values(design, payments))
    by_proxy = figures(history, portfolio="hedged.csv", **WITH_PROXY)
    assert by_proxy == pytest.approx(figures(history, portfolio="whole.csv"), rel=1e-3, abs=1e-6)


def test_a_guarantee_with_noisy_results_gets_its_true_value_at_risk(designed, monkeypatch):
    folder, design, history = designed
    monkeypatch.chdir(folder)
    values = with_a_guarantee(design)
    noise = np.append(0.0, np.random.default_rng(0).normal(0, 0.5, len(design) - 1))
    write_results("results.csv", design, values + noise, standard_error=0.5)
    inputs, valuation = valued(**WITH_PROXY)
    today = valuation.sheet.market
    moved = today.after(year_end_scenarios(today, history, inputs.headline_model, 2000, 7))
    curves = np.vstack([today.regulatory.liability.annual(YEARS), moved.regulatory.liability.annual(YEARS)])
    truth = with_a_guarantee(pd.DataFrame(curves, columns=TENORS))[1:]

    assert inputs.proxy.best_estimate(today) == pytest.approx(values[0], rel=1e-12)
    by_proxy = np.nanquantile(inputs.proxy.best_estimate(moved) - values[0], 0.995)
    assert by_proxy == pytest.approx(np.nanquantile(truth - values[0], 0.995), rel=0.03)

    # Far outside the design the polynomial must not explode.
    far = today.after(Scenario.of_all_curves(np.ones(1), np.array([[-0.06]])))
    curves[1] = far.regulatory.liability.annual(YEARS)
    true_far = with_a_guarantee(pd.DataFrame(curves[:2], columns=TENORS))[1]
    assert inputs.proxy.best_estimate(far) == pytest.approx(true_far, rel=0.15)


def test_the_fit_has_points_both_among_the_scenarios_and_far_out(designed):
    """Boxes of 25% to 100% of the whole one's size give moves of 66% of its own, as a root mean square."""
    _, design, _ = designed
    moves = (design["market 10Y"] - design["market 10Y"][0])[design["role"] == "fit"]
    assert moves.iloc[66:].std() < 0.8 * moves.iloc[2:66].std()  # the first two are the parallel moves
    assert min((moves < -0.02).sum(), (moves > 0.02).sum()) >= 10


def test_the_implied_run_off_of_plain_cash_flows_is_nearly_theirs(designed, monkeypatch):
    folder, design, _ = designed
    monkeypatch.chdir(folder)
    # The book with premiums ends abruptly at 45 years, where the extrapolated curve cannot tell years apart.
    books = [(BOOKS["long"], 0.04), (BOOKS["short"], 0.04), (-BOOKS["short"], 0.04), (BOOKS["with premiums"], 0.08)]
    for payments, tolerance in books:
        values = present_values(design, payments)
        write_results("results.csv", design, values)
        implied = valued(**WITH_PROXY)[0].proxy.expected_payments()
        by_year = np.pad(implied.benefits - implied.premiums, (0, 150 - len(implied.times)))
        assert implied.premiums.any() == (payments.min() < 0)
        assert present_values(design, by_year)[0] == pytest.approx(values[0])
        assert np.abs(by_year.cumsum() - payments.cumsum()).max() < tolerance * np.abs(payments).sum()
