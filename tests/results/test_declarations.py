"""One declaration validates a table, formats it in the workbook and the report, and describes it."""

import dataclasses
import io
from datetime import date
from typing import ClassVar

import openpyxl
import pandas as pd
import pytest
from helpers import curve_history
from slow_valuation.examples import SHAPES, shaped
from slow_valuation.runs import invented_run

from curvecast import orsa
from curvecast.errors import CurvecastError
from curvecast.models import Forecaster, create_model, model_names
from curvecast.orsa._publish import final_tables
from curvecast.report import headline, run_report, workbook
from curvecast.results import Column, ResultTable, UnitByRow, declare, units
from curvecast.schemas.results import RISK, _declaration, declared_tables, validate_table


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    return invented_run(tmp_path_factory.mktemp("run"), date(2026, 6, 30), shaped(*SHAPES["rising"])).inputs


@pytest.fixture(scope="module")
def tables(inputs):
    return orsa.run_tables(inputs)


@pytest.fixture(scope="module")
def book(tables):
    return opened(tables)


@pytest.fixture
def liquidity(monkeypatch):
    """A new stage's table, declared for one test."""
    monkeypatch.setattr(_declaration, "_DECLARED", declared_tables())
    unit = UnitByRow("figure", {"cover": units.SOLVENCY_RATIO}, otherwise=units.MONEY)
    keys = [Column("figure", units.TEXT, "What is measured.")]
    values = [Column("value", unit, "Its size."), Column("haircut", units.RATE_CHANGE, "What a sale costs.")]
    declare(ResultTable("liquidity", "Cash against a year's claims.", keys, values, section="Liquidity"))
    return pd.DataFrame({"figure": ["cash", "cover"], "value": [12_345_678.0, 1.234], "haircut": 0.0025})


def opened(tables):
    return openpyxl.load_workbook(io.BytesIO(workbook(tables)))


def cell(sheet, column, /, **keys):
    headings, *rows = sheet.iter_rows()
    records = [dict(zip([heading.value for heading in headings], row, strict=True)) for row in rows]
    (found,) = [record for record in records if all(record[key].value == value for key, value in keys.items())]
    return found[column]


def test_every_table_of_a_run_is_declared(tables):
    assert tables.keys() <= declared_tables().keys()


@pytest.mark.parametrize("name", model_names())
def test_every_table_that_describes_a_model_is_as_declared(name):
    settings = {"calibrate": False, "tune": "none"}
    known = type(create_model(name)).model_fields
    model = create_model(name, **{key: value for key, value in settings.items() if key in known})
    described = Forecaster(model).at(curve_history(130, "ME").sampled("m")).describe(2)
    assert {f"model_{title}" for title in described} <= declared_tables().keys()
    for title, table in described.items():
        validate_table(declared_tables()[f"model_{title}"], table.assign(model=name, horizon="2m"))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda risk: pd.concat([risk, risk]), "not unique"),
        (lambda risk: risk.drop(columns="expected_shortfall"), "expected_shortfall"),
        (lambda risk: risk.assign(value_at_risk="much"), "value_at_risk"),
        (lambda risk: risk.assign(not_valued=0.5), "not_valued"),
        (lambda risk: risk.head(1).assign(level=float("nan")), "level"),
    ],
    ids=["repeated key", "lacking column", "text", "fraction", "empty key"],
)
def test_a_table_that_is_not_as_declared_stops_the_run_as_our_fault(inputs, tables, spoil, cause):
    with pytest.raises(
        CurvecastError, match=f"(?s)The table risk is not as it is declared.*{cause}.*fault in curvecast"
    ):
        final_tables(inputs, [orsa.Results({"risk": spoil(tables["risk"])})])


def test_a_name_is_declared_once():
    with pytest.raises(ValueError, match="risk is declared twice"):
        declare(dataclasses.replace(RISK, meaning="Something else."))


@pytest.mark.parametrize(
    ("sheet", "column", "keys", "number_format"),
    [
        ("solvency", "solvency_ratio", {"regime": "smith-wilson"}, "0%"),
        ("solvency", "requirement", {"regime": "smith-wilson"}, "#,##0.00"),
        ("projection", "q0.5", {"measure": "solvency_ratio", "year": 1}, "0%"),
        ("projection", "q0.5", {"measure": "own_funds", "year": 1}, "#,##0.00"),
        ("parameters", "value", {"regime": "smith-wilson", "parameter": "ufr"}, "0.00%"),
        ("parameters", "value", {"regime": "smith-wilson", "parameter": "llp"}, "#,##0"),
        ("risk", "level", {"level": 0.995}, "0.0%"),
    ],
)
def test_the_workbook_shows_each_cell_in_its_unit(book, sheet, column, keys, number_format):
    assert cell(book[sheet], column, **keys).number_format == number_format


def test_the_workbook_describes_every_column(tables, book):
    rows = list(book["dictionary"].iter_rows(min_row=2, values_only=True))
    described = {(table, column) for table, column, *_, meaning in rows if column and meaning}
    assert described == {(name, column) for name, table in tables.items() for column in table}


def test_a_new_table_needs_only_its_declaration(inputs, tables, liquidity):
    with pytest.raises(CurvecastError, match="The table liquidity is not as it is declared"):
        final_tables(inputs, [orsa.Results({"liquidity": liquidity.assign(figure="cash")})])
    book = opened({"liquidity": liquidity})
    assert cell(book["liquidity"], "value", figure="cover").number_format == "0%"
    assert cell(book["dictionary"], "meaning", column="haircut").value == "What a sale costs."
    section = run_report(tables | {"liquidity": liquidity}, {}).partition("<h2>Liquidity</h2>")[2]
    section = section.partition("</section>")[0]
    for shown in ("Amounts are in EUR million.", ">12.3<", ">123%<", ">Haircut, bp<", ">25.0<"):
        assert shown in section


@pytest.mark.parametrize("name", ["model_notes", "model_garch", "model_calibration", "model_hjm_through_time"])
def test_a_users_model_may_give_any_table_under_any_name(inputs, tables, name):
    class Own(type(create_model("random-walk"))):
        name: ClassVar[str] = "own"

    own = pd.DataFrame({"model": "own", "horizon": "12m", "alpha": ["high", "high"], "level": 0.123456})
    with_own = dataclasses.replace(inputs, models=[*inputs.models, Own()])
    stored = final_tables(with_own, [orsa.Results({name: own})])[name]
    assert '<td>high</td><td class="n">0.1235</td>' in run_report(tables | {name: stored}, {})
    assert opened({name: stored})[name]["D2"].number_format == "General"


def test_an_amount_without_a_currency_has_its_scale_after_it():
    facts = {"currency": "", "headline_model": "own"}
    tables = {
        "run": pd.DataFrame({"item": list(facts), "value": list(facts.values())}),
        "balance_sheet": pd.DataFrame({"item": ["assets", "liabilities", "own funds"], "value": [9e7, 2e7, 7e7]}),
    }
    assert headline(tables)[0].value == "70.0 million"
