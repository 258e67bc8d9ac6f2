"""Each real file against a second source where there is one, and otherwise against pandas' reading of it."""

import gzip
import io
import json
import zipfile
from datetime import date

import numpy as np
import pandas as pd
import pytest
from helpers import market_of, real_history, real_market, wide

from curvecast.curves import build_history, curve_names
from curvecast.errors import InputError


@pytest.fixture(scope="module")
def h15(data):
    return wide(real_market(data / "federal-reserve/FRB_H15.csv"))


@pytest.fixture(scope="module")
def swaps(data):
    return wide(real_market(data / "federal-reserve/frb_h15_swaps_eurodollar.csv"))


@pytest.fixture(scope="module")
def ecb(data):
    return wide(real_market(data / "ecb/aaa-spot-daily.csv", quotes="zero"))


def gaps(one, other, least):
    differences = (one - other).abs().stack().dropna()
    assert len(differences) >= least
    return differences


def test_h15_is_what_pandas_reads(data, h15):
    plain = pd.read_csv(data / "federal-reserve/FRB_H15.csv", header=5, index_col=0, parse_dates=True, na_values="ND")
    np.testing.assert_allclose(h15, plain.dropna(how="all") / 100, atol=1e-15)
    assert list(h15.columns) == [1 / 12, 0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30]


@pytest.mark.parametrize(
    ("path", "least"),
    [
        ("fred/daily", 120_000),
        ("fred/older-layouts/DGS10.csv", 14_000),
        ("fred/older-layouts/DGS3.csv", 14_000),
        ("fred/older-layouts/DGS10.xlsx", 900),
        ("treasury", 4_000),
    ],
)
def test_treasury_yields_agree_with_h15(data, h15, path, least):
    market = real_market(data / path)
    assert gaps(wide(market), h15, least).quantile(0.999) < 1e-12
    assert set(zip(market.quotes["quote"], market.quotes["compounding"], strict=True)) == {("par", "semiannual")}
    assert market.currency == "USD"


def test_oldest_fred_files_take_their_series_from_the_name(data, swaps):
    market = real_market(*(data / f"fred/older-layouts/DED{months}.csv" for months in (1, 3, 6)))
    assert gaps(wide(market), swaps, 8_000).max() < 1e-12
    assert set(market.quotes["day_count"]) == {"act/360"}


@pytest.mark.parametrize("path", ["fred/swaps-monthly", "fred/older-layouts/fredgraph_old_multi.csv"])
def test_monthly_series_are_averages_known_at_the_month_end(data, h15, swaps, path):
    market = real_market(data / path)
    daily = (swaps if "swaps" in path else h15).resample("MS").mean().iloc[:-1]
    assert gaps(wide(market), daily, 1_000).quantile(0.99) < 0.6e-4
    assert real_market(data / path, as_of=date(2010, 3, 15)).quotes["date"].max() == pd.Timestamp("2010-02-01")


@pytest.mark.parametrize(
    "name", ["usd-1996-2002.csv", "headings-and-failed-column.xlsx", "transposed-latest-first.xlsx"]
)
def test_datastream_style_files_agree_with_the_federal_reserve(data, h15, swaps, name):
    market = real_market(data / "datastream-style" / name)
    table = wide(market)
    assert gaps(table.loc[:, 2.0:], h15, 100).max() < 1e-12
    assert gaps(table.loc[:, :0.5], swaps, 60).max() < 1e-12
    # Past the first row, only one holiday stays: on Good Friday 1998 the deposits moved.
    assert len(set(market.quotes["date"]) - set(h15.index) - {table.index[0]}) <= 1
    assert curve_names(market) == ["usd-government"]


def test_bills_lie_just_under_the_bond_equivalent_yield(data, h15):
    bills = real_history(data / "fred/older-layouts/datalist_DTB3.txt").to_frame().set_axis([0.25], axis=1)
    assert gaps(bills, 4 * np.log1p(h15 / 4), 7_000).median() < 1e-4


def test_svensson_parameters_give_the_published_zero_rates(data):
    """The shared data's README: the 10-year rate agrees within 0.6 bp."""
    fitted, published = (
        real_history(data / "bundesbank" / name).to_frame().resample("ME").last()
        for name in ("svensson-daily", "zero-monthly")
    )
    assert gaps(fitted[["10Y"]], published, 240).max() < 0.6e-4
    assert gaps(fitted, published, 2_600).quantile(0.99) < 0.6e-4


