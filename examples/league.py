"""The league tables of docs/validation.md: every model beside the random walk, with nested tuning only.

python examples/league.py DATA [year|days|recommended|models] [LAST_DATE]

`recommended` stands for `year` and `days` together.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from curvecast.backtest import coverage_table, rolling_forecasts, score_table
from curvecast.curves import build_history
from curvecast.history import History
from curvecast.models import create_model, model_names
from curvecast.schemas import BacktestSettings, ComputeSettings, CurveSettings, MarketSettings
from curvecast.sources import read_market
from curvecast.tasks import cluster


def rates(path, as_quoted=False, **settings):
    market = read_market(MarketSettings(inputs=[str(path)], **settings))
    return build_history(market, CurveSettings(as_quoted=as_quoted))[0].to_frame()


def markets(data):
    """Treasuries as quoted, the ECB's curve, and the Bundesbank's month ends continued by it from May 2018."""
    us, ecb = rates(data / "federal-reserve/FRB_H15.csv", True), rates(data / "ecb/aaa-spot-daily.csv", quotes="zero")
    tenors = ["1Y", "2Y", "3Y", "5Y", "7Y", "10Y"]
    germany = pd.concat(
        [rates(data / "bundesbank/zero-monthly")[tenors], ecb[tenors].resample("ME").last()["2018-05":"2026-06"]]
    )
    return us, ecb[["3M", "6M", *tenors, "20Y", "30Y"]], germany


def five_markets(data):
    """As quoted, at the tenors that each has throughout."""
    us, _, germany = markets(data)
    folder = data / "other-markets"
    switzerland = rates(folder / "switzerland-zero-daily.csv", True, quotes="zero", currency="CHF")
    australia = rates(folder / "australia-par-daily.csv", True, quotes="par")
    canada = rates(folder / "canada-zero-daily.csv", True, quotes="zero")
    return {
        "US": us[["1Y", "3Y", "5Y", "10Y"]],
        "Germany": germany,
        "Switzerland": switzerland[["2Y", "5Y", "10Y"]],
        "Australia": australia[["3Y", "5Y", "10Y"]],
        "Canada": canada[["1Y", "2Y", "5Y", "10Y"]],
    }


def forecasts(frame, names, horizons, start, spread, paths=2000, **model_settings):
    history = History.from_frame(frame)
    settings = BacktestSettings(start=start, paths=paths)
    models = [create_model(name, **model_settings) for name in names]
    tables = [rolling_forecasts(history, model, horizons, settings, 0, spread)[0] for model in models]
    return pd.concat(tables, ignore_index=True)


def periods(results):
    parts = {
        "all": results,
        "to 2012": results[results["target"] < "2013"],
        "from 2013": results[results["origin"] >= "2013"],
    }
    return {name: part for name, part in parts.items() if len(part)}


def print_table(rows):
    """Rows that are dictionaries, as Markdown."""
    print(f"| {' | '.join(rows[0])} |\n|{'---|' * len(rows[0])}")
    for row in rows:
        print(f"| {' | '.join(f'{cell:.3f}' if isinstance(cell, float) else cell for cell in row.values())} |")
    print(flush=True)


def days(data, last, spread):
    us, ecb, _ = (frame[:last] for frame in markets(data))
    rows = []
    for market, frame, start in (("US", us.loc["1994":, "3M":], "1998-01-01"), ("ECB", ecb, "2008-09-01")):
        results = forecasts(frame, ["recommended", "ewma-fhs"], ["1d", "10d"], start, spread)
        for period, part in periods(results).items():
            for horizon, own in part.groupby("horizon", sort=False):
                scores = score_table(own).groupby("model")[[f"interval_score_{level}" for level in (90, 95, 99)]].mean()
                tests = coverage_table(own).groupby("model")["kupiec_p"]
                rejections = tests.agg(lambda p_values: f"{(p_values < 0.05).sum()} of {len(p_values)}")
                rows.append(
                    {
                        "Market": market,
                        "Horizon": horizon,
                        "Origins": period,
                        "Interval score over ewma-fhs's": (scores.loc["recommended"] / scores.loc["ewma-fhs"]).mean(),
                        "Kupiec rejections": rejections["recommended"],
                        "ewma-fhs's": rejections["ewma-fhs"],
                    }
                )
    print_table(rows)


def missed(results):
    below = (results["realised"] < results["q0.005"]).mean()
    above = (results["realised"] > results["q0.995"]).mean()
    return f"{below:.1%} / {above:.1%}"


def year(data, last, spread):
    rows = []
    for market, frame in five_markets(data).items():
        start = (frame.index[0] + pd.DateOffset(years=10)).date()
        rivals = forecasts(frame[:last], ["recommended", "historical", "random-walk"], ["12m"], start, spread)
        mirrored = forecasts(frame[:last], ["recommended"], ["12m"], start, spread, shape="mirrored")
        results = pd.concat([rivals, mirrored.assign(model="mirrored")], ignore_index=True)
        by_model = dict(list(results.groupby("model")))
        scores = score_table(results).groupby("model")[["interval_score_99", "interval_score_90"]].mean()
        wide, narrow = scores["interval_score_99"], scores["interval_score_90"]
        errors = np.sqrt(((results["mean"] - results["realised"]) ** 2).groupby(results["model"]).mean())
        rows.append(
            {
                "Market": f"{market}, from {start.year}",
                "99% score over `historical`'s": wide["recommended"] / wide["historical"],
                "Missed below / above": missed(by_model["recommended"]),
                "`mirrored`: 99% score": wide["mirrored"] / wide["historical"],
                "`mirrored` missed": missed(by_model["mirrored"]),
                "`historical` missed": missed(by_model["historical"]),
                "90% score over `mirrored`'s": narrow["recommended"] / narrow["mirrored"],
                "99% score over the random walk's": wide["recommended"] / wide["random-walk"],
                "RMSE over the random walk's": errors["recommended"] / errors["random-walk"],
            }
        )
    means = np.exp(np.log(pd.DataFrame(rows).select_dtypes("number")).mean())
    print_table([*rows, dict.fromkeys(rows[0], "") | {"Market": "Geometric mean"} | means.to_dict()])


def models(data, last, spread):
    us, _, germany = (frame[:last] for frame in markets(data))
    names, horizons, columns = (
        [name for name in model_names() if "m" in create_model(name).units],
        ["1m", "6m", "12m", "36m"],
        {},
    )
    for market, frame in (("US", us[list(germany)]), ("Germany", germany)):
        ratios = (
            score_table(forecasts(frame, names, horizons, "1990-01-01", spread, 100))
            .groupby(["horizon", "model"])["rmse_ratio"]
            .mean()
        )
        columns |= {f"{market} {horizon}": ratios[horizon] for horizon in horizons}
    table = pd.DataFrame(columns)
    print(f"| Model | {' | '.join(table)} |\n|---|{'--:|' * len(columns)}")
    for name in table.mean(axis=1).sort_values().index:
        print(f"| `{name}` | {' | '.join(f'{value:.2f}' for value in table.loc[name])} |")


if __name__ == "__main__":
    which, last = [*sys.argv[2:], None, None][:2]
    tables = {"year": [year], "days": [days], "recommended": [year, days], "models": [models]}
    with cluster(ComputeSettings()) as spread:
        for table in tables[which] if which else (year, days, models):
            table(Path(sys.argv[1]), last, spread)
