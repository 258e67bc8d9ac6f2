"""How the main models fare on curves in two currencies, shares, exchange rates and credit spreads together.

python examples/joint_history.py DATA [backtest]

It prints the tails of one and five years' moves beside history's extremes, or with `backtest` how often the 99.5%
quantiles were passed. The backtest takes Moody's yields from the package `arch`, which the tests use too.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from curvecast.backtest import rolling_forecasts
from curvecast.curves import build_history
from curvecast.errors import ModelError
from curvecast.models import create_model
from curvecast.schemas import BacktestSettings, MarketSettings
from curvecast.sources import SourceFile, load_files, read_market

MODELS = ["recommended", "historical", "ewma-fhs", "random-walk", "ccc-garch"]
TREASURIES = "fred/daily"
EXCHANGE = "other-risks/eurofxref-hist.zip"
SHARES = "other-risks/shiller-sp500.csv"
WATCHED = ["market 10Y", "treasury 10Y", "SP500", "USD/EUR"]
PAIRS = [("market 10Y", "treasury 10Y"), ("SP500", "USD/EUR"), ("SP500", "treasury 10Y")]


def market_of(data, paths, currency, spreads=None):
    """`spreads` are in percent, by name."""
    files = load_files([str(data / path) for path in paths])
    series = {}
    for name, spread in (spreads or {}).items():
        files.append(SourceFile(f"{name}.csv", spread.dropna().rename(name).to_csv(index_label="date").encode()))
        series[name] = {"quote": "spread", "unit": "percent"}
    settings = MarketSettings(quotes="zero", compounding="continuous", currency=currency, series=series)
    return read_market(settings, "2025-12-31", files)


def summary(moves, history, lowest, highest):
    """Of changes in `history.states`: two quantiles in points or percent, and the correlations."""
    tails = moves.quantile([lowest, highest])
    tails = 100 * tails.where(np.tile(~history.is_price, (2, 1)), np.expm1(tails))
    ranges = {name: "{:.1f} to {:+.1f}".format(*tails[name]) for name in WATCHED}
    return ranges | {f"{one} with {other}": round(moves[one].corr(moves[other]), 2) for one, other in PAIRS}


def print_tails(data):
    market = market_of(data, ["ecb/aaa-spot-daily.csv", TREASURIES, EXCHANGE, SHARES], "EUR")
    history, _ = build_history(market, prices=["SP500"], exchange={"USD": "USD"}, currencies={"treasury": "USD"})
    states = pd.DataFrame(history.states, columns=history.names)
    for months in (12, 60):
        rows = {"history": summary(states.diff(months), history, 0, 1)}
        for name in MODELS:
            try:
                paths = create_model(name).fit(history).paths_frame(months, 10_000).xs(months, level="step")
            except ModelError as failure:
                print(f"{name}, {months} months: {failure}")
                continue
            paths.loc[:, history.is_price] = np.log(paths.loc[:, history.is_price])
            rows[name] = summary(paths - states.iloc[-1], history, 0.005, 0.995)
        print(f"{months} months from {history!r}\n{pd.DataFrame(rows).T.to_string()}\n")


def real_spreads(data):
    from arch.data import default

    def fred(path):
        return pd.read_csv(data / path, index_col=0, parse_dates=True, na_values=".").iloc[:, 0].dropna()

    moodys = default.load().resample("ME").last()
    treasury_averages = fred("fred/daily/DGS10.csv").resample("ME").mean()
    return {
        "Baa less Aaa": moodys["BAA"] - moodys["AAA"],
        "Eurodollar less bill": fred("fred/older-layouts/DED3.csv") - fred("fred/daily/DGS3MO.csv"),
        "Swap less Treasury": fred("fred/swaps-monthly/MSWP10.csv").resample("ME").last() - treasury_averages,
    }


def print_backtest(data):
    """Each risk factor beside the Treasury curve, over all the months that the two share."""
    histories = [build_history(market_of(data, [TREASURIES, SHARES], "USD"), prices=["SP500"])[0]]
    exchange = {code: code for code in ("GBP", "JPY", "CHF")} | {"EUR": "USD"}
    histories.append(build_history(market_of(data, [TREASURIES, EXCHANGE], "USD"), exchange=exchange)[0])
    for name, spread in real_spreads(data).items():
        histories.append(build_history(market_of(data, [TREASURIES], "USD", {name: spread}), spreads=[name])[0])
    rows = {}
    for name in MODELS:
        for history in histories:
            forecasts, _ = rolling_forecasts(history, create_model(name), ["12m"], BacktestSettings(paths=1000))
            for series, own in forecasts[forecasts["curve"] == ""].groupby("series", sort=False):
                below = (own["realised"] < own["q0.005"]).mean()
                above = (own["realised"] > own["q0.995"]).mean()
                row = rows.setdefault(series, {"origins": f"{own['origin'].min():%Y} to {own['origin'].max():%Y}"})
                row[name] = f"{100 * below:.1f} / {100 * above:.1f}"
    print(f"Percent of 12-month outcomes below / above the 99% interval\n{pd.DataFrame(rows).T.to_string()}")


if __name__ == "__main__":
    (print_backtest if "backtest" in sys.argv[2:] else print_tails)(Path(sys.argv[1]))
