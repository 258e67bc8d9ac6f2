"""The coverage tables of Sabelli et al., on Treasuries and dollar swaps through 2008.

python examples/hjm_coverage.py DATA [zero]

The intervals are for forward rates, as in the paper, or with `zero` for zero rates.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import xlogy
from scipy.stats import chi2

from curvecast.backtest import coverage_table, rolling_forecasts
from curvecast.curves import build_history
from curvecast.history import History, RiskFactor
from curvecast.models import OnForwards, create_model, forward_history
from curvecast.schemas import BacktestSettings, MarketSettings
from curvecast.sources import read_market

CURVES = {
    "treasury": ("FRB_H15.csv", ["3M", "6M", "1Y", "2Y", "3Y", "5Y", "7Y", "10Y"]),
    "swap": ("frb_h15_swaps_eurodollar.csv", ["3M", "1Y", "2Y", "3Y", "5Y", "7Y", "10Y"]),
}
MODELS = {
    "Gaussian": create_model("hjm", variance_share=0.95),
    "bootstrap": create_model("hjm", variance_share=0.95, innovations="bootstrap"),
    "filtered": create_model("hjm", innovations="filtered"),
    "random walk": create_model("random-walk"),
}


def two_curves(data):
    frames, series = [], []
    for curve, (file, tenors) in CURVES.items():
        history, _ = build_history(read_market(MarketSettings(inputs=[str(data / "federal-reserve" / file)])))
        frames.append(history.to_frame()[tenors])
        years = dict(zip(history.names, history.tenors, strict=True))
        series += [RiskFactor(f"{curve} {tenor}", "rate", curve, years[tenor]) for tenor in tenors]
    return History.from_frame(pd.concat(frames, axis=1, sort=True).dropna()["2002":"2011"], series)


def coverage(history, on_forwards):
    settings = BacktestSettings(start="2005-02-01", end="2010-08-31", paths=2000)
    tested = forward_history(history) if on_forwards else history
    forecasts = []
    for name, model in MODELS.items():
        forecaster = OnForwards(model=model) if on_forwards else model
        rows, findings = rolling_forecasts(tested, forecaster, ["1w", "13w", "52w"], settings)
        for finding in findings:
            print(f"{name}: {finding.message}", file=sys.stderr)
        forecasts.append(rows.assign(model=name))
    table = coverage_table(pd.concat(forecasts, ignore_index=True))
    return table.query("level > 0.9").eval("misses = below + above")


def papers_cell(row):
    """The misses, Kupiec's statistic and its p-value in percent, counting every origin as the paper does."""
    missed = np.array([row.misses, row.origins - row.misses])
    due = row.origins * np.array([1 - row.level, row.level])
    statistic = 2 * xlogy(missed, missed / due).sum()
    is_rejected = row.kupiec_p < 0.05
    return f"{row.misses} {statistic:6.2f} {100 * chi2.sf(statistic, 1):5.1f}{'*' if is_rejected else ' '}"


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[2:] not in ([], ["zero"]):
        sys.exit(__doc__)
    table = coverage(two_curves(Path(sys.argv[1])), on_forwards=not sys.argv[2:])
    table["cell"] = [papers_cell(row) for row in table.itertuples()]
    print("Each cell has the misses, Kupiec's statistic and its p-value in %, on all origins, as in the paper.")
    print("That overstates the evidence where outcomes overlap: * marks a rejection at 5% on those that do not.")
    for (horizon, level), rows in table.groupby(["horizon", "level"], sort=False):
        print(f"\n{horizon} at {level:.0%}, {rows['origins'].max()} origins")
        print(rows.pivot_table("cell", "series", "model", "first", sort=False).to_string())
    totals = table.groupby(["level", "horizon", "model"])[["misses", "origins"]].sum()
    print("\nShare missed, %", (100 * totals["misses"] / totals["origins"]).unstack().round(1).to_string(), sep="\n")
