"""Portfolio files as their makers save them. Expected values are read off the files by eye."""

import itertools
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from holdings_files import BONDS, PROVIDER, TEMPLATE, TPT, read, rows, said, workbook
from pandas.testing import assert_frame_equal

from curvecast.errors import InputError
from curvecast.sources import date_findings, read_portfolio
from curvecast.sources.formats import evident_mark, is_number, read_numbers
from curvecast.sources.holdings._figures import decimal_mark_in, is_figure, read_figures

CASES = Path(__file__).parents[1] / "cases" / "files"
HEAD = "id,side,kind,maturity,amount"


def case(name):
    return read_portfolio(CASES / name)[0]


def test_the_templates_further_columns():
    table, findings = read(TEMPLATE)
    assert rows(table, "kind", "amount", "currency", "class", "rating", "issuer") == [
        ["bond", 1e6, "EUR", "eea-government", 0, "Germany"],
        ["frn", 5e5, "USD", "corporate", 3, "Alder"],
        ["bond", 2e5, "EUR", "corporate", 4, "Birch"],
        ["cash", 25e3, "EUR", "", None, ""],
        ["property", 9e5, "EUR", "", None, ""],
        ["other", 12e3, "", "", None, ""],
    ]
    assert rows(table[:3], "price", "duration", "fixing", "call_date", "perpetual") == [
        [98.5, None, None, None, False],
        [None, 2.9, 0.039, None, False],
        [None, None, None, "2030-06-30", True],
    ]
    assert not said(findings)


@pytest.mark.parametrize(
    "headings",
    [
        "Bezeichnung,Seite,Art,Fälligkeit,Nennwert,Kupon,Zahlweise,Marktwert,Währung,Klasse,Bonität,Emittent,"
        "Modifizierte Duration,Kurs,Referenzzins,Kündigungstermin",
        "Libellé,Côté,Nature,Échéance,Montant,Coupon,Périodicité,Valeur de marché,Devise,Classe,Notation,Émetteur,"
        "Sensibilité,Cours,Taux de référence,Date de call",
        "Security name,Side,Type,Maturity date,Par value,Coupon rate,Coupon frequency,Fair value,Ccy,Class,"
        "Credit rating,Issuer name,Mod. duration,Clean price,Last fixing,Next call date",
    ],
)
def test_everyday_headings(headings):
    assert_frame_equal(read(f"{headings}\n{TEMPLATE.split(chr(10), 1)[1]}")[0], read(TEMPLATE)[0])


@pytest.mark.parametrize("text", [TEMPLATE, TPT, PROVIDER, BONDS])
def test_a_table_that_was_read_is_read_again_unchanged(text):
    table, _ = read(text)
    assert_frame_equal(read_portfolio(table)[0], table, check_exact=True)


def test_calendar_years_tenors_and_perpetuals():
    assert rows(case("p6-calendar-years.csv")[1:], "maturity_date") == [["2026-12-31"], ["2027-12-31"]]
    assert rows(case("p6-frequency-tenor.csv"), "frequency") == [[2]]
    assert rows(case("p6-perpetual.csv"), "maturity_years", "maturity_date", "perpetual") == [[None, None, True]]
    assert "give the day" in said(read(f"{HEAD},coupon\na,asset,bond,2035,100,2%")[1])


