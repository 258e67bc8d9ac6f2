"""Tables as people save them give the quotes that were put in, or a message that names the remedy."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from helpers import market_of, wide
from hypothesis import given, settings
from hypothesis import strategies as st

from curvecast.errors import InputError
from curvecast.sources import SourceFile, read_portfolio, read_settings

SPELLINGS = [
    ["3M", "1Y", "10Y"],
    ["3 Mo", "1 Yr", "10 Yr"],
    ["3 Monate", "1 Jahr", "10 Jahre"],
    ["0.25", "1", "10"],
    ["3-month", "12_month", "rate 10y"],
]
DATES = [
    "%Y-%m-%d",
    "%d.%m.%Y",
    "%m/%d/%Y",
    "%d/%m/%y",
    "%Y%m%d",
    "%d-%b-%Y",
    "%B %d, %Y",
    "%Y/%m/%d",
    "%Y-%m-%d %H:%M:%S",
    "%a, %d %b %Y",
]
CLEAN = "date,3M,1Y,10Y\n2024-01-12,1.5,2,3.125\n2024-01-15,1.6,2.1,3.2\n2024-01-16,-0.1,2.2,3.3\n"


@settings(max_examples=200)
@given(
    seed=st.integers(0, 999),
    rows=st.integers(3, 25),
    labels=st.sampled_from(SPELLINGS),
    dates=st.sampled_from(DATES),
    separator=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    gap=st.sampled_from(["", ".", "NA", "-", "#N/A", "\N{EN DASH}"]),
    layout=st.sampled_from(["wide", "long", "transposed"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    switches=st.sets(st.sampled_from(["comma", "percent", "title", "notes", "newest first", "quoted"])),
)
def test_random_tables_in_random_dialects(
    seed, rows, labels, dates, separator, encoding, gap, layout, line_end, switches
):
    rng = np.random.default_rng(seed)
    values = (np.array([-0.3, 1, 3]) + rng.normal(0, 0.05, (rows, 3)).cumsum(axis=0)).round(rng.integers(2, 5))
    values[rng.integers(rows), rng.integers(3)] = np.nan
    days = pd.bdate_range("2024-01-11", periods=rows)

    def written(value):
        text = f"{value:g}".replace(".", "," if "comma" in switches else ".") + "%" * ("percent" in switches)
        return gap if np.isnan(value) else text

    body = [[day.strftime(dates), *map(written, row)] for day, row in zip(days, values, strict=True)]
    table = [["Date", *labels], *body[:: -1 if "newest first" in switches else 1]]
    if layout == "long":
        table = [["Date", "Tenor", "Rate"]] + [
            [row[0], *pair] for row in table[1:] for pair in zip(labels, row[1:], strict=True)
        ]
    elif layout == "transposed":
        table = list(zip(*table, strict=True))
    stream = io.StringIO()
    writer = csv.writer(
        stream, delimiter=separator, lineterminator=line_end, quoting=csv.QUOTE_ALL * ("quoted" in switches)
    )
    writer.writerows(
        [["Zinssätze, end of day"], []] * ("title" in switches)
        + table
        + [[], ["Source: our bank, 2024"]] * ("notes" in switches)
    )
    found = wide(market_of(stream.getvalue().encode(encoding)))
    np.testing.assert_allclose(found, values / 100, atol=1e-14)
    assert list(found.index) == list(days)
    assert list(found.columns) == [0.25, 1, 10]


@settings(max_examples=300)
@given(
    start=st.sampled_from(
        [
            b"",
            b"PK\x03\x04",
            b"\x1f\x8b",
            b"PAR1",
            b"\xd0\xcf\x11\xe0",
            b"\xff\xfe",
            b"<?xml ",
            b'{"',
            CLEAN.encode(),
            b"tenor,rate\n",
            b"id,side,kind,maturity,amount\n",
        ]
    ),
    rest=st.binary(max_size=200) | st.text('0123456789,.;-\n "MY%e:', max_size=80).map(str.encode),
)
def test_arbitrary_bytes_are_read_or_refused_by_name(start, rest):
    for read in (lambda file: market_of(file.content, file.name), read_portfolio, read_settings):
        try:
            read(SourceFile("odd.dat", start + rest))
        except InputError as refusal:
            assert "odd.dat" in str(refusal)


@pytest.mark.parametrize(
    ("content", "message", "remedy", "expected"),
    [
        (
            "date,1Y\n01/02/2024,1.5\n02/02/2024,1.6\n",
            "--date-order",
            {"date_order": "day-first"},
            ("2024-02-02", 1, 0.016),
        ),
        ("date,1Y\n2024-01-02,0.03\n2024-01-03,0.04\n", "--unit", {"unit": "percent"}, ("2024-01-03", 1, 0.0004)),
        ("date,1Y\n2024-01-02,310\n2024-01-03,312\n", "--unit", {"unit": "bp"}, ("2024-01-03", 1, 0.0312)),
        ("date,3,6,12,24\n2024-01-02,1,2,3,4\n", "--tenor-unit", {"tenor_unit": "months"}, ("2024-01-02", 2, 0.04)),
        (
            "DATE,DGS10\n2024-01-02,0.0395\n2024-01-03,0.0391\n",
            "look like decimals",
            {"unit": "decimal"},
            ("2024-01-03", 10, 0.0391),
        ),
    ],
)
def test_what_is_ambiguous_names_the_setting_that_resolves_it(content, message, remedy, expected):
    with pytest.raises(InputError, match=message):
        market_of(content)
    assert wide(market_of(content, **remedy)).loc[expected[:2]] == expected[2]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("2.1", "2.l"), "row 3, column 1Y: '2.l' is not a number"),
        (CLEAN.replace("2024-01-15", "2024-13-15"), "row 3: '2024-13-15' is not a date"),
        (CLEAN.replace("2024-01-12", "2024-01-1x"), "row 2: '2024-01-1x' is not a date"),
        (CLEAN.replace("2024-01-16", ""), "row 4: '' is not a date"),
        (CLEAN.replace("2.1", "2,1"), "row 3: '3.2' stands under no heading"),
        (CLEAN.replace(",2.1", ',"2.1'), "quotation"),
        (CLEAN.replace(",2.1", ",").replace(",", " "), "row 3: it has 3 cells"),
        (CLEAN + "date,2Y,5Y,30Y\n2024-01-17,1,2,3\n", "a second table"),
        (CLEAN.partition("\n")[2], "no heading"),
        ("<!DOCTYPE html><html>Too many requests</html>", "web page"),
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
        ("", "empty"),
    ],
)
def test_faults_are_named_with_their_place(content, message):
    with pytest.raises(InputError, match=rf"rates\.csv.*{message}"):
        market_of(content)


def workbook(sheets, style=None):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows, 2):
                sheet.write_row(number, 1, row, book.add_format({"num_format": style}) if style else None)
    return stream.getvalue()


def test_excel_cells_that_show_percent_hold_decimals():
    content = workbook({"rates": [["Code", "ICEIB2Y"], ["2024-01-15", 0.002], ["2024-01-16", 0.003]]}, "0.00%")
    assert list(market_of(content, "wrong.csv").quotes["value"]) == [0.002, 0.003]


def test_datastream_over_sheets_with_serial_and_repeated_dates():
    sheets = {
        "notes": [["Requested on Monday"]],
        "short": [["Code", "EIBOR3M", "Code", "ICEIB2Y"], [45306, 3.9, 45307, 2.9], [45307, 3.8, "", ""]],
        "long": [["Name", "BD BENCHMARK 10 YEAR DS GOVT. INDEX - RED. YIELD"], [45307, 2.2]],
    }
    table = wide(market_of(workbook(sheets)))
    assert list(table.loc["2024-01-16"]) == [0.038, 0.029, 0.022]
    assert table.loc["2024-01-15"].count() == 1


def test_sdmx_csv_and_overnight():
    key = "BBSIS.D.I.ZAR.ZI.EUR.S1311.B.A604.R05XX.R.A.A._Z._Z.A"
    quotes = market_of(
        f"DATAFLOW;BBK_STD_FREQ;TIME_PERIOD;OBS_VALUE;BBK_ID\nBBK:BBSIS(1.0);D;2024-01-02;2.05;{key}\n"
    ).quotes
    assert list(quotes.loc[0, ["tenor", "quote", "value"]]) == [5, "par", 0.0205]
    assert list(market_of("ON;3,9 %\n1W;3,95 %\n").quotes["tenor"]) == pytest.approx([1 / 365, 7 / 365])


def test_users_map_their_own_codes():
    series = {
        "EUSA10": {"tenor": "10Y", "quote": "swap", "compounding": "semiannual", "unit": "bp", "curve": "mine"},
        "X": {"quote": "ignore"},
    }
    quotes = market_of("date,EUSA10,X\n2024-01-02,292.7,text\n", series=series).quotes
    assert quotes[["curve", "tenor", "compounding", "value"]].values.tolist() == [["mine", 10, "semiannual", 0.02927]]


def test_spreads_and_inflation_with_a_tenor_are_no_curve():
    quotes = market_of("date,2Y,10Y,10Y spread,CPI 12M\n2024-01-02,2,3,45,2.4\n").quotes
    assert sorted(quotes.loc[quotes["curve"] != "", "series"]) == ["10Y", "2Y"]
