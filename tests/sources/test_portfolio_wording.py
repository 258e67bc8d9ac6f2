"""The portfolio reader loses and misreads nothing. Expected values are those of the same book, written plainly."""

import io
import re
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
    own = ["currency", "file"]
    assert_frame_equal(case(name)[0].drop(columns=own), case("p0-reference.csv")[0].drop(columns=own))


@pytest.mark.parametrize("name", ["p1-liability-sheet.xlsx", "p1-liability-block.csv"])
def test_a_table_of_liabilities_beside_the_template_is_read(name):
    own = ["id", "file", "layout"]
    assert_frame_equal(case(name)[0].drop(columns=own), case("p0-reference.csv")[0].drop(columns=own))


def test_yen_do_not_count_as_euros(euro_market):
    portfolio, _ = case("p4-currency.csv")
    assert portfolio["currency"].tolist() == ["EUR", "JPY", "EUR"]
    with pytest.raises(InputError, match="row 3, column currency: it is in JPY"):
        check_currencies(portfolio, euro_market)


@pytest.mark.parametrize(
    ("name", "message"),
    [("p1-error-row.csv", "row 3, column amount"), ("p3-negative-liabilities.csv", "no outgoing payment")],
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
        ((f"{HEAD} (EUR)", "a,asset,cashflow,2,$3"), r"it is in \$, but book.csv, row 1, column amount is in EUR"),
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


def findings_of(*lines):
    return read_portfolio(SourceFile("book.csv", "\n".join(lines).encode()))[1]


def titled(title):
    return read(f'"{title}"', HEAD, ROW)


@pytest.fixture(scope="module")
def euro_market():
    rates = SourceFile("rates.csv", b"date,1Y,10Y\n2025-12-30,2.1,2.5\n2025-12-31,2.2,2.6\n")
    return read_market(MarketSettings(), files=[rates])


@pytest.mark.parametrize(
    ("title", "is_doubtful"),
    [
        ("Amounts in EUR rounded to the nearest thousand", True),
        ("Beträge in Euro (auf Tausend gerundet)", True),
        ("Beträge auf volle 1.000 Euro gerundet", True),
        ("Montants en euros arrondis au millier", True),
        ("Thousand Oaks Life", True),
        ("Mille Miglia Assurances", True),
        ("Threshold: EUR 1 million", False),
        ("Amounts in euros (not thousands)", False),
        ("Beträge in Euro, nicht in TEUR", False),
        ("Positions above EUR 1 million", False),
        ("Positions > EUR 1,000,000", False),
        ("Positionen ab 500 TEUR", False),
        ("Positions de plus d'un million d'euros", False),
        ("Maturities over 12 months", False),
    ],
)
def test_a_scale_that_is_no_unit_leaves_amounts_whole(title, is_doubtful):
    assert titled(title)["amount"][0] == 3
    assert [finding.severity for finding in findings_of(f'"{title}"', HEAD, ROW)] == ["warning"] * is_doubtful


@pytest.mark.parametrize(
    "title",
    [
        "Thousand Oaks Life, in thousands",
        "Positions above EUR 1 million (in TEUR)",
        "Amounts in thousands of euros unless stated otherwise",
        "In thousands, rounded to the nearest thousand",
        "Bestand 31.12.25 TEUR",
        "Angaben in 1.000 EUR",
        "Unit: EUR thousand",
        "USD bonds converted to EUR thousands",
        "Acme Life EUR '000",
        "Not audited amounts in thousands converted to EUR",
        "In units of 1,000",
    ],
)
def test_a_stated_unit_applies(title):
    assert titled(title)["amount"][0] == 3000


@pytest.mark.parametrize(
    "title",
    [
        "Thousands of policies",
        "Number of policies in thousands",
        "The million mandate",
        "In multiples of 1,000",
        "Minneapolis, MN",
        "Number of policies (thousands)",
    ],
)
def test_an_unclear_scale_stops(title):
    with pytest.raises(InputError, match=f"not clear whether '{re.escape(title)}'"):
        titled(title)


@pytest.mark.parametrize(
    "title",
    [
        "Sterling Life Europe DAC",
        "Franken Lebensversicherung AG",
        "Prepared by Ron Smith",
        "All amounts converted from USD",
        "USD bonds converted to EUR",
        "USD-Anleihen in Euro umgerechnet",
        "Obligations en dollars converties en euros",
        "USD bonds, amounts in EUR",
        "Amounts in EUR (EUR/USD 1.08)",
    ],
)
def test_euro_files_that_name_another_currency(title, euro_market):
    portfolio = titled(title)
    check_currencies(portfolio, euro_market)
    assert portfolio["currency"][0] in ("", "EUR")


@pytest.mark.parametrize(
    ("title", "currency"),
    [
        ("Amounts in Swedish kronor", "SEK"),
        ("Beträge in Kronen", "crowns"),
        ("in Zloty", "PLN"),
        ("Montants en dirhams", "dirhams"),
        ("Amounts in KES", "KES"),
        ("Sterling bonds", "GBP"),
        ("Beträge in Franken", "CHF"),
        ("USD bonds, not converted to EUR", "USD"),
        ("Converted from EUR to USD", "USD"),
    ],
)
def test_a_foreign_title_stops_and_is_named(title, currency, euro_market):
    with pytest.raises(InputError, match=rf"book.csv, row 1 \('{title}'\): it is in {currency}, but"):
        check_currencies(titled(title), euro_market)


def test_a_column_of_currencies_counts_under_any_heading(euro_market):
    with pytest.raises(InputError, match="row 2, column denomination: it is in USD"):
        check_currencies(read(f"{HEAD},denomination", f"{ROW},US dollar"), euro_market)
    assert read(f"{HEAD},denomination", f"{ROW},1000")["currency"][0] == ""


def test_asides_in_headings():
    assert read(f"{HEAD} (rounded to the nearest thousand)", ROW)["amount"][0] == 3
    assert read(f"{HEAD} (converted from USD)", ROW)["currency"][0] == ""


def test_liabilities_that_add_up_to_less_than_zero_are_warned_of():
    (finding,) = findings_of(HEAD, "b,liability,cashflow,10,-900000", "p,liability,cashflow,1,50000")
    assert finding.severity == "warning"
    assert "-850,000" in finding.message
    assert not findings_of(HEAD, "b,liability,cashflow,10,900000", "p,liability,cashflow,1,-50000")


@pytest.mark.parametrize("again", [ROW, "a,asset,cashflow,24.1,4", "renamed,asset,cashflow,24,3"])
def test_repeated_tables_are_warned_of(again):
    (finding,) = findings_of(HEAD, ROW, HEAD, again)
    assert "book.csv, row 1" in finding.message
    assert not findings_of(HEAD, "1,asset,cashflow,2,3", HEAD, "1,asset,cashflow,5,7")


def test_repeated_sheets_are_both_named():
    book = openpyxl.Workbook()
    for name, amount in (("Dec 2025", 3), ("Nov 2025", 4)):
        sheet = book.create_sheet(name)
        sheet.append(HEAD.split(","))
        sheet.append(["a", "asset", "cashflow", 2, amount])
    book.save(saved := io.BytesIO())
    (finding,) = read_portfolio(SourceFile("book.xlsx", saved.getvalue()))[1]
    assert all(name in str(finding) for name in ("Dec 2025", "Nov 2025", "#"))


@pytest.mark.parametrize("title", ["Laufzeiten: Monate", "Terms are months", "Échéances : jours", "Book (months)"])
def test_a_title_with_the_unit_of_terms_stops(title):
    with pytest.raises(InputError, match="maturities' unit"):
        titled(title)


def test_short_units_and_exponents():
    assert read(f"{HEAD} (thous.)", ROW)["amount"][0] == 3000
    assert read("id,side,kind,term (wks),amount", ROW)["maturity_years"][0] == pytest.approx(24 * 7 / 365)
    assert read("id,side,kind,term (months),amount", "a,asset,cashflow,6.0E+01,3")["maturity_years"][0] == 5