def test_a_market_value_in_another_currency_than_the_position():
    table, _ = read(f"{HEAD},market value (EUR),currency\na,asset,cashflow,2,100,80,USD\nb,asset,cashflow,2,9,8,EUR")
    assert rows(table, "currency", "value_currency") == [["USD", "EUR"], ["EUR", ""]]
    table, _ = read(f"{HEAD} (EUR),currency\na,asset,equity,,100,USD")
    assert rows(table, "currency", "value_currency", "amount", "market_value") == [["USD", "EUR", 100, 100]]
    table, _ = read(f"Amounts in EUR\n{HEAD} (local),market value,currency\na,asset,cashflow,2,100,80,USD")
    assert rows(table, "currency", "value_currency") == [["USD", "EUR"]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEAD} (EUR),currency\na,asset,cashflow,2,100,USD", "position is in USD, but .* puts its amount in EUR"),
        (f"Amounts in EUR\n{HEAD},currency\na,asset,cashflow,2,100,USD", "puts its amount in EUR"),
        (f"{HEAD},rating\na,asset,cashflow,2,100,good", "row 2, column rating: 'good' is no long-term rating"),
        (f"{HEAD},class\na,asset,cashflow,2,100,bank", "row 2, column class: 'bank' must be corporate"),
        (f"{HEAD},price\na,asset,cashflow,2,100,0.95", "per 100"),
        (f"{HEAD},price\na,asset,cashflow,2,100,#N/A", "spreadsheet's error"),
        (TPT.replace("LU21", "bond"), "row 4, column 12_CIC code of the instrument: 'bond' is no CIC"),
        (TPT.replace("3.75;1.7", "3.75;170"), "margin: bp"),
        (TPT.replace(";300000;300000", ";;"), "row 7, column 24_Market .*: it is empty"),
        (PROVIDER.replace('"455,000.00","16', '"#REF!","16'), "row 10, column Market Value: .* error"),
        (BONDS.replace("2041-10-21", ""), "row 3.*a bond without a maturity, and has no market value"),
        ("Ticker,Name,Shares,Price,Currency\nB,Birch,10,2500,GBp", "a hundredth of a currency"),
        (BONDS + "Total,,2000000,,,,,,\n", "not the sum"),
    ],
)
def test_doubts_stop_the_reader(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(("name", "layout"), [("p5-tpt.csv", "tpt"), ("p5-fund-holdings.csv", "provider")])
def test_the_small_cases_are_read_as_they_are(name, layout):
    assert rows(
        case(name)[:2], "id", "side", "kind", "maturity_date", "amount", "coupon", "market_value", "layout"
    ) == [
        ["XS0000000011", "asset", "bond", "2033-03-15", 1e6, 0.0325, 1_012_400, layout],
        ["XS0000000029", "asset", "bond", "2041-10-01", 5e5, 0.0275, 468_050, layout],
    ]
    assert rows(case(name)[2:], "kind", "amount") == ([["cash", 25_000]] if layout == "provider" else [])


def test_the_tripartite_template():
    table, findings = read(TPT)
    assert rows(table, "kind", "amount", "market_value", "currency", "value_currency", "class", "rating") == [
        ["bond", 1e6, 990e3, "EUR", "", "eea-government", 0],
        ["bond", 1e6, 860e3, "USD", "EUR", "other-government", 1],
        ["frn", 5e5, 502e3, "EUR", "", "corporate", 3],
        ["bond", 4e5, 410e3, "EUR", "", "corporate", None],
        ["bond", 6e5, 540e3, "EUR", "", "covered", 0],
        ["equity", 3e5, 300e3, "USD", "EUR", "type-1", None],
        ["fund", 25e4, 250e3, "EUR", "", "", None],
        ["cash", 16e4, 160e3, "EUR", "", "", 2],
        ["other", -4e3, -4e3, "EUR", "", "", None],
        ["other", -8e3, -8e3, "USD", "EUR", "", 2],
    ]
    assert rows(table[:5], "coupon", "fixing", "frequency", "perpetual", "call_date", "issuer", "duration") == [
        [0.026, None, 1, False, None, "Germany", 8.4],
        [0.04125, None, 2, False, None, "United States", 5.9],
        [0.017, 0.0205, 4, False, None, "Alder", 0.2],
        [0.05, None, 1, True, "2030-06-30", "Birch", 3.9],
        [0.0001, None, 1, False, None, "Cedar Bank", 3.9],
    ]
    assert table["unmodelled"].tolist() == [""] * 9 + ["a derivative"]
    assert not said(findings)


def test_a_floater_without_its_margin_still_pays_its_whole_running_coupon():
    table, findings = read(TPT.replace("3.75;1.7", "3.75;"))
    assert rows(table[2:3], "coupon", "fixing") == [[0, 0.0375]]
    assert "give no margin" in said(findings)


def test_the_tripartite_template_goes_by_number_and_stands_among_other_sheets():
    headings, *lines = [line.split(";") for line in TPT.splitlines()]
    reworded = [f"{heading.split('_')[0]} - {'CIC' if 'CIC' in heading else 'Feld'}" for heading in headings]
    book = workbook(
        Summary=[["Module", "Charge"], ["Spread", 0.08]],
        Prices=[["Date", "NAV"], ["2025-11-30", 99.1], ["2025-12-31", 100.2]],
        Portfolio=[["TPT V6"], *(line[::-1] for line in [reworded, *lines])],
    )
    table, findings = read(book, "fund.xlsx")
    assert_frame_equal(table.drop(columns="file"), read(TPT)[0].drop(columns="file"))
    assert "sheet Summary" in said(findings)
    assert "sheet Prices" in said(findings)


def test_rows_are_scaled_to_the_holding():
    table, _ = read(TPT, holding=1_000_000)
    assert table["market_value"].sum() == pytest.approx(1e6)
    assert table["amount"][:3].tolist() == [250e3, 250e3, 125e3]
    assert table["coupon"][0] == 0.026


def test_rows_that_miss_the_net_asset_value_and_several_funds_are_warned_of():
    assert "add up to 3,010,000" in said(read("\n".join(np.delete(TPT.splitlines(), 1)) + "\n")[1])
    two = TPT + TPT.split("\n", 1)[1].replace("LU0000000001", "LU0000000002")
    assert "2 portfolios" in said(read(two)[1])
    with pytest.raises(InputError, match="`holding` is for one"):
        read(two, holding=5)


def test_a_providers_download():
    table, findings = read(PROVIDER)
    assert rows(table, "id", "kind", "amount", "market_value", "currency", "value_currency", "class", "unmodelled") == [
        ["US0000000011", "bond", 1e6, 1010e3, "USD", "", "other-government", ""],
        ["FR0000000029", "bond", 1e6, 1150e3, "EUR", "USD", "eea-government", ""],
        ["US0000000037", "bond", 5e5, 455e3, "USD", "", "", ""],
        ["US0000000045", "other", 5e4, 50e3, "USD", "", "", "a securitisation"],
        ["US0000000052", "fund", 3e4, 30e3, "USD", "", "", ""],
        ["USD CASH", "cash", 28e3, 28e3, "USD", "", "", ""],
        ["EUR/USD", "other", -3e3, -3e3, "EUR", "USD", "", "a derivative"],
    ]
    assert rows(table[:1], "maturity_date", "coupon", "duration", "issuer") == [
        ["2032-11-15", 0.0413, 5.8, "TREASURY NOTE"]
    ]
    assert "Shares Outstanding" in said(findings, "note")
    assert not said(findings)


GERMAN = """Fondsposition per,"31.Dez.2025"

Emittententicker,Name,Sektor,Anlageklasse,Marktwert,Gewichtung (%),Nominalwert,Nominale,ISIN,Kurs,Standort,Fälligkeit,Kupon (%),Marktwährung
"A","ALDER","Industrie","Anleihen","1.012.400,00","54,07","1.012.400,00","1.000.000,00","XS0000000011","100,10","Irland","15.März2033","3,25","EUR"
"B","BIRCH","Industrie","Anleihen","860.000,00","45,93","860.000,00","1.000.000,00","US0000000011","100,50","Irland","15.Nov.2032","4,13","USD"
"""  # noqa: E501


def test_a_funds_currency_shows_where_values_fit_their_prices():
    table, _ = read(GERMAN)
    assert rows(table, "amount", "maturity_date", "currency", "value_currency") == [
        [1e6, "2033-03-15", "EUR", ""],
        [1e6, "2032-11-15", "USD", "EUR"],
    ]
    shares = GERMAN.replace("Anleihen", "Aktien")
    with pytest.raises(InputError, match=r"nothing says which currency[\s\S]*value_currency:"):
        read(shares)
    assert read(shares, defaults={"value_currency": "CHF"})[0]["value_currency"].tolist() == ["CHF", "CHF"]


def test_a_download_without_asset_classes():
    book = workbook(
        holdings=[
            ["Fund Name:", "Larch Corporate Bond ETF"],
            ["Holdings:", "As of 31-Dec-2025"],
            [],
            ["Name", "Identifier", "Weight", "Coupon", "Par Value", "Market Value", "Local Currency", "Maturity"],
            ["ALDER 3.25 03/15/2033", "US0000000011", 97.1, 3.25, 1e6, 1_012_400, "USD", "03/15/2033"],
            ["US DOLLAR", "-", 2.4, 0, 25e3, 25e3, "USD", "-"],
            ["LARCH RESERVES", "000000AA1", 0.5, 3.9, 5e3, 5e3, "USD", "-"],
            [],
            ["Past performance is no guide to the future."],
        ]
    )
    assert rows(read(book, "fund.xlsx")[0], "kind", "amount", "unmodelled") == [
        ["bond", 1e6, ""],
        ["cash", 25e3, ""],
        ["other", 5e3, "of no stated kind"],
    ]


def test_a_download_with_a_table_for_each_asset_class():
    text = """Fixed income,as of 12/31/2025
,SEDOL,HOLDINGS,COUPON/YIELD,% OF FUNDS*,FACE AMOUNT,MARKET VALUE,MATURITY DATE
,B1,Treasury Note,4.375%,67.4%,"$1,500,000","$1,530,000.10",05/15/2034
,B2,Maple Pool,2.000%,32.2%,"$900,000","$730,000.00",08/01/2036-03/01/2052

Short-term reserves,as of 12/31/2025
,SEDOL,HOLDINGS,% OF FUNDS*,FACE AMOUNT,MARKET VALUE
,---,US Dollar,<0.01%,$100,$100.00
"""
    assert rows(read(text)[0], "kind", "amount", "currency", "unmodelled") == [
        ["bond", 1.5e6, "$", ""],
        ["other", 730e3, "$", "a pool of several maturities"],
        ["cash", 100, "$", ""],
    ]


def test_a_list_with_its_own_words_for_kinds():
    text = "Name,Type,Nominal,Coupon,Maturity,Market value\nA,Corporate bond,1000,3.25,2033-03-15,990\n"
    table, findings = read(text + "B,Pfandbrief,500,0.01,2030-01-15,450\nC,Common stock,,,,500\n", "annuity book.csv")
    assert rows(table, "side", "kind", "coupon", "class") == [
        ["asset", "bond", 0.0325, "corporate"],
        ["asset", "bond", 0.0001, "covered"],
        ["asset", "equity", 0, ""],
    ]
    assert "0.01 is read in percent" in said(findings)


def test_a_download_of_weights_needs_the_holding():
    text = """As of:,31.12.2025
,Name,ISIN,Country,Currency,Type of Security,Rating,Weighting
1,Alder,DE0000000011,Germany,EUR,Equities,-,0.75
2,Birch,US0000000011,United States,USD,Equities,-,0.24
3,Euro,_CURRENCYEUR,-,EUR,Cash,-,0.01
"""
    with pytest.raises(InputError, match="holding: "):
        read(text)
    table, _ = read(text, holding=2000, defaults={"value_currency": "EUR"})
    assert rows(table, "kind", "amount", "value_currency") == [
        ["equity", 1500, ""],
        ["equity", 480, "EUR"],
        ["cash", 20, ""],
    ]


def test_a_fund_that_is_listed_again_by_its_funds_holdings_counts_once():
    head = "Name,Asset Class,Market Value,Weight (%)\n"
    table, findings = read(
        f"{head}Larch ETF,Fund,1000,100\n\nLooked through\n{head}Alder,Equity,600,60\nBirch,Equity,400,40\n"
    )
    assert table["id"].tolist() == ["Alder", "Birch"]
    assert "same fund again" in said(findings)


def test_a_value_that_does_not_fit_its_nominal_is_kept_as_it_is():
    table, _ = read(PROVIDER.replace('"500,000.00","-"', '"500.00","-"'))
    assert rows(table[2:3], "kind", "amount", "unmodelled") == [
        ["other", 455e3, "a value that does not fit its nominal"]
    ]


def test_a_list_of_bonds():
    table, _ = read(BONDS + "Total,,1750000,,,,,,\n")
    assert rows(table, "id", "side", "amount", "coupon", "price", "market_value", "rating", "layout") == [
        ["XS0000000011", "asset", 1e6, 0.0325, 100.15, None, 3, "bonds"],
        ["XS0000000029", "asset", 5e5, 0.0275, 93.2, None, 1, "bonds"],
        ["XS0000000037", "asset", 25e4, 0.005, 95.45, None, None, "bonds"],
    ]


def test_two_dates_side_by_side_head_no_table():
    text = "Valued from,2025-01-01,2025-12-31\n\nName,Nominal,Coupon,Issued,Maturity\n"
    text += "Alder,1000000,3%,2020-03-15,2033-03-15\n\nBirch,500000,2%,2021-03-15,2041-03-15\n"
    assert rows(read(text)[0], "id", "maturity_date") == [["Alder", "2033-03-15"], ["Birch", "2041-03-15"]]


def test_a_governments_country_comes_from_its_cic_at_last():
    assert case("p5-tpt.csv")["class"].tolist() == ["corporate", "eea-government"]
    assert read((CASES / "p5-tpt.csv").read_text().replace("FR11", "LU11"))[0]["class"][1] == "other-government"


def test_accrued_interest_is_added_to_clean_values_only():
    head = "ISIN,Nominal,Coupon (%),Maturity,Price,Market value,Accrued interest\nXS0000000011,1000,4,2033-03-15,98,"
    assert read(f"{head}980,30")[0]["market_value"][0] == 1010
    assert read(f"{head}1010,30")[0]["market_value"][0] == 1010
    assert "hold no accrued interest" in said(read(f"{head}980,30", ignore=["Accrued interest"])[1])


def test_the_side_of_a_list():
    with pytest.raises(InputError, match="speaks of liabilities"):
        read(BONDS, "liability matching.csv")
    assert set(read(BONDS, "issued.csv", defaults={"side": "liability"})[0]["side"]) == {"liability"}
    sideless = "id,kind,maturity,amount\na,cashflow,2,100"
    assert read(sideless, "Passiva_2025.csv")[0]["side"][0] == "liability"
    with pytest.raises(InputError, match=r"defaults:\n +side:"):
        read(sideless, "assets and liabilities.csv")


def test_the_fast_way_reads_numbers_as_the_slow_one():
    spellings = ["", "-", "7", "-12.5", "1.250", "1,250", "1234.567", "0,125", "1,250,000", "1.250.000,5", "12,3456"]
    spellings += ["1,250.50", "007", "2%", "(5)", "€1 000", 2.5]
    for cells, mark in itertools.product(itertools.product(spellings, repeat=2), (None, "point", "comma")):
        fast = read_figures(cells, mark, str)
        slow = read_numbers(cells, mark, str)
        np.testing.assert_array_equal(fast.values, slow.values)
        assert (fast.unsure, list(fast.in_percent)) == (slow.unsure, list(slow.in_percent))
        assert (decimal_mark_in(cells), is_figure(cells[0])) == (evident_mark(cells), is_number(cells[0]))


LIST = "Name,Nominal,Coupon,Maturity,Market value\n"
TWO_BONDS = "Alder,1000,3,2030-02-15,980\nBirch,1000,3,2031-02-15,970\n"


@pytest.mark.parametrize(
    "text",
    [
        "Year,Currency,Benefits\n2026,USD,100\n2027,,90\n",
        "Line,Currency,2026,2027,2028\nAnnuities,USD,100,90,80\nPensions,,50,40,30\n",
    ],
)
def test_a_gap_under_a_foreign_currency_is_refused_or_filled_by_a_default(text):
    with pytest.raises(InputError, match="it is empty, while other rows are in USD"):
        read(text, "liabilities.csv")
    assert set(read(text, "liabilities.csv", defaults={"currency": "USD"})[0]["currency"]) == {"USD"}


def test_a_gap_in_a_list_that_names_its_values_currency_draws_a_warning():
    head = "Name,Currency,Nominal,Coupon,Maturity,Market value EUR\n"
    body = "".join(f"{row},1000,3,2030-02-15,900\n" for row in ("Alder,EUR", "Birch,USD", "Cedar,"))
    table, findings = read(head + body)
    assert table["currency"].tolist() == ["EUR", "USD", "EUR"]
    assert "it is empty, while other rows are in EUR, USD" in said(findings)


def test_a_gap_in_our_template_is_the_runs_currency():
    table, findings = read(f"{HEAD},currency\na,asset,cashflow,1,5,USD\nb,asset,cashflow,2,5,\n")
    assert table["currency"].tolist() == ["USD", ""]
    assert not said(findings)


def test_a_currency_in_the_files_name():
    assert set(read(LIST + TWO_BONDS, "bonds_usd_2025.csv")[0]["currency"]) == {"USD"}
    assert set(read(LIST + TWO_BONDS, "try 2.csv")[0]["currency"]) == {""}
    assert set(read(BONDS, "USD bonds.csv")[0]["currency"]) == {"EUR"}
    table, findings = read(f"{HEAD}\na,asset,cashflow,1,5\n", "USD book.csv")
    assert table["currency"].tolist() == [""]
    assert "positions are in USD" in said(findings)


@pytest.mark.parametrize("section", ["Liabilities,,,,", "Bonds issued,,,,", "Passiva,,,,510"])
def test_a_section_of_liabilities_in_a_list_is_refused(section):
    with pytest.raises(InputError, match="names a section of another side"):
        read(f"{LIST}Assets,,,,\n{TWO_BONDS}{section}\nOwn Tier 2,500,4.5,2035-06-20,510\n")


def test_pence_are_not_pounds():
    head = "Name,ISIN,Currency,Quantity,Price,Market value\nElm,GB0000000011,GBp,100,2740,"
    for value in ("", "274000"):
        with pytest.raises(InputError, match="'GBp' is a hundredth"):
            read(head + value)
    assert rows(read(head + "2740")[0], "market_value", "currency") == [[2740, "GBP"]]


def test_a_market_currency_alone_is_not_that_of_a_funds_values():
    text = "Name,Asset Class,Market Value,Weight (%),Market Currency\nElm,Equity,1082,100,JPY\n"
    with pytest.raises(InputError, match="nothing says which currency the market values are in"):
        read(text)
    assert rows(read(text, defaults={"value_currency": "USD"})[0], "currency", "value_currency") == [["JPY", "USD"]]


@pytest.mark.parametrize(
    "body",
    [
        "Banks,,,,1950\n{0}Utilities,,,,700\n{1}",
        "{0}Banks,2000,,,1950\n{1}Utilities,700,,,700\nPortfolio,2700,,,2650\n",
    ],
)
def test_subtotals_under_other_names_are_left_out(body):
    table, findings = read(LIST + body.format(TWO_BONDS, "Elm,300,2,2029-01-15,300\nFir,400,2,2029-01-15,400\n"))
    assert table["id"].tolist() == ["Alder", "Birch", "Elm", "Fir"]
    assert "'Banks' equals the sum of the rows next to it" in said(findings)


def test_cash_that_equals_its_neighbours_is_kept():
    table, findings = read(f"{LIST}{TWO_BONDS}Cash,,,,1950\n")
    assert table["market_value"].sum() == 3900
    assert "is counted too" in said(findings)


@pytest.mark.parametrize("text", [TPT, PROVIDER, "Stichtag: 31.12.2025\n" + BONDS])
def test_a_files_own_date_is_held_against_the_portfolios(text):
    table, _ = read(text)
    assert not date_findings(table, date(2026, 1, 2))
    (finding,) = date_findings(table, date(2026, 1, 31))
    assert "are of 2025-12-31" in finding.message
    assert "portfolio_date" in finding.message


def test_one_holding_under_two_valuation_dates_is_refused():
    body = "2025-11-30,Alder,1000,3,2030-02-15,980\n2025-12-31,Alder,1000,3,2030-02-15,985\n"
    with pytest.raises(InputError, match="Alder stands under 2025-11-30 and under 2025-12-31"):
        read(f"Valuation date,{LIST}{body}")
    assert "both rows are counted" in said(read(f"Date,{LIST}{body}")[1])


def test_countries_of_three_letters():
    head = "Name,Nominal,Coupon,Maturity,Sector,Country\n"
    body = "".join(f"{code},100,3,2030-02-15,Government,{code}\n" for code in ("ITA", "AUT", "AUS"))
    assert read(head + body)[0]["class"].tolist() == ["eea-government", "eea-government", "other-government"]
