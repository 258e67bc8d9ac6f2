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


@pytest.mark.parametrize(
    ("text", "amounts"),
    [
        ("Year,Claims,Other cash in-flows\n1,100,20", [100, -20]),
        ("Year,Gross claims,Reinsurance share\n1,100,30", [100, -30]),
        ("Year,Claims,Charges received\n1,100,30", [100, -30]),
        ("Year,Claims,Premiums net of commission\n1,100,30", [100, -30]),
        ("Year,Claims,Reinsurance\n1,100,-30", [100, -30]),
        ("Year,Income protection,Reinsurance premiums,Premium tax\n1,100,30,2", [100, 30, 2]),
        (",Outflows,,Inflows,\nYear,Life,Health,Life,Health\n1,100,50,30,5", [100, 50, -30, -5]),
        (",,Inflows\nYear,Life,Fees\n1,100,30", [100, -30]),
        ("Line,2026,2027\nOutflows,,\nLife,100,90\nInflows,,\nLife,30,20", [100, 90, -30, -20]),
        ("Line,2026,2027\nInflows,,\nFees,30,20\nTotal inflows,30,20\nLife,100,90", [-30, -20, 100, 90]),
        ("Year,Life\nOutflows,\n1,100\nInflows,\n1,30", [100, -30]),
        ("Outflows\nYear,Life\n1,100\n\nInflows\nYear,Life\n1,30", [100, -30]),
    ],
)
def test_what_comes_in_lowers_the_liabilities(text, amounts):
    assert read(text, NAME)[0]["amount"].tolist() == amounts


@pytest.mark.parametrize("heading", ["Reinsurance", "Ceded claims", "Claims recoveries", "Income"])
def test_a_line_that_may_go_either_way_is_asked_about(heading):
    with pytest.raises(InputError, match=f"whether '{heading}' comes in or is paid"):
        read(f"Year,Life,{heading}\n1,100,30", NAME)


@pytest.mark.parametrize(
    ("text", "amounts"),
    [
        ("Year,Benefits,of which guaranteed,Expenses\n1,100,70,5", [100, 5]),
        ("Year,Total,davon Leben,davon Kranken\n1,100,70,30", [100]),
        ("Year,Life,Sum assured\n1,100,5000", [100]),
        ("Issue date,Year,Life\n2020-01-01,1,9\n2020-01-01,2,8\n2021-01-01,1,7", [9, 8, 7]),
        ("Year,Paid-up,Lump sum\n1,100,50", [100, 50]),
        ("Valuation date,Year,Life\n2025-12-31,1,100\n2025-12-31,2,90", [100, 90]),
        ("Line,2026,2027\nMaturity,100,90\nTerm,50,40", [100, 90, 50, 40]),
        ("Line,2026,2027\nLife,9,8\nTerm,1,3\nHealth,5,4", [9, 8, 1, 3, 5, 4]),
        ("Term,5,10\nLife,9,8\n\nTerm,5,10\nHealth,5,4", [9, 8, 5, 4]),
        ("Year,Life (EUR m),Health (units)\n1,2,500", [2e6, 500]),
        ("In thousands\nYear,Life (EUR m),Health\n1,2,500", [2e6, 5e5]),
    ],
)
def test_each_payment_counts_once_and_in_its_unit(text, amounts):
    assert read(text, NAME)[0]["amount"].tolist() == amounts


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",Base,,Stressed,\nYear,Life,Health,Life,Health\n1,100,50,110,55\n2,9,5,10,6", "Stressed Life: .* scenarios"),
        ("Year,Base,Pandemic\n1,100,110", "'Base' seems to cover all"),
        ("Year,Life,BEL\n1,100,190\n2,90,90", "'BEL' seems to cover all"),
        ("Year,Basis,Life\n1,Best estimate,100\n1,Prudent,110", "'Prudent' seems to hold other scenarios"),
        ("Line,1,2,3\nLife,15,14,13\nRenten,10,9,9\nRisiko,5,5,4\nHealth,2,2,2", "'Life' is the sum of 'Renten', 'Ri"),
        ("Line,Year,Amount\nA,1,10\nA,2,9\nB,1,5\nB,2,3\nLife,1,15\nLife,2,12", "'Life' is the sum of 'A', 'B'"),
        ("Line,Year,Amount\nLife,1,10\nof which guaranteed,1,7", "row 3.* part of another"),
        ("Year,Life,of which fixed,variable\n1,100,70,30", "variable: .* one more part of 'Life'"),
        ("Year,Premiums,Premiums net of commission,Claims\n1,30,27,100", "not the sum"),
        ("Valuation date,Year,Life\n2025-11-30,1,100\n2025-12-31,1,101", "several valuation dates"),
        ("Cut-off,Year,Life\n2025-11-30,1,9\n2025-11-30,2,8\n2025-12-31,1,7", "several valuation dates"),
        ("At 2025-11-30\nYear,Life\n1,9\n\nAt 2025-12-31\nYear,Life\n1,8", "several valuation dates"),
        ("Year,Life 2025-11-30,Life 2025-12-31\n1,9,8", "another line again"),
        ("Year,Life USD,Life USD in EUR\n1,117,100", "another line again"),
        ("Line,2026,2027\nLife,100,90\nPremiums,,\nHealth,50,40", "row 4: .* whether 'Premiums' above it"),
        ("Line,2026,2027\nInflows,,\nLife,30,20\n\nHealth,50,40", "row 5: .* whether 'Inflows' above it"),
        ("Line,Year,Amount\nLife,1,100\nSum assured,1,5000", "row 3.* no payment"),
        ("Line,Year,Amount\nLife (EUR m),1,100\nHealth,1,30", "row 2.* a unit of its own"),
        ("Year,Life (EUR m),Health\n1,100,250", "column Health: it is not clear whether the unit"),
    ],
)
def test_what_would_count_twice_or_in_the_wrong_unit_stops_the_reader(text, message):
    with pytest.raises(InputError, match=message):
        read(text, NAME)


