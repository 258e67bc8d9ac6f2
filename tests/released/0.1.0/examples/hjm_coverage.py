"""The coverage tables of Sabelli et al., on Treasuries and dollar swaps through 2008.

python examples/hjm_coverage.py DATA
"""

import sys
from pathlib import Path

import pandas as pd

from curvecast.backtest import coverage_table, rolling_forecasts
from curvecast.curves import build_history
from curvecast.history import History, Series
from curvecast.models import create_model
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
        series += [Series(f"{curve} {tenor}", "rate", curve, years[tenor]) for tenor in tenors]
    return History.from_frame(pd.concat(frames, axis=1, sort=True).dropna()["2002":"2011"], series)


if __name__ == "__main__":
    history, settings = two_curves(Path(sys.argv[1])), BacktestSettings(start="2005-02-01", end="2010-08-31")
    forecasts = [
        rolling_forecasts(history, model, ["1w", "13w", "52w"], settings)[0].assign(model=name)
        for name, model in MODELS.items()
    ]
    table = coverage_table(pd.concat(forecasts, ignore_index=True)).query("level > 0.9").eval("misses = below + above")
    table["cell"] = table["misses"].astype(str) + (table["kupiec_p"] < 0.05).map({True: "*", False: ""})
    for horizon, rows in table.groupby("horizon", sort=False):
        print(f"\n{horizon}: misses of {rows['origins'].max()}; * is rejected by Kupiec's test at 5%")
        print(rows.pivot_table("cell", "series", ["level", "model"], "first", sort=False).to_string())
    totals = table.groupby(["level", "horizon", "model"])[["misses", "origins"]].sum()
    print("\nShare missed, %", (100 * totals["misses"] / totals["origins"]).unstack().round(1).to_string(), sep="\n")
