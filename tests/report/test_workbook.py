"""The workbook's summary and units, read back with openpyxl and calamine."""

import io
from types import SimpleNamespace

import openpyxl
import pytest
from board_cases import at_ratio

from curvecast.orsa._documents import differing_sheets
from curvecast.report import workbook


@pytest.fixture(scope="module")
def book(tables):
    return openpyxl.load_workbook(io.BytesIO(workbook(at_ratio(tables, 1.2, in_2027=1.1))))


def test_it_opens_on_the_boards_figures_as_numbers(book):
    assert book.sheetnames[:3] == ["summary", "contents", "dictionary"] and book.active.title == "summary"
    rows = {label.value: (value.value, value.number_format, unit.value) for label, value, unit, *_ in book.active.rows}
    assert rows["Own funds"] == (12_000_000, "#,##0.00", "EUR")
    assert rows["Solvency ratio"][:2] == (1.2, "0%")
    assert rows["Solvency ratio under the 2027 rules"][0] == 1.1
    assert any(str(label).startswith("The ratio is below the firm's limit of 140%.") for label in rows)


def test_a_heading_shows_its_unit_and_keeps_its_name(book):
    headings = {cell.value: cell.number_format for cell in book["balance_sheet"][1]}
    assert (headings["item"], headings["value"], headings["duration"]) == ("General", '@" (EUR)"', '@" (years)"')


def test_a_review_catches_a_summary_whose_figures_are_not_the_tables(tables):
    tables = {name: tables[name] for name in ("run", "findings", "balance_sheet", "solvency")}
    stored = openpyxl.load_workbook(io.BytesIO(workbook(tables)))

    def differing():
        stream = io.BytesIO()
        stored.save(stream)
        return differing_sheets(SimpleNamespace(tables=tables, file=lambda _: stream.getvalue()), of_any_release=True)

    stored["summary"]["A1"] = "Worded by another release"
    assert "summary" not in differing()
    stored["summary"]["B8"] = 123.0
    assert "summary" in differing()
