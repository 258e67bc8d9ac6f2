"""Each verb gives its command's table, from a path, a DataFrame or a history, and its docstring's example runs."""

import asyncio
import doctest
import io
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import assert_same_tables, cli

import curvecast
from curvecast.history import History
from curvecast.report import csv_text

pytestmark = pytest.mark.filterwarnings("ignore::curvecast.FindingWarning")

VERBS = [name for name in curvecast.__all__ if name[0].islower()]
PAR = {"quotes": "par", "frequency": 2, "currency": "EUR"}
PAR_OPTIONS = ["--quotes", "par", "--frequency", "2", "--currency", "EUR"]


@pytest.fixture(params=["path", "DataFrame", "History"])
def swaps(request):
    """The same par quotes in each form, with the keywords that this form needs."""
    if request.param == "path":
        return Path("swaps.csv"), PAR
    if request.param == "DataFrame":
        return pd.read_csv("swaps.csv", index_col="date", parse_dates=True), PAR | {"unit": "percent"}
    return curvecast.read_rates("swaps.csv", **PAR), {}


def assert_prints(table, *command):
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(csv_text(table))), cli(*command).table, check_exact=True)
    assert table.index.equals(pd.RangeIndex(len(table)))


@pytest.mark.parametrize("name", VERBS)
def test_the_docstrings_example_runs(name, folder):
    shutil.copytree(Path(__file__).parents[1] / "store" / "format-1", folder / "runs")
    example = doctest.DocTestParser().get_doctest(getattr(curvecast, name).__doc__, {}, name, None, 0)
    report = io.StringIO()
    outcome = doctest.DocTestRunner(verbose=False).run(example, out=report.write)
    assert outcome.attempted > 1
    assert not outcome.failed, report.getvalue()


def test_the_verbs_load_on_first_use_and_a_run_needs_no_prefect():
    script = (
        "import sys, curvecast; assert 'forecast' in dir(curvecast); assert 'numpy' not in sys.modules;"
        "assert curvecast.errors.InputError and not hasattr(curvecast, 'forcast');"
        "curvecast.run('run.yaml', models='random-walk'); assert not {'prefect', 'distributed'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-W", "ignore", "-c", script], check=True)
    assert not Path("runs").exists()
    assert len(VERBS) == 9


def test_a_dataframe_holds_continuous_zero_rates_in_decimals():
    frame = pd.DataFrame({0.5: 0.02, 10: [0.03, 0.031, 0.033]}, pd.period_range("2025-01", periods=3, freq="M"))
    history = curvecast.read_rates(frame)
    assert isinstance(history, History)
    assert (history.names, str(history.dates[-1])) == (["6M", "10Y"], "2025-03-31")
    np.testing.assert_allclose(history.values, frame, atol=1e-15)
    annual = curvecast.read_rates(100 * frame, unit="percent", compounding="annual")
    np.testing.assert_allclose(annual.values, np.log1p(frame), atol=1e-15)


def test_a_dataframes_dates_may_be_a_column():
    table = pd.read_csv("rates.csv")
    history = curvecast.read_rates(table[table["date"] > "2003"], unit="percent")
    np.testing.assert_allclose(history.values[-1], table.iloc[-1, 1:].astype(float) / 100, atol=1e-15)


def test_build_curve(swaps):
    rates, keywords = swaps
    curve = curvecast.build_curve(rates, "smith-wilson", ufr=0.033, cra="10bp", va=0.0014, llp=20, **keywords)
    options = ["--method", "smith-wilson", "--ufr", "3.3%", "--cra", "10bp", "--va", "14bp", "--llp", "20"]
    assert_prints(curve, "curve", "swaps.csv", *options, *PAR_OPTIONS)
    assert curve.attrs["parameters"]["ufr"] == 0.033


def test_forecast(swaps):
    rates, keywords = swaps
    table = curvecast.forecast(rates, model="dns-ar", horizons=["1m", "12m"], paths=200, seed=3, **keywords)
    options = ["--model", "dns-ar", "--horizons", "1m,12m", "--paths", "200", "--seed", "3"]
    assert_prints(table, "forecast", "swaps.csv", *options, *PAR_OPTIONS)


def test_stress_scenarios(swaps):
    rates, keywords = swaps
    portfolio = curvecast.read_portfolio("portfolio.csv")
    table = curvecast.stress_scenarios(rates, "historical", tenors=[1, "10Y"], portfolio=portfolio, **keywords)
    options = ["--method", "historical", "--tenors", "1,10", "--portfolio", "portfolio.csv"]
    assert_prints(table, "stress", "swaps.csv", *options, *PAR_OPTIONS)


def test_value(swaps):
    rates, keywords = swaps
    today = curvecast.value(pd.read_csv("portfolio.csv"), rates, as_of=pd.Timestamp("2007-12-31"), **keywords)
    options = ["--input", "swaps.csv", "--portfolio", "portfolio.csv", "--as-of", "2007-12-31", *PAR_OPTIONS]
    assert_prints(today.table("solvency"), "value", *options)
    for name in ("positions", "balance_sheet"):
        assert_prints(today.table(name), "value", *options, "--table", name)
    assert repr(today).startswith("Tables(position on 2007-12-31; ")


def test_value_is_the_runs_position():
    today = curvecast.value("portfolio.csv", config="run.yaml")
    whole = curvecast.run("run.yaml", portfolio="portfolio.csv", models="random-walk")
    for name in ("solvency", "positions", "balance_sheet"):
        pd.testing.assert_frame_equal(today.table(name), whole.table(name))
    assert len(repr(whole)) < 130


def test_run_backtest_inside_a_running_event_loop(server):
    rates = curvecast.read_rates("swaps.csv", **PAR)

    async def cell(**keywords):
        return curvecast.run_backtest(rates, ["historical"], "1m", start="2007-06-01", paths=100, **keywords)

    here = asyncio.run(cell())
    on_dask = asyncio.run(cell(workers=1, out="verb"))
    options = ["--models", "historical", "--horizons", "1m", "--start", "2007-06-01", "--paths", "100", *PAR_OPTIONS]
    assert_prints(here.table("scoreboard"), "backtest", "swaps.csv", *options, "--workers", "1", "--out", "command")
    for forecasts in (here.table("forecasts"), on_dask.table("forecasts")):
        assert csv_text(forecasts) == csv_text(pd.read_parquet("command/forecasts.parquet"))
    assert sorted(file.name for file in Path("verb").iterdir()) == sorted(
        file.name for file in Path("command").iterdir()
    )


def test_a_stored_run_is_the_commands(server):
    rates = curvecast.read_rates("swaps.csv", **PAR)

    async def cell():
        return curvecast.run("run.yaml", rates=rates, portfolio="portfolio.csv", models="historical", store="verb")

    stored = asyncio.run(cell())
    options = ["--input", "swaps.csv", "--portfolio", "portfolio.csv", "--models", "historical", *PAR_OPTIONS]
    folder = cli("run", "run.yaml", *options, "--workers", "1").last_line
    assert_same_tables(curvecast.open_run(stored.location).tables, curvecast.open_run(folder).tables)


def test_a_run_stored_from_dataframes_can_be_verified():
    rates = pd.read_csv("rates.csv", index_col="date") / 100
    portfolio = curvecast.read_portfolio("portfolio.csv")
    stored = curvecast.run("run.yaml", input=rates, portfolio=portfolio, models="random-walk", store="runs")
    outcome = cli("verify", stored.location)
    assert outcome.status == 0, outcome.out + outcome.err
