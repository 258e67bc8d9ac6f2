"""Audrino and Trojani's tables 2 to 4, and Audrino and Barone-Adesi's study, on public data.

python examples/fgd_papers.py DATA
"""

import sys
from pathlib import Path

import pandas as pd

from curvecast.backtest import coverage_table, joint_table, rolling_forecasts, score_table, tail_table
from curvecast.curves import build_history
from curvecast.models import create_model
from curvecast.schemas import BacktestSettings, CurveSettings, MarketSettings
from curvecast.sources import read_market


def forecasts(file, models, horizons, start, end=None):
    history, _ = build_history(read_market(MarketSettings(inputs=[str(file)])), CurveSettings(as_quoted=True))
    settings = BacktestSettings(start=start, end=end)
    return pd.concat(
        [rolling_forecasts(history, model, horizons, settings)[0].assign(model=name) for name, model in models.items()],
        ignore_index=True,
    )


def show(title, table):
    print(f"\n{title}\n{table.round(3).to_string()}")


def starred(rows, value, p_value):
    marked = rows[value].round(1).astype(str) + (rows[p_value] < 0.05).map({True: "*", False: ""})
    return (
        rows.assign(cell=marked)
        .pivot(index=["horizon", "tenor"], columns=["level", "model"], values="cell")
        .sort_index(axis=1)
    )


def yield_paper(data):
    models = {name: create_model(name, expanding=True) for name in ("fgd", "ccc-garch", "riskmetrics", "random-walk")}
    models["fgd-paper"] = create_model("fgd", expanding=True, variance_step="non-negative")
    results = forecasts(data / "datastream-style/usd-1996-2002.csv", models, ["1d", "3d", "5d", "10d"], "2000-01-01")
    coverage = coverage_table(results).eval("misses = below + above").round({"tenor": 2})
    daily, longer = coverage.query("horizon == '1d'"), coverage.query("horizon != '1d' and tenor >= 2")
    show("Table 2: misses a day ahead; * is rejected at 5%", starred(daily, "misses", "binomial_p"))
    show("Table 3: Weibull duration tests", starred(daily, "weibull", "weibull_p"))
    show("Table 4: misses further ahead, with Newey-West errors", starred(longer, "misses", "newey_west_p"))
    counts = {
        f"table {number} of {len(rows) // len(models)}": (rows[p] < 0.05).groupby(rows["model"]).sum()
        for number, rows, p in ((2, daily, "binomial_p"), (3, daily, "weibull_p"), (4, longer, "newey_west_p"))
    }
    score = 1e4 * score_table(results).query("horizon == '1d'").groupby("model")["interval_score_99"].mean()
    show("Rejections, and the one-day 99% interval score in bp", pd.DataFrame(counts).assign(score=score))


def equity_paper(data):
    shared = {"window": 801, "refit_every": 10, "order": 1}
    models = {
        "fgd": create_model("fgd", lags=1, **shared),
        "ccc-garch": create_model("ccc-garch", **shared),
        "random-walk": create_model("random-walk"),
    }
    results = forecasts(data / "research/us-stocks-daily.csv.gz", models, ["1d", "10d"], "1999-06-17", "2000-08-24")
    tails = tail_table(results).query("side == 'low'").groupby(["horizon", "model"])
    summary = tails.agg(origins=("origins", "sum"), misses=("misses", "sum"), capital=("average_capital", "mean"))
    show("Twenty shares over 300 days: the 99% value at risk", summary)
    show(
        "Clustering in time and across shares",
        joint_table(results).query("horizon == '1d' and level == 0.99").set_index("model"),
    )


if __name__ == "__main__":
    yield_paper(Path(sys.argv[1]))
    equity_paper(Path(sys.argv[1]))
