"""Tables of cash flows by year or date. Expected values are read off the files by eye."""

from pathlib import Path

import pytest
from holdings_files import FLOWS_ACROSS, FLOWS_DOWN, read, rows, said, workbook

from curvecast.errors import InputError

SMALL_CASE = (Path(__file__).parents[1] / "cases" / "files" / "p5-cash-flows.csv").read_text()
NAME = "liabilities.csv"


def test_the_side_comes_from_the_name_or_is_asked_for():
    expected = [["liability", 1, 310e3], ["liability", 2, 295e3], ["liability", 3, 270e3]]
    assert rows(read(SMALL_CASE, NAME)[0], "side", "maturity_years", "amount") == expected
    assert rows(read(SMALL_CASE, defaults={"side": "liability"})[0], "side", "maturity_years", "amount") == expected
    assert set(read(SMALL_CASE, "AssetFlows2025.csv")[0]["side"]) == {"asset"}
    with pytest.raises(InputError, match=r"are assets or liabilities[\s\S]*defaults:\n +side:"):
        read(SMALL_CASE, "p5-cash-flows.csv")


@pytest.mark.parametrize("text", [FLOWS_DOWN, FLOWS_ACROSS])
def test_lines_of_business_down_or_across(text):
    table, findings = read(text)
    assert rows(table, "id", "maturity_date", "amount") == [
        ["Annuities 2026", "2026-12-31", 310e3],
        ["Annuities 2027", "2027-12-31", 295e3],
        ["Annuities 2028", "2028-12-31", 270e3],
        ["Endowments 2026", "2026-12-31", 120e3],
        ["Endowments 2028", "2028-12-31", 90e3],
        ["Premiums 2026", "2026-12-31", -50e3],
        ["Premiums 2027", "2027-12-31", -45e3],
        ["Premiums 2028", "2028-12-31", -40e3],
    ]
    assert set(table["side"]) == {"liability"}
    assert "'Premiums' is taken as money that comes in" in said(findings)


@pytest.mark.parametrize(
    ("text", "years"),
    [
        ("Month,Life\n6,100\n18,200", [0.5, 1.5]),
        ("Jahr;Leben\n0,5;100\n1,5;200", [0.5, 1.5]),
        ("t (months),Life\n6,100\n18,200", [0.5, 1.5]),
        ("Year,Month,Life\n1,6,100\n1,12,200", [0.5, 1]),
        ("Year,5,10\nLife,100,200", [5, 10]),
        (",Year 1,Year 2\nLife,100,200", [1, 2]),
        ("Year,5,10,Remark\nLife,100,200,checked", [5, 10]),
        ("Line,6M,2Y\nLife,100,200", [0.5, 2]),
    ],
)
def test_times(text, years):
    assert rows(read(text, NAME)[0], "maturity_years", "amount") == [[years[0], 100], [years[1], 200]]


@pytest.mark.parametrize(
    "text",
    [
        "Date;Prestations\n30/06/2026;100\n31/12/2026;200",
        "t,Payment date,Claims\n1,2026-06-30,100\n2,2026-12-31,200",
        ",2026-06-30,2026-12-31\nBenefits,100,200",
    ],
)
def test_dates(text):
    assert rows(read(text)[0], "maturity_date", "amount") == [["2026-06-30", 100], ["2026-12-31", 200]]


def test_each_line_has_its_own_side_unit_and_currency():
    table, _ = read("Year,Assets (EUR m),Liabilities (TUSD),Gap (EUR m)\n1,5,3000,2\n2,4,6000,-2")
    assert rows(table, "side", "amount", "currency") == [
        ["asset", 5e6, "EUR"],
        ["asset", 4e6, "EUR"],
        ["liability", 3e6, "USD"],
        ["liability", 6e6, "USD"],
    ]
    table, _ = read("In thousands\nLine,Currency,1,2,3\nLife,EUR,1,2,3\nLife,USD,4,5,6", NAME)
    assert rows(table[2:4], "amount", "currency") == [[3e3, "EUR"], [4e3, "USD"]]


def test_a_row_for_each_line_and_year():
    table, _ = read("Type,Year,Amount,Currency\nClaims,1,100,EUR\nPremiums,1,30,USD\nExpenses,1,5,EUR")
    assert rows(table, "side", "amount", "currency") == [
        ["liability", 100, "EUR"],
        ["liability", -30, "USD"],
        ["liability", 5, "EUR"],
    ]