def test_other_scenarios_under_an_upper_heading_can_be_ignored():
    text = ",Base,Stressed\nYear,Life,Life\n1,100,110\n2,90,95"
    assert read(text, NAME, ignore=["Stressed Life"])[0]["amount"].tolist() == [100, 90]


def sheets_of(**amounts):
    return workbook(**{name: [["Year", "Life"], [1, first], [2, second]] for name, (first, second) in amounts.items()})


@pytest.mark.parametrize(
    ("third", "amounts", "message"),
    [
        ("Total", (170, 130), "sheet Total.* a total of other sheets"),
        ("Company", (150, 130), "sheet Company.* is the sum of those"),
        ("Lapse up", (110, 95), "sheet Lapse up.* one of several scenarios"),
    ],
)
def test_a_sheet_that_restates_the_others_stops_the_reader(third, amounts, message):
    book = sheets_of(North=(100, 90), South=(50, 40), **{third: amounts})
    with pytest.raises(InputError, match=message):
        read(book, "liabilities.xlsx")
    assert read(book, "liabilities.xlsx", sheets=["North", "South"])[0]["amount"].sum() == 280


def test_section_rows_give_the_side():
    table, _ = read("Line,2026,2027\nAssets,,\nCoupons,70,60\nLiabilities,,\nLife,50,40", "alm.csv")
    assert rows(table, "side", "amount") == [["asset", 70], ["asset", 60], ["liability", 50], ["liability", 40]]


def test_upper_headings_give_the_currency():
    table, _ = read(",EUR,,USD,\nYear,Life,Health,Life,Health\n1,9,8,7,6", NAME)
    assert table["currency"].tolist() == ["EUR", "EUR", "USD", "USD"]
    table, _ = read(",Currency,USD\nYear,Life,Health\n1,9,8", NAME)
    assert table["currency"].tolist() == ["USD", "USD"]


def test_a_firms_name_gives_no_side():
    table, _ = read("Alder Life Holdings plc\n\nYear,Annuities,Endowments\n1,100,20", NAME)
    assert rows(table, "side", "amount") == [["liability", 100], ["liability", 20]]


@pytest.mark.parametrize(("gap", "warnings"), [("n/a", 1), ("NaN", 1), ("-", 0), ("0", 0)])
def test_a_payment_that_is_not_known_is_named(gap, warnings):
    _, findings = read(f"Year,Life,Annuities\n1,100,70\n2,{gap},60\n3,80,n/a", NAME)
    unknown = [str(finding) for finding in findings if "is read as no payment" in str(finding)]
    assert len(unknown) == warnings
    assert all("row 3, column Life" in line for line in unknown)
