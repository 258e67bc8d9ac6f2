import gzip
import subprocess
import sys
from datetime import date

import numpy as np
import pytest
import xlsxwriter
from helpers import curve_frame, market_of, wide

from curvecast.schemas import MarketSettings
from curvecast.sources import SourceFile, read_market


@pytest.fixture
def rates():
    return (100 * curve_frame(120)).round(4)


def found(market, check):
    return [finding for finding in market.findings if finding.check == check]


def test_clean_rates_raise_nothing_but_assumptions(rates):
    assert {finding.check for finding in market_of(rates.to_csv()).findings} == {"assumed"}


@pytest.mark.parametrize("factor", [100, 0.01])
@pytest.mark.parametrize("rows", [slice(0, 1), slice(50, 51), slice(110, None), slice(None)])
def test_unit_slips_are_errors_and_change_nothing(rates, factor, rows):
    rates.iloc[rows, 4] *= factor
    market = market_of(rates.to_csv())
    (slip,) = found(market, "unit slip")
    assert (slip.severity, slip.place) == ("error", f"rates.csv, row {(rows.start or 0) + 2}, column 10Y")
    np.testing.assert_allclose(wide(market), rates / 100)
    assert found(market_of(rates.to_csv(), accept=["unit slip"]), "unit slip")[0].severity == "warning"


def test_gaps_jumps_and_series_that_end(rates):
    rates.iloc[20:40, 0] = rates.iloc[100:, 1] = np.nan
    rates.iloc[60, 2] += 1.5
    market = market_of(rates.to_csv())
    assert [found(market, check)[0].place for check in ("gap", "ended", "jump")] == ["0.5Y", "1Y", "2Y"]


def test_padded_holidays_and_dead_series_are_dropped_without_hindsight(rates):
    rates.iloc[10] = rates.iloc[9]
    rates.iloc[70:, 5] = rates.iloc[69, 5]
    market = market_of(rates.to_csv())
    assert found(market, "padded holidays") and found(market, "dead series")
    assert len(market.published) - len(market.quotes) == 6 + 30
    earlier = market_of(rates.to_csv(), as_of=rates.index[95].date()).quotes
    assert list(earlier["value"]) == list(market.quotes.loc[market.quotes["date"] <= rates.index[95], "value"])


def test_dates_and_files_that_disagree():
    assert found(market_of("date,1Y\n2024-01-02,3\n2024-01-02,3.1\n"), "duplicate date")[0].severity == "error"
    files = [
        SourceFile("a.csv", b"DATE,DGS1\n2024-01-02,3\n2024-01-03,3.1\n"),
        SourceFile("b.csv", b"Time Period,RIFLGFCY01_N.B\n2024-01-03,3.2\n"),
    ]
    (error,) = found(read_market(MarketSettings(), files=files), "overlap")
    assert error.severity == "error" and "a.csv, row 3" in error.message and "b.csv, row 2" in error.place
    assert list(read_market(MarketSettings(overlap="last"), files=files).quotes["value"]) == [0.03, 0.032]


def test_quotes_too_old_for_the_valuation_date(rates):
    assert found(market_of(rates.to_csv(), as_of=date(2001, 7, 31)), "old quotes")[0].severity == "error"
    assert not found(market_of(rates.to_csv(), as_of=date(2001, 6, 17)), "old quotes")


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
def test_files_past_the_limits_are_refused_within_a_memory_cap(tmp_path):
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b"0" * 50_000_000, 1) * 60)
    (tmp_path / "wide.csv").write_text("date," + ",".join(f"s{i}" for i in range(5001)) + "\n2024-01-02" + ",1" * 5001)
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    script = """
import resource, sys
from curvecast.errors import InputError
from curvecast.schemas import MarketSettings
from curvecast.sources import read_market
resource.setrlimit(resource.RLIMIT_DATA, (1_500_000_000,) * 2)
for path in sys.argv[1:]:
    try:
        read_market(MarketSettings(inputs=[path]))
    except InputError as refusal:
        print(refusal)
"""
    lines = subprocess.check_output([sys.executable, "-c", script, *sorted(tmp_path.iterdir())], text=True).splitlines()
    assert ["200 MB" in lines[0], "cells" in lines[1], "5,000 series" in lines[2]] == [True] * 3
