"""A figure that is shown twice is the same number: in the tables, the workbook and the report."""

import html
import io
import re
from datetime import date

import numpy as np
import pandas as pd
import pytest
from slow_valuation.examples import SHAPES, shaped
from slow_valuation.runs import invented_run

from curvecast.orsa import run_tables
from curvecast.report import run_report, workbook


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    run = invented_run(tmp_path_factory.mktemp("run"), date(2026, 6, 30), shaped(*SHAPES["rising"]))
    return run_tables(run.inputs)


@pytest.fixture(scope="module")
def text(tables):
    page = re.sub(r"<(svg|style|script).*?</\1>", " ", run_report(tables, {}), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page)).replace("\N{MINUS SIGN}", "-").split())


def millions(amount):
    return f"{amount / 1e6:,.1f}"


def test_own_funds_are_one_number_in_all_tables(tables):
    sheet = tables["balance_sheet"].set_index("item")["value"]
    sides = tables["positions"].groupby("side")["value"].sum()
    stresses = tables["stresses"]
    shown = [
        sheet["own funds"],
        sheet["assets"] - sheet["liabilities"] - sheet["risk margin"],
        sides["asset"] - sides["liability"] - tables["solvency"]["risk_margin"].iloc[0],
        tables["standard_formula"]["own_funds"].iloc[0],
        tables["projection"].query("measure == 'own_funds' and year == 0")["q0.5"].item(),
        tables["movement"]["own_funds"].iloc[-1],
        *(stresses["own_funds"] + stresses["loss"]),
    ]
    np.testing.assert_allclose(shown, tables["solvency"]["own_funds"].iloc[0], rtol=0, atol=0.01)


def test_the_charge_and_the_value_at_risk_are_one_number_in_all_tables(tables):
    charges = tables["solvency"].set_index("regime")["charge"]
    assert dict(tables["standard_formula"].groupby("regime")["loss"].max()) == pytest.approx(dict(charges))
    assert tables["movement"]["charge"].iloc[-1] == pytest.approx(charges.iloc[0])
    value_at_risk = tables["risk"].query("level == 0.995")["value_at_risk"].item()
    assert tables["movement"]["value_at_risk"].iloc[-1] == pytest.approx(value_at_risk)
    assert tables["contributions"]["loss"].sum() == pytest.approx(value_at_risk)


def test_the_workbook_holds_the_numbers_of_the_tables(tables):
    sheets = pd.read_excel(io.BytesIO(workbook(tables)), sheet_name=None, engine="calamine")
    for name in tables.keys() - {"forecasts"}:
        numbers = tables[name].select_dtypes("number").replace([np.inf, -np.inf], np.nan)
        written = sheets[name][numbers.columns].to_numpy(dtype=float)
        np.testing.assert_allclose(written, numbers.to_numpy(dtype=float), rtol=1e-14, err_msg=name)


def test_the_summary_shows_the_numbers_of_the_tables(tables, text):
    today = tables["solvency"].iloc[0]
    per_bp = tables["balance_sheet"].set_index("item").loc["own funds", "change_per_bp"]
    change = tables["movement"]["own_funds"].iloc[-1] - tables["movement"]["own_funds"].iloc[0]
    for phrase in [
        f"Own funds EUR {millions(today['own_funds'])} million",
        f"Solvency ratio {today['solvency_ratio']:,.0%}",
        f"Standard-formula charge EUR {millions(today['charge'])} million",
        f"99.5% EUR {millions(tables['risk'].query('level == 0.995')['value_at_risk'].item())} million",
        f"rise in rates EUR {millions(100 * per_bp)} million",
        f"own funds {'rose' if change > 0 else 'fell'} by EUR {millions(abs(change))} million",
        f"loses EUR {millions(tables['stresses']['loss'].max())} million",
    ]:
        assert phrase in text


def test_the_report_never_shows_own_funds_before_the_risk_margin(tables, text):
    for row in tables["solvency"].itertuples():
        assert f" {millions(row.own_funds)} " in text
        assert f" {millions(row.own_funds + row.risk_margin)} " not in text