def test_other_bundesbank_layouts(data):
    folder = data / "bundesbank/other-layouts"
    multi = wide(real_market(folder / "multi_7_tenors_en.csv"))
    assert multi.shape == (3, 7)
    assert list(multi.iloc[-1]) == pytest.approx([0.0278, 0.0302, 0.0321, 0.0335, 0.0366, 0.0394, 0.0403])
    assert wide(real_market(folder / "single_2y_de.csv")).loc["2026-10-19", 2.0] == 0.031
    par = real_market(folder / "BBSIS_ZAR_R10XX_generic_2_1.xml")
    discount = np.exp(
        -real_history(data / "bundesbank/svensson-daily").to_frame().loc[:, "1Y":"10Y"] * np.arange(1, 11)
    )
    assert set(par.quotes["quote"]) == {"par"}
    assert gaps(wide(par), ((1 - discount["10Y"]) / discount.sum(axis=1)).to_frame(10.0), 140).max() < 0.6e-4


def test_ecb_files(data, ecb):
    assert gaps(wide(real_market(data / "ecb/ECB_Data_Portal_20251003124034.csv")), ecb, 5_000).quantile(0.99) < 1e-7
    reply = real_market(data / "ecb/api_csvdata_one_day.csv")
    plain = pd.read_csv(data / "ecb/api_csvdata_one_day.csv", index_col="KEY")["OBS_VALUE"] / 100
    assert dict(zip(reply.quotes["series"], reply.quotes["value"], strict=True)) == pytest.approx(plain.to_dict())
    assert set(reply.quotes["compounding"]) == {"continuous"}


@pytest.mark.parametrize(
    ("year", "currency", "country"),
    [(2015, "EUR", "Euro"), (2020, "USD", "United States"), (2025, "GBP", "United Kingdom")],
)
def test_eiopa_workbooks(data, year, currency, country):
    path = data / f"eiopa/EIOPA_RFR_{year}1231_Term_Structures.xlsx"
    expected = pd.read_excel(path, "RFR_spot_no_VA", header=1, engine="calamine")[country]
    market = real_market(path, currency=currency)
    np.testing.assert_allclose(wide(market).loc[f"{year}-12-31"], expected.iloc[8:158].astype(float), atol=1e-12)
    assert market.eiopa["llp"] == expected.iloc[2]


def test_diebold_and_li_columns_are_months(data, h15):
    table = wide(real_market(data / "research/dieboldli2006.txt", quotes="zero"))
    assert gaps(table[[1.0, 5.0]], h15, 700).median() < 20e-4


def test_the_real_unit_slip_is_an_error_that_names_its_cell(data):
    (error,) = [
        item
        for item in real_market(data / "research/treasury-monthly-with-unit-slip.csv").findings
        if item.severity == "error"
    ]
    assert "row 791, column 3_month" in error.place
    assert "write 0.0241" in error.message


@pytest.mark.parametrize(
    ("path", "series", "day", "value"),
    [
        ("fred/older-layouts/CPIAUCSL.txt", "CPIAUCSL", "1947-01-01", 21.48),
        ("fred/older-layouts/DGS10_CHG_with_header.xls", "DGS10_CHG", "1962-07-01", 0.1138095238095238),
        ("fred/older-layouts/api_observations_GDP.json", "api_observations_GDP", "2024-07-01", 29349.924),
        ("research/greene_2007_tableF5_2.csv", "tbilrate", "1950-03-01", 1.12),
        ("research/us-stocks-daily.csv.gz", "AMD", "1990-01-02", 4.125),
    ],
)
def test_what_is_no_rate_is_read_as_written_and_is_no_curve(data, path, series, day, value):
    market = real_market(data / path)
    assert market.quotes.set_index(["series", "date"]).loc[(series, pd.Timestamp(day)), "value"] == value
    assert curve_names(market) == []
    if "stocks" not in path:
        with pytest.raises(InputError, match="no curve"):
            build_history(market)


def test_packed_and_converted_copies_give_the_same_quotes(data):
    content = (data / "fred/swaps-monthly/MSWP10.csv").read_bytes()
    frame = pd.read_csv(io.BytesIO(content), index_col=0, parse_dates=True)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("README.txt", "FRED Graph Observations")
        archive.writestr("monthly.csv", content)
    records = [
        {"realtime_start": "2020-01-01", "date": f"{day:%F}", "value": str(rate)}
        for day, rate in frame.iloc[:, 0].items()
    ]
    for copy in (gzip.compress(content), packed.getvalue(), frame.to_parquet(), json.dumps({"observations": records})):
        pd.testing.assert_frame_equal(wide(market_of(copy, "MSWP10.bin")), wide(market_of(content)))
