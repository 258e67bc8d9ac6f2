"""A new stage is its own file, as above the tests here, and one entry in the list of stages."""

import io

import pandas as pd
import pytest
from helpers import wait_until, write_config
from openpyxl import load_workbook

from curvecast.orsa import STAGES, Results, Stage, configure, load_inputs, run_tables
from curvecast.report import run_report, workbook
from curvecast.schemas.results import Column, ResultTable, declare, units

LEVERAGE = declare(
    ResultTable(
        "leverage",
        "How much of the assets the firm owes.",
        keys=[],
        values=[Column("owed", units.SHARE, "Liabilities over assets.")],
        section="Leverage",
    )
)


def measure_leverage(sheet):
    values = sheet.values()
    return Results({LEVERAGE.name: pd.DataFrame({"owed": [float(values.liabilities / values.assets)]})})


@pytest.fixture
def config(tmp_path):
    (tmp_path / "book.csv").write_text(
        "id,side,kind,maturity,amount\na,asset,cashflow,0,800\nl,liability,cashflow,0,500\n"
    )
    STAGES.append(Stage("leverage", "Measure leverage", lambda run: measure_leverage(run.valuation.sheet)))
    yield configure(
        write_config(tmp_path, "portfolio: book.csv\ncompute: {workers: 1}"), {"store": str(tmp_path / "runs")}
    )
    STAGES.pop()


def test_its_table_is_in_the_report_and_the_workbook_in_its_declared_format(config):
    tables = run_tables(load_inputs(config))
    assert tables["leverage"]["owed"].item() == 5 / 8
    page = run_report(tables, {})
    assert "62.5%" in page[page.index(">Leverage</h2>") :]
    assert load_workbook(io.BytesIO(workbook(tables)))["leverage"]["A2"].number_format == "0.0%"


def test_the_flow_runs_it_as_a_task(config, server):
    from prefect.client.orchestration import get_client

    from curvecast.flows import orsa

    assert orsa(config).table("leverage")["owed"].item() == 5 / 8
    with get_client(sync_client=True) as client:
        wait_until(lambda: "Measure leverage" in {task.name for task in client.read_task_runs()})
