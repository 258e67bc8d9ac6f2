"""The commands that start Prefect and Dask, as a user runs them."""

import json
import os
import signal
from contextlib import suppress
from pathlib import Path

import openpyxl
import pandas as pd
import psutil
import pytest
from helpers import assert_same_tables, browser_page, cli, start_cli, write_config, write_rates

from curvecast.store import list_runs, open_run

NASTY = "=1+1<script>alert(1)</script>|*x*"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("März [1] run")
    write_rates(folder / "rates.csv", 1900)
    (folder / "book.csv").write_text(
        f"id,side,kind,maturity,amount,coupon\n{NASTY},asset,bond,8,120,3%\nb,liability,cashflow,30,200,\n"
    )
    (folder / "run.yaml").write_text(
        "market: {inputs: rates.csv, quotes: zero, currency: EUR}\nportfolio: book.csv\npaths: 500\nbacktest: "
        "{daily_years: 1, paths: 200}\nstore: runs\n"
    )
    return folder


@pytest.fixture(scope="module")
def run(folder, server):
    return open_run(cli("run", folder / "run.yaml", "--workers", 2).last_line)


def test_a_run_is_stored_whole(run, folder):
    place = Path(run.location)
    assert place.parts[-4:-1] == ("runs", "orsa", "2008-04-11")
    assert {"report.html", "results.xlsx", "tables/risk.parquet"} <= set(run.manifest["outputs"])
    assert run.inputs("market") == [("rates.csv", (folder / "rates.csv").read_bytes())]
    assert json.loads((place / "manifest.json").read_text())["format_version"] == 1
    assert set(run.table("scoreboard")["horizon"]) == {"10d", "12m"}


def test_tables_are_identical_with_one_worker_and_its_own_server(run, folder, tmp_path):
    process = start_cli("run", folder / "run.yaml", "--workers", 1, "--store", tmp_path)
    out, err = process.communicate()
    assert process.returncode == 0, err
    assert "Traceback" not in err and "prefect" not in err
    other = open_run(out.splitlines()[-1])
    assert_same_tables(run.tables, other.tables)


def test_the_report_draws_offline_and_users_text_stays_text(run):
    with browser_page() as page:
        problems, requests = [], []
        page.on("console", lambda message: problems.append(message.text))
        page.on("pageerror", problems.append)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(Path(run.location, "report.html").as_uri())
        boxes = [chart.bounding_box() for chart in page.locator("figure svg").all()]
        assert len(boxes) >= 8 and all(box["height"] > 150 for box in boxes)
        assert NASTY in page.text_content("body")
        assert (problems, len(requests), page.locator("script").count()) == ([], 1, 0)


def test_the_workbook_holds_numbers_as_numbers_and_text_as_text(run):
    book = openpyxl.load_workbook(Path(run.location, "results.xlsx"))
    assert (book["positions"]["A2"].value, book["positions"]["A2"].data_type) == (NASTY, "s")
    assert book["balance_sheet"]["B4"].value == pytest.approx(run.table("balance_sheet")["value"][2], rel=1e-14)


def test_monthly_data_runs_without_the_daily_parts(tmp_path, server):
    outcome = cli(
        "run",
        "--input",
        write_rates(tmp_path / "m.csv", 90, "ME"),
        "--store",
        tmp_path / "runs",
        "--paths",
        200,
        "--workers",
        1,
    )
    assert "at 10 days are left out" in outcome.err
    assert set(open_run(outcome.last_line).table("risk")["horizon"]) == {"12m"}


def test_backtest_writes_the_contract_columns(folder, tmp_path, server):
    outcome = cli(
        "backtest",
        folder / "rates.csv",
        "--quotes",
        "zero",
        "--models",
        "historical",
        "--horizons",
        "1w,10d",
        "--start",
        "2008-01-01",
        "--out",
        tmp_path,
        "--workers",
        1,
    )
    assert set(outcome.table["model"]) == {"historical", "random-walk"}
    forecasts = pd.read_parquet(tmp_path / "forecasts.parquet")
    assert (
        " ".join(forecasts.columns[:16])
        == "model origin target horizon series curve tenor realised mean q0.005 q0.025 q0.05 q0.5 q0.95 q0.975 q0.995"
    )
    rates, row = pd.read_csv(folder / "rates.csv", index_col=0, parse_dates=True), forecasts.iloc[-1]
    assert row["realised"] == pytest.approx(rates.loc[row["target"], "20Y"] / 100, abs=1e-15)
    assert "Model evidence" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_leaves_no_process_and_no_run(tmp_path, stop):
    process = start_cli(
        "run",
        write_config(tmp_path),
        "--models",
        "dns-ets",
        "--set",
        "dns-ets.refit_every=1",
        "--workers",
        1,
        env={"TMPDIR": str(tmp_path)},
    )
    assert any("Backtest" in line for line in process.stderr)
    children = psutil.Process(process.pid).children(recursive=True)
    assert len(children) >= 2
    (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
    err = process.communicate(timeout=90)[1]
    alive = []
    for child in psutil.wait_procs(children, timeout=0.1)[1]:
        with suppress(psutil.NoSuchProcess, psutil.TimeoutExpired):
            child.wait(3) if child.status() != psutil.STATUS_ZOMBIE else None
        with suppress(psutil.NoSuchProcess):
            alive += [child] * (child.status() != psutil.STATUS_ZOMBIE)
    assert (alive, list_runs(tmp_path / "runs")) == ([], [])
    assert stop == signal.SIGKILL or ("Traceback" not in err and process.returncode != 0)
