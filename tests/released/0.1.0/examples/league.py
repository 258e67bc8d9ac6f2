"""The league tables of docs/validation.md: every model beside the random walk, with nested tuning only.

python examples/league.py DATA [recommended|models] [LAST_DATE]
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


def forecasts(frame, names, horizons, start, spread, paths=2000):
    settings, history = BacktestSettings(start=start, paths=paths), History.from_frame(frame)
    return pd.concat(
        [rolling_forecasts(history, create_model(name), horizons, settings, 0, spread)[0] for name in names],
        ignore_index=True,
    )


def periods(results):
    parts = {
        "all": results,
        "to 2012": results[results["target"] < "2013"],
        "from 2013": results[results["origin"] >= "2013"],
    }
    return {name: part for name, part in parts.items() if len(part)}


def recommended(data, last, spread):
    us, ecb, germany = (frame[:last] for frame in markets(data))
    print(
        "| Market | Horizon | Origins | Interval score over ewma-fhs's | Kupiec rejections | ewma-fhs's "
        "|\n|---|---|---|---|---|---|"
    )
    for market, frame, start in (("US", us.loc["1994":, "3M":], "1998-01-01"), ("ECB", ecb, "2008-09-01")):
        for (period, results), horizon in (
            (item, h)
            for item in periods(forecasts(frame, ["recommended", "ewma-fhs"], ["1d", "10d"], start, spread)).items()
            for h in ("1d", "10d")
        ):
            own = results[results["horizon"] == horizon]
            scores = score_table(own).groupby("model")[[f"interval_score_{level}" for level in (90, 95, 99)]].mean()
            tests = coverage_table(own).groupby("model")["kupiec_p"].agg(lambda p: f"{(p < 0.05).sum()} of {len(p)}")
            print(
                f"| {market} | {horizon} | {period} | "
                f"{(scores.loc['recommended'] / scores.loc['ewma-fhs']).mean():.3f} | {tests['recommended']} | "
                f"{tests['ewma-fhs']} |"
            )
    print(
        "\n| Market | Origins | Missed below / above | Score | `historical` missed | Its score | RMSE over the "
        "random walk's |\n|---|---|---|---|---|---|---|"
    )
    for market, frame, start in (
        ("US", us[["1Y", "3Y", "5Y", "10Y"]], "1972-01-01"),
        ("Germany", germany, "1982-09-01"),
    ):
        for period, results in periods(
            forecasts(frame, ["recommended", "historical", "random-walk"], ["12m"], start, spread)
        ).items():
            score, cells = 100 * score_table(results).groupby("model")["interval_score_99"].mean(), []
            for name in ("recommended", "historical"):
                own = results[results["model"] == name]
                cells += [
                    f"{(own['realised'] < own['q0.005']).mean():.1%} / {(own['realised'] > own['q0.995']).mean():.1%}",
                    f"{score[name]:.1f}",
                ]
            errors = np.sqrt(((results["mean"] - results["realised"]) ** 2).groupby(results["model"]).mean())
            print(
                f"| {market} | {period} | {' | '.join(cells)} | {errors['recommended'] / errors['random-walk']:.3f} |"
            )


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
    with cluster(ComputeSettings()) as spread:
        for table in (recommended, models):
            if which in (None, table.__name__):
                table(Path(sys.argv[1]), last, spread)
