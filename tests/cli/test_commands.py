import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from helpers import cli, write_rates


@pytest.fixture(scope="module")
def rates(tmp_path_factory):
    return write_rates(tmp_path_factory.mktemp("rates") / "rates.csv", 300)


def test_read_prints_decimals_and_states_each_assumption(rates):
    outcome = cli("read", rates, "--as-of", "2001-01-02")
    assert list(outcome.table.columns) == ["date", "series", "tenor", "quote", "compounding", "value"]
    np.testing.assert_allclose(outcome.table["value"], pd.read_csv(rates, index_col=0).iloc[:2].values.ravel() / 100)
    assert all(option in outcome.err for option in ("--quotes", "--frequency", "--unit"))


def test_curve_of_flat_par_rates(tmp_path):
    (tmp_path / "flat.csv").write_text("tenor,rate\n1Y,3%\n10Y,3%\n")
    table = cli("curve", tmp_path / "flat.csv", "--method", "log-linear", "--tenors", "1:20").table
    np.testing.assert_allclose(table["discount"], 1.03 ** -table["tenor"])
    np.testing.assert_allclose(table[["zero", "annual", "forward"]], [[np.log(1.03), 0.03, np.log(1.03)]] * 20)


@pytest.mark.parametrize("suffix", ["parquet", "csv", "xlsx"])
def test_forecast_exports_its_paths(rates, tmp_path, suffix):
    file = tmp_path / f"paths.{suffix}"
    table = cli("forecast", rates, "--model", "ewma-fhs", "--horizons", "1d,5d", "--paths", 400, "--export", file).table
    paths = {
        "parquet": pd.read_parquet,
        "csv": pd.read_csv,
        "xlsx": lambda file: pd.read_excel(file, engine="calamine"),
    }[suffix](file)
    assert len(paths) == 400 * 5
    assert paths.query("step == 5")["10Y"].median() == pytest.approx(
        table.query("horizon == '5d' and tenor == 10")["q0.5"].item()
    )


def test_value_needs_one_undated_curve_and_says_what_the_ratio_lacks(tmp_path):
    """Flat annual par rates of 2% discount a payment in ten years by 1.02 ** 10."""
    (tmp_path / "swaps.csv").write_text("tenor,rate\n" + "".join(f"{years},2.0\n" for years in range(1, 21)))
    (tmp_path / "book.csv").write_text("id,side,kind,maturity,amount\nzero,asset,cashflow,10,1000\n")
    files = ["--input", tmp_path / "swaps.csv", "--portfolio", tmp_path / "book.csv"]
    outcome = cli("value", *files, "--as-of", "2025-12-31")
    assert list(outcome.table["own_funds"]) == pytest.approx([1000 / 1.02**10] * 2)
    assert "lacks these modules: " in outcome.err
    assert "its date with --as-of" in cli("value", *files).err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "--input", "absent.csv"], "absent.csv: there is no such file"),
        (["run", "--set", "pathz=5"], "Did you mean 'paths'"),
        (["run", "--input", "{}"], "rates.csv: too little history"),
        (["run", "--input", "{}", "--as-of", "1999-12-31"], "nothing is known by the valuation date"),
        (["run", "--input", "{}", "--as-of", "2010-12-31"], "days before the valuation date"),
        (["run", "--input", "{}", "--horizons", "10d", "--store", "{}/runs"], "cannot be written"),
        (["value", "--input", "{}", "--table", "risk"], "Choose from solvency, capital, positions"),
        (["value", "--input", "{}", "--portfolio", "a.csv", "--portfolio", "b.csv"], "a.csv: there is no such file"),
        (["forecast", "{}", "--model", "oracle"], "no model 'oracle'"),
        (["backtest", "{}", "--horizons", "12m", "--out", "unused"], "No origin"),
        (["curve", "{}", "--method", "smith-wilson"], "--ufr"),
        (["curve", "{}", "--method", "smith-wilson", "--ufr", "3.3"], "with its unit"),
    ],
)
def test_bad_input_gets_status_2_and_one_message(rates, arguments, message):
    outcome = cli(*(argument.format(rates) for argument in arguments))
    assert (outcome.status, outcome.out, len(outcome.err.splitlines())) == (2, "", 1)
    assert message in outcome.err


def test_init_never_overwrites(tmp_path):
    assert cli("init", tmp_path).status == 0
    assert cli("init", tmp_path).status == 2


def test_help_loads_no_numerical_library_and_the_quick_commands_no_prefect():
    script = (
        "import sys, curvecast.cli; assert 'numpy' not in sys.modules; import curvecast.orsa; print('prefect' in "
        "sys.modules or 'dask' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
