"""Scenario sets as files for other systems. Each shape is read back with pandas and held against the plain one."""

import numpy as np
import pandas as pd
import pytest
from helpers import cli

import curvecast
from curvecast.errors import InputError
from curvecast.report import export_table

SUFFIXES = ["csv", "parquet", "xlsx"]
SERIES = ["short_rate", "deflator", "1Y", "10Y", "equity"]


def read(file):
    if file.suffix == ".xlsx":
        return pd.read_excel(file, engine="calamine")
    return pd.read_csv(file) if file.suffix == ".csv" else pd.read_parquet(file)


def conventions(file):
    if file.suffix == ".xlsx":
        return pd.read_excel(file, "conventions", engine="calamine").set_index("item")
    return pd.read_csv(f"{file}.conventions.csv").set_index("item")


@pytest.fixture(scope="module")
def risk_neutral(tmp_path_factory):
    quotes = tmp_path_factory.mktemp("quotes") / "q.csv"
    quotes.write_text("tenor,rate\n1,-0.2%\n10,1%\n20,1.5%\n")
    market = [quotes, "--as-of", "2025-12-31", "--currency", "EUR", "--seed", 3, "--tenors", "1,10"]
    size = ["--years", 3, "--steps-a-year", 2, "--paths", 8]
    equity = ["--equity-volatility", "15%", "--equity-correlation", "-0.2"]
    return lambda *options: cli("risk-neutral", *market, *size, *equity, *options)


@pytest.fixture(scope="module")
def plain(risk_neutral, tmp_path_factory):
    file = tmp_path_factory.mktemp("plain") / "set.parquet"
    risk_neutral("--export", file)
    return read(file)


@pytest.fixture(scope="module")
def history():
    dates = pd.bdate_range("2015-01-01", "2021-12-31")
    moves = np.random.default_rng(0).normal(0, 3e-4, (len(dates), 2))
    return pd.DataFrame(np.array([0.01, 0.02]) + moves.cumsum(axis=0), dates, ["1Y", "10Y"])


def test_the_released_columns_come_first(plain):
    assert list(plain) == ["path", "time", *SERIES]
    assert list(plain["time"][:8]) == [0, 0.5, 1, 1.5, 2, 2.5, 3, 0]


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("time", ["down", "across"])
def test_every_shape_and_format_holds_the_same_numbers(risk_neutral, plain, tmp_path, monkeypatch, time, suffix):
    monkeypatch.setattr("curvecast.orsa._set_layout._PIECE_VALUES", 110)  # three paths to a piece
    file = tmp_path / f"set.{suffix}"
    risk_neutral("--export", file, "--time", time, "--names", "10Y=EUR ZC 10,deflator=DF")
    table = read(file)
    if time == "across":
        cells = table.melt(["path", "series"], var_name="time").astype({"time": float})
        table = cells.pivot(index=["path", "time"], columns="series", values="value").reset_index()
    expected = plain.rename(columns={"10Y": "EUR ZC 10", "deflator": "DF"})
    assert sorted(table) == sorted(expected)
    np.testing.assert_allclose(table[list(expected)], expected, rtol=1e-15 if suffix == "xlsx" else 0)


def test_annual_rates_and_returns_give_the_same_prices_back(risk_neutral, plain, tmp_path):
    file = tmp_path / "set.csv"
    risk_neutral("--export", file, "--zero-rates", "annual", "--assets", "returns", "--time-zero", "no")
    table = read(file)
    later = plain.query("time > 0")
    np.testing.assert_allclose((1 + table["10Y"]) ** -10, np.exp(-10 * later["10Y"]))
    np.testing.assert_allclose((1 + table["equity"]).groupby(table["path"]).cumprod(), later["equity"])
    np.testing.assert_array_equal(table[["short_rate", "deflator"]], later[["short_rate", "deflator"]])
    said = conventions(file)["value"]
    assert said["compounding of zero rates"] == "annual"
    assert said["time zero"] == "not included"
    assert said["assets"].startswith("returns")


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_the_sheet_states_the_model_and_tests_the_paths_in_the_file(risk_neutral, tmp_path, suffix):
    file = tmp_path / f"set.{suffix}"
    risk_neutral("--export", file)
    said = conventions(file)
    assert said["value"]["curve date"] == "2025-12-31"
    assert [float(said["value"][item]) for item in ("seed", "equity volatility", "equity correlation")] == [
        3,
        0.15,
        -0.2,
    ]
    at_two = read(file).query("time == 2")
    pairs = (at_two["equity"] * at_two["deflator"]).to_numpy().reshape(-1, 2).mean(axis=1)
    assert float(said["value"]["equity, year 2"]) == pytest.approx(pairs.mean())
    assert said["standard_error"]["equity, year 2"] == pytest.approx(pairs.std(ddof=1) / 2)
    assert (said["topic"] == "martingale test").sum() == 3 * 4


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_real_world_paths_across_are_those_down(history, tmp_path, suffix):
    """With horizons in two units, the shorter rows end in empty cells."""
    options = {"model": "ewma-fhs", "horizons": "2d,4m", "paths": 100}
    curvecast.forecast(history, export=tmp_path / f"down.{suffix}", **options)
    file = tmp_path / f"across.{suffix}"
    curvecast.forecast(history, export=file, time="across", names={"10Y": "long"}, time_zero=True, **options)
    down = read(tmp_path / f"down.{suffix}")
    across = read(file).query("series == 'long'")
    assert list(down) == ["model", "horizon", "path", "step", "1Y", "10Y"]
    assert list(across) == ["model", "horizon", "path", "series", "0", "1", "2", "3", "4"]
    np.testing.assert_allclose(across["0"], history["10Y"].iloc[-1])
    cells = across[["1", "2", "3", "4"]].to_numpy().ravel()
    np.testing.assert_array_equal(cells[~np.isnan(cells)], down["10Y"])
    said = conventions(file)["value"]
    assert (said["measure"], said["step, 4m"], said["curve date, 2d"]) == ("real-world", "a month", "2021-12-31")
    assert "10Y" in said["long"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"names": "7Y=x"}, "no series '7Y'. Choose from 1Y, 10Y"),
        ({"names": "1Y=10Y"}, "'10Y' already names"),
        ({"names": "1Y=path"}, "'path' already names"),
        ({"names": "1Y"}, "gives no new name"),
        ({"time": "sideways"}, "'down' or 'across'"),
        ({"time": "across", "export": None}, "Add `export`"),
        ({"paths": 1_000_000}, "Excel holds"),
    ],
)
def test_a_layout_that_cannot_be_written_leaves_the_old_file(history, tmp_path, options, message):
    file = tmp_path / "set.xlsx"
    file.write_text("old")
    with pytest.raises(InputError, match=message):
        curvecast.forecast(history, "random-walk", "2d", **{"export": file, "paths": 100} | options)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_failure_midway_leaves_neither_file(tmp_path):
    def pieces():
        yield pd.DataFrame({"rate": [0.02]})
        raise InputError("the paths explode")

    with pytest.raises(InputError, match="explode"):
        export_table(pieces(), tmp_path / "set.csv", lambda: pd.DataFrame({"item": ["seed"]}))
    assert not list(tmp_path.iterdir())