def test_sheets_are_named_for_their_sides():
    book = workbook(Aktiva=[["Jahr", "Zahlung"], [1, 70]], Passiva=[["Jahr", "Zahlung"], [1, 50]])
    assert rows(read(book, "alm.xlsx")[0], "side", "amount") == [["asset", 70], ["liability", 50]]


def test_outgo_that_is_written_as_negative_is_turned_on_request():
    text = "Year,Premiums,Benefits\n1,30,-100\n2,20,-90"
    with pytest.raises(InputError, match="scale: -1"):
        read(text)
    assert read(text, scale=-1)[0]["amount"].tolist() == [-30, -20, 100, 90]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Year,Life,Asset share\n1,100,50", NAME),
        ("Reinsurance assets\nYear,Claims\n1,100", "flows.csv"),
        ("Projected asset returns and more\nYear,Life\n1,100", NAME),
        ("Alder Holdings plc\nYear,Life\n1,100", "flows.csv"),
    ],
)
def test_names_that_disagree_on_the_side_are_asked_about(text, name):
    with pytest.raises(InputError, match="are assets or liabilities"):
        read(text, name)


def test_a_sum_under_another_name_is_left_out_or_warned_of():
    table, findings = read("Year,Life,Health,Motor\n1,100,200,300", NAME)
    assert table["amount"].sum() == 600
    assert "equals the sum of the other lines" in said(findings)
    assert read("Year,Life,Health,All\n1,100,50,150\n2,90,40,130", NAME)[0]["amount"].sum() == 280


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Year,Life,Total\n1,100,150", "column Total: it is not the sum"),
        ("Year,Life\n1,100\nTotal,150", "not the sum"),
        ("Year,Life\n1,100\n2,#N/A", "row 3, column Life: it holds a spreadsheet's error"),
        ("Year,Life\n1,100\nlater,150", "row 3"),
        ("Year,Life\n1,100\n,150\n3,5", "row 3"),
        ("Year,Life\n1,1,000\n2,900", "more cells than the heading"),
        ("Year,Claims,Investment income\n1,100,5", "earned by the assets"),
        ("Date,1Y,5Y\n2025-12-30,2.1,2.5\n2025-12-31,2.2,2.6", "no line of business"),
        ("Period,Life\n1,100\n2,90", "how long a period is"),
        ("Year,Month,Life\n2026,1,100\n2026,2,90\n2027,1,80", "one column of dates"),
        ("Year,Base,Lapse up\n1,100,110\n2,90,95", "other scenarios"),
        ("Scenario,Year,Life\n1,1,100\n2,1,110", "other scenarios"),
        ("Year,Life,v\n1,100000,0.98\n2,90000,0.96", "too small for payments"),
        ("Line,Year,Amount\nLife,1,100\nTotal,1,100", "count twice"),
        (",1,2,3\nLife,100,90,80\n,100,90,80", "row 3: it has no name"),
        ("Line,1,2,3\nLife,100,90,80\nHealth,5,5,5,5", "row 3: '5' stands under no year"),
    ],
)
def test_doubts_stop_the_reader(text, message):
    with pytest.raises(InputError, match=message):
        read(text + "\n", NAME)


@pytest.mark.parametrize("heading", ["year,annuities,term", "term,year,annuities"])
def test_a_line_of_business_called_term_is_no_column_of_times(heading):
    payments = {
        "year": ["2026", "2027", "2028"],
        "annuities": ["900", "800", "700"],
        "term": ["36000", "32400", "29160"],
    }
    lines = [",".join(cells) for cells in zip(*(payments[name] for name in heading.split(",")), strict=True)]
    portfolio, _ = read("\n".join([heading, *lines]), "liabilities.csv")
    assert portfolio["amount"].sum() == 2400 + 97560
    assert sorted(set(portfolio["maturity_date"].dt.year)) == [2026, 2027, 2028]


def test_a_second_column_of_times_is_named():
    portfolio, findings = read("year,term,annuities\n2026,1,900\n2027,2,800\n2028,3,700\n", "liabilities.csv")
    assert portfolio["amount"].sum() == 2400
    assert any("'term' is taken for another column of times" in finding.message for finding in findings)
