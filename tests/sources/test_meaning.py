"""Headings, titles and dates that are easy to misread give the right quotes, a warning or a refusal."""

import io

import pandas as pd
import pytest
import xlsxwriter
from helpers import market_of, wide

from curvecast.errors import InputError

DAYS = ["2024-01-15", "2024-01-16", "2024-01-17"]
PLAIN = "date,1Y,5Y"
RBA = """Title,Government 2 year bond,Government 10 year bond,Government Indexed Bond
Description,"Yields, 2 years maturity","Yields, 10 years maturity","Yields, 10 years maturity"
Publication date,19-Jan-2024,19-Jan-2024,19-Jan-2024
Series ID,FCMYGBAG2D,FCMYGBAG10D,FCMYGBAGID"""


def table(head, days=DAYS, scale=1):
    width = head.splitlines()[-1].count(",")
    rows = [[day, *(f"{scale * (3.11 + j / 100 + i / 50):.4f}" for j in range(width))] for i, day in enumerate(days)]
    return "\n".join([head, *map(",".join, rows)])


def long(head, *keys):
    rows = [f"{day},{key},{3.1 + j / 10 + i / 50:.2f}" for i, day in enumerate(DAYS) for j, key in enumerate(keys)]
    return "\n".join([head, *rows])


def workbook(sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        for name, head in sheets.items():
            sheet = book.add_worksheet(name)
            for number, line in enumerate(table(head).splitlines()):
                sheet.write_row(number, 0, line.split(","))
    return stream.getvalue()


def curves(market):
    rows = market.quotes[market.quotes["curve"] != ""]
    return {name: sorted(set(group["tenor"].round(9))) for name, group in rows.groupby("curve", observed=True)}


def warnings(market):
    return " ".join(item.message for item in market.findings if item.severity != "note")


def short(value):
    return "workbook" if isinstance(value, bytes) else str(value)[:30]


@pytest.mark.parametrize(
    ("content", "months"),
    [
        (table(RBA), [24, 120]),
        (table("Title,Swap on 6M Euribor,Swap on 6M Euribor\nCode,EUSW9M,EUSW2Y"), [9, 24]),
        (table("date,Overnight indexed swap 1Y,Overnight indexed swap 2Y"), [12, 24]),
        (table("Month,1,2,5,30", ["2024-01", "2024-02"]), [12, 24, 60, 360]),
        (table("Year,3,6,12,60,120", ["2022", "2023"]), [3, 6, 12, 60, 120]),
        (table("Months,1,2,30"), [1, 2, 30]),
        (table("Maturity in months\ndate,1,2,20"), [1, 2, 20]),
        (table("Maturity up to 6 months and over\ndate,1,2,20"), [12, 24, 240]),
        (table("date,1,2,3,4,5,6,7,8,9,10,11,12,24,36,60,120"), [*range(1, 13), 24, 36, 60, 120]),
        (long("date,tenor_month,rate", "1", "2"), [1, 2]),
        (long("date,tenor,unit,rate", "1,M", "6,M", "1,Y"), [1, 6, 12]),
        (table("Date,ZC025YR,ZC100YR,ZC3000YR", scale=0.01), [3, 12, 360]),
        (table("date,½Y,1½Y,2 ½ Y"), [6, 18, 30]),
        (table("date,0_25Y,1_5Y,10Y"), [3, 18, 120]),
        (table("date,y_0_25y,y_0_5y,y_10y"), [3, 6, 120]),
        (table("date,curve_1_5Y,curve_1_10Y"), [60, 120]),
        (table("date,BD.CDN.2YR.DQ.YLD,BD.CDN.10YR.DQ.YLD"), [24, 120]),
        (table("date,EUR 2Y vs 6M,EUR 10Y vs 6M"), [24, 120]),
        (table("date,2Y,5Y,10Y vs 3M"), [24, 60]),
        (table("date,3ヶ月,1年,10年"), [3, 12, 120]),
        (long("Date,D0,Value", "1J", "2J", "10J0", "AAA"), [12, 24, 120]),
        (long("date,type,tenor,rate", "cash,6M", "swap,2Y"), [6, 24]),
        (long("date,type,tenor,rate", "nominal,1Y", "real,5Y"), [12]),
        (long("date,status,tenor,rate", "final,1Y", "estimate,5Y"), [12, 60]),
        (table(",Short end,,Long end,\ndate,3M,6M,5Y,10Y"), [3, 6, 60, 120]),
    ],
    ids=short,
)
def test_the_tenors_of_one_curve(content, months):
    (tenors,) = curves(market_of(content)).values()
    assert [12 * tenor for tenor in tenors] == pytest.approx(months)


@pytest.mark.parametrize(("longest", "severity"), [(30, "note"), (150, "note"), (120, "warning")])
def test_bare_tenors_are_an_assumption(longest, severity):
    market = market_of(table(",".join(["date", *map(str, range(1, longest + 1))])))
    assert [item.severity for item in market.findings if "--tenor-unit" in item.message] == [severity]


@pytest.mark.parametrize(
    "content",
    [
        long("date,currency,tenor,rate", "EUR,1Y", "EUR,5Y", "USD,1Y", "USD,10Y"),
        long("date,country,tenor,rate", "EUR,1Y", "EUR,5Y", "USD,1Y", "USD,10Y"),
        long("date,type,tenor,rate", "EUR,1Y", "EUR,5Y", "USD,1Y", "USD,10Y"),
        table(",EUR,,USD,\ndate,1Y,5Y,1Y,10Y"),
        table("Currency,EUR,EUR,USD,USD\ndate,1Y,5Y,1Y,10Y"),
        workbook({"EUR": PLAIN, "USD rates": "date,1Y,10Y"}),
    ],
    ids=short,
)
def test_curves_are_kept_apart(content):
    market = market_of(content)
    assert curves(market) == {"EUR": [1, 5], "USD": [1, 10]}
    assert "curve.name" in warnings(market)


@pytest.mark.parametrize(
    "title", ["UK implied real spot curve", "UK implied inflation spot curve", "Discount factors", "Credit spreads (%)"]
)
def test_tables_of_something_else_are_refused(title):
    for content in (table(f"{title}\n{PLAIN}"), workbook({title: PLAIN})):
        with pytest.raises(InputError, match=r"rates\.csv.*no nominal.*market\.series"):
            market_of(content)
        assert curves(market_of(content, series={code: {"quote": "zero"} for code in ("1Y", "5Y")}))


@pytest.mark.parametrize(
    ("content", "given", "quote", "warning"),
    [
        (table(f"Spot rates (forward rates are on the next sheet)\n{PLAIN}"), "zero", "zero", ""),
        (table(f"Spot rates (forward rates are on the next sheet)\n{PLAIN}"), None, "zero", ""),
        (table(f"Real-time zero rates\nSource: Inflation Report\n{PLAIN}"), None, "zero", ""),
        (table(f"Zero rates without credit spreads\n{PLAIN}"), None, "zero", "speaks of 'credit spreads'"),
        (table(f"Forward rates\n{PLAIN}"), "zero", "zero", "speaks of forward"),
        (table(f"Zero rates\n{PLAIN}"), "par", "par", "speaks of zero"),
        (table("date,forward 1Y,forward 5Y"), "zero", "forward", ""),
        (workbook({"Forward rates": PLAIN}), None, "forward", ""),
        (workbook({"fwd curve": f"Forward curve\n{PLAIN}"}), "zero", "forward", "despite --quotes"),
    ],
    ids=short,
)
def test_titles_settings_and_the_kind_of_quote(content, given, quote, warning):
    market = market_of(content, quotes=given)
    assert set(market.quotes["quote"]) == {quote}
    assert warning in warnings(market) if warning else not warnings(market)


@pytest.mark.parametrize("spelling", ["%y-%m-%d", "%d-%m-%y", "%m/%d/%y"])
@pytest.mark.parametrize("step", ["B", "W", "ME"])
def test_two_digit_years(spelling, step):
    days = pd.date_range("2024-01-15", periods=30, freq=step)
    assert list(wide(market_of(table(PLAIN, days.strftime(spelling)))).index) == list(days)


def test_a_few_days_cannot_settle_where_the_year_is():
    content = table(PLAIN, [day[2:] for day in DAYS])
    with pytest.raises(InputError, match=r"row 2.*year first or last.*--date-order"):
        market_of(content)
    assert wide(market_of(content, date_order="day-first")).index[0] == pd.Timestamp("2015-01-24")
    assert wide(market_of(content.replace("date", "Date (yy-mm-dd)"))).index[0] == pd.Timestamp(DAYS[0])
