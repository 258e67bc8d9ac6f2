"""A kind of position added in one file, `toy_put.py`, through the entry point of an installed distribution.

The run is the command line's, with Prefect and a worker process. Expected values are QuantLib's Black formula.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from helpers import start_cli

from curvecast.store import open_run

RATE = 0.03
OPTIONS = 1000
CONFIG = """
market: {inputs: [rates.csv, prices.csv], quotes: zero, unit: percent, currency: EUR, series: {ACME: {quote: price}}}
portfolio: book.csv
models: historical
horizons: 12m
paths: 2000
backtest: {paths: 100}
solvency: {paths: 1000, years: 2}
stress: {methods: basel, shocks: {rise: {1Y: 200bp}}, episodes: {crash: {start: 2024-12-31, end: 2025-12-31}}}
risk_neutral: {paths: 20, years: 5}
compute: {workers: 1}
"""
HEADINGS = "id,side,kind,maturity,amount,curve,strike\n"


def put(price, years, rate=RATE, strike=100.0):
    discount = np.exp(-rate * years)
    return OPTIONS * ql.blackFormula(ql.Option.Put, strike, price / discount, 0.2 * np.sqrt(years), discount)


def price_history():
    """Every twelve months the price rises by a quarter or falls by a fifth, in turn. It has just fallen to 100."""
    monthly = np.tile([1.25 ** (1 / 12)] * 12 + [0.8 ** (1 / 12)] * 12, 5)
    return pd.Series(100 * np.append(1, monthly.cumprod()), pd.date_range(end="2025-12-31", periods=121, freq="ME"))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("put")
    shutil.copy(Path(__file__).with_name("toy_put.py"), folder)
    (folder / "toy-1.dist-info").mkdir()
    (folder / "toy-1.dist-info/METADATA").write_text("Name: toy\nVersion: 1\n")
    (folder / "toy-1.dist-info/entry_points.txt").write_text("[curvecast.instruments]\nput = toy_put:Put\n")
    prices = price_history()
    prices.rename("ACME").to_csv(folder / "prices.csv", index_label="date")
    # The rates all but stand still, so that the price alone moves the option.
    rates = 100 * RATE + 1e-6 * np.random.default_rng(0).standard_normal((len(prices), 4))
    pd.DataFrame(rates, prices.index, ["1Y", "5Y", "10Y", "20Y"]).to_csv(folder / "rates.csv", index_label="date")
    (folder / "book.csv").write_text(HEADINGS + f"hedge,asset,put,1.5,{OPTIONS},ACME,100\n")
    (folder / "run.yaml").write_text(CONFIG)
    return folder


def environment(folder):
    return {"PYTHONPATH": os.pathsep.join([str(folder), os.environ.get("PYTHONPATH", "")])}


@pytest.fixture(scope="module")
def run(folder):
    process = start_cli("run", folder / "run.yaml", "--store", folder / "runs", env=environment(folder))
    out, err = process.communicate()
    assert process.returncode == 0, err
    return open_run(out.splitlines()[-1])


def test_it_is_on_the_balance_sheet_and_in_the_report(run):
    assert run.table("positions")["value"].item() == pytest.approx(put(100, 1.5), rel=1e-6)
    assert f"{put(100, 1.5):,.1f}" in Path(run.location, "report.html").read_text("utf-8")


def test_the_value_at_risk_is_its_loss_when_the_price_rises_most(run):
    risk = run.table("risk").query("model == 'historical' and level == 0.995")
    highest = run.table("scenario_quantiles").query("model == 'historical' and series == 'ACME' and step == 12")
    assert highest["q0.995"].item() > 120
    assert risk["value_at_risk"].item() == pytest.approx(put(100, 1.5) - put(highest["q0.995"].item(), 1.5), rel=1e-3)
    assert abs(risk["interest_value_at_risk"].item()) < 0.01


def test_stresses_of_rates_and_of_prices_revalue_it(run):
    own_funds = run.table("stresses").set_index("scenario")["own_funds"]
    assert own_funds["rise"] == pytest.approx(put(100, 1.5, RATE + 0.02), rel=1e-5)
    assert own_funds["crash"] == pytest.approx(put(80, 1.5), rel=1e-5)


def test_in_the_plan_it_ages_and_is_then_settled(run):
    own_funds = run.table("projection").query("measure == 'own_funds'").set_index("year")
    prices = run.table("scenario_quantiles").query("model == 'historical' and series == 'ACME' and step == 12")
    assert own_funds.loc[1, "q0.995"] == pytest.approx(put(prices["q0.005"].item(), 0.5), rel=0.05)
    assert own_funds.loc[2, "q0.005"] == pytest.approx(0, abs=1e-6)  # it expired out of the money


def test_a_months_fall_in_the_price_comes_under_other_markets(run):
    steps = run.table("movement").set_index("step")["own_funds"]
    assert steps["other markets"] == pytest.approx(put(100, 1.5) - put(price_history().iloc[-2], 1.5), rel=1e-4)
    assert abs(steps["curve"]) < 0.01


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("hedge,asset,put,1,5,ACME,-1", "row 2, column strike: it must be positive."),
        ("hedge,asset,put,1,5,ACME,", "row 2, column strike: the kind put needs it."),
        ("hedge,asset,call,1,5,ACME,90", "'call' must be cashflow, bond, frn, swap, equity"),
    ],
)
def test_it_checks_its_own_columns(folder, tmp_path, row, message):
    (tmp_path / "book.csv").write_text(HEADINGS + row)
    script = "import sys; from curvecast.sources import read_portfolio; read_portfolio(sys.argv[1])"
    command = [sys.executable, "-c", script, tmp_path / "book.csv"]
    assert (
        message in subprocess.run(command, env=os.environ | environment(folder), capture_output=True, text=True).stderr
    )
