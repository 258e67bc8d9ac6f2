"""Large portfolios, read and valued by the command `value`."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from measure import seconds, timed

_LAYOUTS = {
    "our template": (
        "id,side,kind,maturity,amount,coupon,frequency,market_value,rating",
        "{isin},asset,bond,{day},{nominal},{coupon}%,1,{value:.2f},A-",
    ),
    "the Tripartite Template": (
        "4_Portfolio currency,12_CIC code,14_Identification code,17_Instrument name,19_Nominal amount,"
        "21_Quotation currency,24_Market valuation,32_Interest rate type,33_Coupon rate,38_Coupon payment frequency,"
        "39_Maturity date,46_Issuer name,59_Credit quality step",
        "EUR,DE21,{isin},{issuer} {day},{nominal},EUR,{value:.2f},FIXED,{coupon},1,{day},{issuer},2",
    ),
    "a provider's download": (
        "Name,Sector,Asset Class,Market Value,Weight (%),Par Value,ISIN,Price,Currency,Maturity,Coupon (%)",
        '{issuer},Industrial,Fixed Income,"{value:,.2f}",0.01,"{nominal:,.2f}",{isin},{price},EUR,"{day:%b %d, %Y}",'
        "{coupon}",
    ),
}


def write_holdings(path, layout, count):
    """Bonds of up to 30 years that mature on any day, each with its own market value. Returns the sum of those."""
    random = np.random.default_rng(0)
    days = (np.datetime64("2026-06-30") + random.integers(0, 10_700, count)).tolist()
    nominals = random.integers(100, 5000, count) * 1000
    prices = random.integers(9800, 10_300, count) / 100
    values = (nominals * (prices / 100 + random.uniform(0.001, 0.02, count))).round(2)
    coupons = random.integers(8, 40, count) / 8
    headings, row = _LAYOUTS[layout]
    lines = [
        row.format(
            isin=f"XS{number:010}",
            issuer=f"Issuer {number % 3000}",
            day=days[number],
            nominal=nominals[number],
            coupon=coupons[number],
            price=prices[number],
            value=values[number],
        )
        for number in range(count)
    ]
    path.write_text("\n".join([headings, *lines, ""]))
    return values.sum()


def _valued(folder, layout, count):
    """Seconds of the whole command, and the relative gap between its assets and the file's market values."""
    total = write_holdings(folder / "holdings.csv", layout, count)
    command = [sys.executable, "-m", "curvecast", "value", "--input", "rates.csv", "--portfolio", "holdings.csv"]
    command += ["--as-of", "2025-12-31", "--currency", "EUR", "--table", "positions"]
    took, output = timed(lambda: subprocess.check_output(command, cwd=folder, stderr=subprocess.DEVNULL, text=True), 2)
    headings, *rows = (line.split(",") for line in output.splitlines())
    return took, abs(sum(float(row[headings.index("value")]) for row in rows) / total - 1)


def bench_holdings():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "rates.csv").write_text("tenor,rate\n1Y,2.1%\n5Y,2.5%\n10Y,2.9%\n20Y,3.2%\n30Y,3.2%\n")
        for layout in _LAYOUTS:
            tenth, _ = _valued(folder, layout, 10_000)
            whole, gap = _valued(folder, layout, 100_000)
            is_missed = whole > 10 or whole > 12 * tenth
            yield (
                f"`value`, 100,000 holdings in {layout}",
                seconds(whole),
                f"10,000 holdings: {seconds(tenth)}",
                f"{whole / tenth:.1f} times as long",
                "10 s, and about 10 times" + (": MISSED" if is_missed else ""),
                f"market values to {gap:.0e}",
            )
