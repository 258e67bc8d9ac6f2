"""The readers as they are called from a notebook: with paths, and with the wrong thing."""

import io
from datetime import date

import pandas as pd
import pytest

from curvecast.errors import InputError
from curvecast.schemas import MarketSettings, RunConfig
from curvecast.sources import (
    SourceFile,
    load_files,
    market_files,
    portfolio_file,
    read_market,
    read_portfolio,
    read_settings,
)

RATES = SourceFile("rates.csv", b"date,1Y,10Y\n2024-01-31,3.4%,2.6%\n2024-02-29,3.6%,2.8%\n")
BOOK = SourceFile("book.csv", b"id,side,kind,maturity,amount\na,asset,cashflow,5,100\n")


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "january.csv").write_text("date,1Y,10Y\n2024-01-31,3.4%,2.6%\n")
    (tmp_path / "february, final.csv").write_text("date,1Y,10Y\n2024-02-29,3.6%,2.8%\n")
    return tmp_path


@pytest.mark.parametrize("spelt", [str, lambda path: path])
def test_rates_from_a_file_a_list_or_a_folder(folder, spelt):
    files = [spelt(path) for path in sorted(folder.iterdir())]
    assert read_market(files[0]).quotes["value"].tolist() == [0.036, 0.028]
    assert read_market(files).quotes["value"].tolist() == [0.034, 0.026, 0.036, 0.028]
    assert read_market(spelt(folder)).quotes["value"].tolist() == [0.034, 0.026, 0.036, 0.028]
    assert [file.name for file in load_files(files[1]) + market_files(files[1])] == ["january.csv"] * 2


@pytest.mark.parametrize("as_of", [date(2024, 1, 31), "2024-01-31", pd.Timestamp("2024-01-31 17:30")])
def test_the_valuation_date_may_be_text_or_a_timestamp(folder, as_of):
    assert read_market(folder, as_of).quotes["value"].tolist() == [0.034, 0.026]


def test_a_portfolio_and_settings_from_their_paths(tmp_path):
    (tmp_path / "book.csv").write_bytes(BOOK.content)
    (tmp_path / "run.yaml").write_text("seed: 7\n")
    assert read_portfolio(str(tmp_path / "book.csv"))[0]["amount"].tolist() == [100]
    assert read_portfolio(file=tmp_path / "book.csv")[0]["amount"].tolist() == [100]
    assert read_settings(tmp_path / "run.yaml") == {"seed": "7"}
    with pytest.raises(InputError, match=r"run\.yaml: no row of headings"):
        read_portfolio(tmp_path)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: read_market(3), "read_market, settings: it is of type int. Give a path, a list of paths or Market"),
        (lambda: read_market(None), "it is None"),
        (lambda: read_market({"inputs": ["a.csv"]}), "of type dict"),
        (lambda: read_market(RunConfig()), "of type RunConfig"),
        (lambda: read_market(io.StringIO("date,1Y")), "of type StringIO"),
        (lambda: read_market(pd.DataFrame({"1Y": [0.03]})), "goes to curvecast.read_rates"),
        (lambda: read_market(RATES), r"files=\[file\]"),
        (lambda: read_market([]), "the list is empty"),
        (lambda: read_market(""), "the path is empty"),
        (lambda: read_market(["a.csv", 3]), "item 2: it is of type int"),
        (lambda: read_market("absent.csv"), "absent.csv: there is no such file"),
        (lambda: read_market("a.csv", files=[RATES]), "leave `files` out"),
        (lambda: read_market(MarketSettings(), files=RATES), "files: it is of type SourceFile. Give a list"),
        (lambda: read_market(MarketSettings(), files=["a.csv"]), "files, item 1: it is of type str"),
        (lambda: read_market(MarketSettings(), 2024, [RATES]), "as_of: it is of type int"),
        (lambda: read_market(MarketSettings(), pd.NaT, [RATES]), "as_of: it is of type NaTType"),
        (lambda: read_market(MarketSettings(), "1/2/2024", [RATES]), "'1/2/2024' is not a date"),
        (lambda: read_market(MarketSettings(), files=[RATES]).place_of(1), "Give a curve's name"),
        (lambda: read_market(MarketSettings(), files=[RATES]).place_of("ois"), "one of its curves: market"),
        (lambda: market_files(3), "market_files, settings"),
        (lambda: load_files(None), "load_files, paths: it is None"),
        (lambda: read_portfolio([BOOK, 3]), "of type int. Give a path, a DataFrame or a SourceFile"),
        (lambda: read_portfolio(BOOK, {"decimal_mark": "comma"}), "settings: it is of type dict"),
        (lambda: portfolio_file("book.csv"), "of type str. Give a pandas DataFrame"),
        (lambda: read_settings({"seed": 1}), "read_settings, file"),
        (lambda: SourceFile("a.csv", "text"), "content: it is of type str. Give bytes"),
        (lambda: SourceFile(None, b""), "name: it is None"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_reprs_are_short():
    settings = MarketSettings(quotes="zero", compounding="annual")
    undated = SourceFile("curve.csv", b"tenor,rate\n1Y,3%\n2Y,3%\n")
    assert repr(undated) == "SourceFile('curve.csv', 23 bytes)"
    assert (
        repr(read_market(settings, files=[RATES])) == "Market(2 series, 4 quotes, 2024-01-31 to 2024-02-29, 0 findings)"
    )
    assert repr(read_market(settings, files=[undated])) == "Market(2 series, 2 quotes, undated, 0 findings)"
