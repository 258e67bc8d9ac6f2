"""Audrino and Trojani's section 2.5: forecasts of rates, judged as forecasts of zero-coupon bonds' returns."""

import numpy as np
import pandas as pd

from curvecast.backtest._forecast_rows import INTERVALS, by_series, in_curve_order, is_rate, series_keys
from curvecast.backtest._miss_tests import newey_west
from curvecast.backtest._scores import interval_score
from curvecast.errors import InputError

_MEASURES = [
    "origins",
    "below",
    "above",
    "expected",
    "newey_west_p",
    "mean_width",
    "width_deviation",
    "largest_excess_loss",
    "interval_score",
]


def bond_returns(forecasts: pd.DataFrame, level: float = 0.99) -> pd.DataFrame:
    """The return of a zero-coupon bond at each tenor, and its forecast interval: a row per forecast of a rate.

    `forecasts` is a table from `rolling_forecasts`, whose rates are taken as continuous zero rates. `level` is 0.9,
    0.95 or 0.99. The columns `realised`, `lower` and `upper` are shares of the bond's price at the origin.

    As in value at risk, the move applies at once: the bond neither ages nor earns interest. Its price falls as its
    rate rises, so the rate's upper quantile gives the return's lower one exactly, and no paths are needed.
    """
    bounds = {percent / 100: columns for percent, columns in INTERVALS.items()}
    if level not in bounds:
        raise InputError(f"Forecasts have no interval at a level of {level}. Choose one of {list(bounds)}.")
    rates = forecasts[is_rate(forecasts)]
    if rates.empty:
        raise InputError("The forecasts hold no rate, so no bond can be priced. Backtest a curve.")
    low_rate, high_rate = bounds[level]
    returns = rates[[*series_keys(forecasts), "origin", "target"]].copy()
    for name, rate in {"realised": "realised", "lower": high_rate, "upper": low_rate}.items():
        returns[name] = np.expm1(-rates["tenor"] * (rates[rate] - rates["current"]))
    return returns.reset_index(drop=True)


def bond_return_table(forecasts: pd.DataFrame, level: float = 0.99) -> pd.DataFrame:
    """The record of the intervals of `bond_returns`: a row per model, horizon and tenor.

    `below` counts losses beyond the interval and `above` gains; `expected` is what is due of both together.
    `newey_west_p` tests that count, allowing for overlapping outcomes. The interval's `mean_width`, its standard
    deviation through time (`width_deviation`), the `largest_excess_loss` beyond it and the mean `interval_score`
    are shares of the bond's price.
    """
    miss_rate = 1 - level
    rows = []
    for keys, steps, bond in by_series(bond_returns(forecasts, level)):
        realised, lower, upper = bond.sort_values("origin")[["realised", "lower", "upper"]].to_numpy().T
        is_below = realised < lower
        is_above = realised > upper
        _, p_value = newey_west(is_below | is_above, miss_rate, steps)
        width = upper - lower
        rows.append(
            (
                *keys.values(),
                len(bond),
                is_below.sum(),
                is_above.sum(),
                miss_rate * len(bond),
                p_value,
                width.mean(),
                width.std(),
                np.maximum(lower - realised, 0.0).max(),
                interval_score(lower, upper, realised, miss_rate).mean(),
            )
        )
    return in_curve_order(pd.DataFrame(rows, columns=series_keys(forecasts) + _MEASURES))
