"""The portfolio reader loses and misreads nothing. Expected values are those of the same book, written plainly."""

import io
from pathlib import Path

import openpyxl
import pytest
from pandas.testing import assert_frame_equal

from curvecast.errors import InputError
from curvecast.schemas import MarketSettings
from curvecast.sources import SourceFile, check_currencies, read_market, read_portfolio

CASES = Path(__file__).parents[1] / "cases" / "files"
HEAD = "id,side,kind,maturity,amount"
ROW = "a,asset,cashflow,24,3"


def case(name):
    return read_portfolio(SourceFile(name, (CASES / name).read_bytes()))


def read(*lines):
    return read_portfolio(SourceFile("book.csv", "\n".join(lines).encode()))[0]


def workbook(title="Book", amount=3, number_format="General", market_value=None):
    book = openpyxl.Workbook()
    book.active.title = title
    book.active.append([*HEAD.split(","), "market_value"])
    book.active.append(["a", "asset", "cashflow", 2, amount, market_value])
    book.active["E2"].number_format = number_format
    book.save(saved := io.BytesIO())
    return read_portfolio(SourceFile("book.xlsx", saved.getvalue()))[0]


@pytest.mark.parametrize("name", ["p2-months.csv", "p2-thousands.xlsx", "p2-frequency-months.csv"])
def test_a_unit_in_a_heading_applies(name):
    assert_frame_equal(case(name)[0].drop(columns="currency"), case("p0-reference.csv")[0].drop(columns="currency"))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("p1-liability-sheet.xlsx", "sheet Liabilities, row 2"),
        ("p1-liability-block.csv", "row 6"),
        ("p1-error-row.csv", "row 3, column amount"),
        ("p3-negative-liabilities.csv", "no outgoing payment"),
        ("p4-currency.csv", "row 3, column currency: it is in JPY"),
    ],
)
def test_cases_that_stop(name, message):
    with pytest.raises(InputError, match=message):
        case(name)


def test_a_whole_coupon_on_a_floater_is_warned_of():
    (finding,) = case("p4-floater-coupon.csv")[1]
    assert finding.severity == "warning"
    assert "margin" in finding.message


@pytest.mark.parametrize(
    ("unit", "amount"),
    [(unit, 3e3) for unit in ("in thousands", "TEUR", "Tsd. €", "k€", "en milliers d'euros", "(000s)", "€'000", "T€")]
    + [(unit, 3e6) for unit in ("Mio.", "EUR m", "M€", "in Mio. EUR", "£m", "MEUR", "$m")]
    + [("Mrd. €", 3e9), ("EUR", 3)],
)
def test_scales_in_headings_titles_and_sheet_names(unit, amount):
    assert read(f"{HEAD} {unit}", ROW)["amount"][0] == amount
    assert read(f"Portfolio 2025 {unit}", HEAD, ROW)["amount"][0] == amount
    assert read(HEAD, f",,,,{unit}", ROW)["amount"][0] == amount
    assert workbook(f"Assets {unit}")["amount"][0] == amount


@pytest.mark.parametrize(
    "lines",
    [
        ("Name;Seite;Art;Laufzeit (Monate);Betrag;Kupon (bp);Zahlweise (Monate)", "a;Aktiva;Anleihe;24;3;250;6"),
        ("Nom;Côté;Type;Échéance (mois);Montant;Coupon (%);Fréquence", "a;Actif;Obligation;24;3;2,5;semestriel"),
    ],
)
def test_german_and_french(lines):
    assert read(*lines)[["maturity_years", "coupon", "frequency"]].values.tolist() == [[2, 0.025, 2]]


def test_blocks_have_their_own_headings_and_totals():
    second = ("Passiva in TEUR", "amount,id,side,kind,maturity", "5,b,liability,cashflow,2", "-1,c,liability,cash,1")
    table = read("A fund of 250 million", "Year,2025", HEAD, ROW, "Zwischensumme,,,,3", *second)
    assert table["amount"].tolist() == [3, 5000, -1000]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ((f"{HEAD} (lakh)", ROW), "not understood"),
        ((f"{HEAD},market value (%)", f"{ROW},99"), "not understood"),
        ((f"{HEAD} (TEUR),market value", f"{ROW},3"), "not clear"),
        ((HEAD, ROW, "All amounts in thousands"), "not clear"),
        (("Laufzeiten in Monaten", HEAD, ROW), "maturities' unit"),
        ((f"{HEAD},,Year,Outgo", f"{ROW},,1,500"), "column Year"),
        ((f"{HEAD},Einheit", f"{ROW},TEUR"), "column Einheit"),
        ((f"{HEAD},pay/receive", f"{ROW},Pay"), "column pay/receive"),
        ((HEAD, ROW, "Total liabilities,,,,900"), "not the sum"),
        ((HEAD, ROW, ROW, "Subtotal,asset,cashflow,24,6"), "sum of the rows above"),
        (("2,300", HEAD, ROW), "row 1"),
        ((f"{HEAD} (EUR)", "a,asset,cashflow,2,$3"), "not converted"),
    ],
)
def test_doubts_stop_the_reader(lines, message):
    with pytest.raises(InputError, match=message):
        read(*lines)


def test_what_only_a_workbook_shows():
    assert workbook(number_format="[$£-809]#,##0")["currency"][0] == "GBP"
    assert workbook(number_format='#,##0 "TEUR"')["amount"][0] == 3000
    with pytest.raises(InputError, match="apply twice"):
        workbook("in thousands", 3000, "#,##0,")
    with pytest.raises(InputError, match="row 2, column market_value"):
        workbook(market_value="#REF!")


def test_the_portfolio_is_held_against_the_currency_of_the_run():
    def market(heading):
        rates = SourceFile("rates.csv", f"date,{heading}\n2025-12-30,2.1,2.5\n2025-12-31,2.2,2.6\n".encode())
        return read_market(MarketSettings(), files=[rates])

    check_currencies(read(f"{HEAD} ($)", ROW), market("DGS1,DGS10"))
    with pytest.raises(InputError, match="in EUR, but the run is in USD"):
        check_currencies(read(f"{HEAD} (€)", ROW), market("DGS1,DGS10"))
    with pytest.raises(InputError, match="in USD, but the run is in EUR, as"):
        check_currencies(read(f"{HEAD} (USD)", ROW), market("1Y,10Y"))
    with pytest.raises(InputError, match="'treasury' is in USD"):
        check_currencies(read(f"{HEAD},curve", f"{ROW},treasury"), market("1Y,10Y"))
