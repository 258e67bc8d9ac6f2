"""The faults that benchmarks/fuzz_readers.py has found, each in its shortest form, and their kin."""

import io
import zipfile

import pytest
import xlsxwriter

from curvecast.errors import InputError
from curvecast.schemas import MarketSettings, RunConfig, validate_settings
from curvecast.sources import SourceFile, load_files, read_market, read_portfolio, read_settings


def test_json_with_half_a_character():
    content = rb'[{"date": "2024-01-02", "1Y": 3.1, "\ud800": 2.2}]'
    with pytest.raises(InputError, match="JSON is damaged"):
        read_market(MarketSettings(), files=[SourceFile("rates.json", content)])


def test_a_portfolio_whose_only_headings_hold_a_number():
    with pytest.raises(InputError, match="no row of headings"):
        read_portfolio(SourceFile("book.csv", b"id;Seite;frn;Laufzeit (Monate);20240131\na\n"))


def test_a_portfolio_workbook_whose_xml_only_one_library_refuses():
    sound = io.BytesIO()
    with xlsxwriter.Workbook(sound) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "side", "kind", "maturity", "amount"])
        sheet.write_row(1, 0, ["a", "asset", "cashflow", 1])
        sheet.write(1, 4, 100, book.add_format({"num_format": '0 "TEUR"'}))  # for which the second library is needed
    broken = io.BytesIO()
    with zipfile.ZipFile(sound) as source, zipfile.ZipFile(broken, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"<sheetViews>", b"<sheetViews unquoted>"))
    with pytest.raises(InputError, match="formats cannot be read"):
        read_portfolio(SourceFile("book.xlsx", broken.getvalue()))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a[]: 1", r"a\[\]: unknown setting"),
        ("market: {'[x': 1}", r"market\.\[x: unknown setting"),
        (r'name: "a\ud800"', "gives no character"),
        (r'portfolio: "a\0"', "gives no character"),
        (r'name: "a\UFFFFFFFF"', "not YAML"),
    ],
)
def test_odd_settings(text, message):
    with pytest.raises(InputError, match=message):
        validate_settings(RunConfig, read_settings(SourceFile("run.yaml", text.encode())), "run.yaml")


@pytest.mark.parametrize("name", ["~$rates.xlsx", "9" * 5000], ids=["tilde", "long"])
def test_names_that_no_file_has(name):
    with pytest.raises(InputError, match="Check the name"):
        load_files([name])
