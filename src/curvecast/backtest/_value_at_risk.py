"""Audrino and Barone-Adesi's tables 5.2 and 5.3: how value at risk varies, and how far it is exceeded.

Both take a table from `rolling_forecasts`. The value at risk is one-sided, at a `level` of 0.95, 0.975, 0.99 or
0.995, against a fall (`side="low"`) or a rise (`"high"`). As in `tail_table`, losses are positive: a share of the
price at the origin, or a change in a rate or a spread.
"""

from typing import Literal

import numpy as np
import pandas as pd

from curvecast.backtest._forecast_rows import in_curve_order, is_price, loss_unit, series_keys
from curvecast.errors import InputError

Side = Literal["low", "high"]

_QUANTILES = {
    "low": {0.95: "q0.05", 0.975: "q0.025", 0.99: "q0.01", 0.995: "q0.005"},
    "high": {0.95: "q0.95", 0.975: "q0.975", 0.99: "q0.99", 0.995: "q0.995"},
}


def variability_table(forecasts: pd.DataFrame, level: float = 0.99, side: Side = "low") -> pd.DataFrame:
    """Table 5.2: a row per model, horizon and series.

    `average_capital` is the mean value at risk, `capital_deviation` its standard deviation through time, and
    `average_change` its mean absolute change from one origin to the next. One origin alone leaves the last two empty.
    """
    losses = _losses(forecasts, level, side)
    in_time = losses.sort_values("origin", kind="stable")
    losses["change"] = in_time.groupby(series_keys(forecasts), dropna=False)["capital"].diff().abs()
    table = losses.groupby(series_keys(forecasts), sort=False, dropna=False).agg(
        origins=("capital", "size"),
        average_capital=("capital", "mean"),
        capital_deviation=("capital", "std"),
        average_change=("change", "mean"),
    )
    return in_curve_order(table.reset_index())


def aggregate_violation_table(forecasts: pd.DataFrame, level: float = 0.99, side: Side = "low") -> pd.DataFrame:
    """Table 5.3: a row per model and horizon, on the series of each origin taken with equal weights.

    The mean of the series' values at risk ranges from `least_capital` to `most_capital` over the origins. A series'
    violation is its loss beyond its own value at risk, or 0, and the aggregate violation is their mean: a gain in one
    series offsets nothing in another. `violations` counts the origins that have one, and `mean_violation` is over
    those; it is empty if there are none.
    """
    if is_price(forecasts).nunique() > 1:
        raise InputError("The forecasts mix rates with prices, whose losses do not add up. Pass the rows of one kind.")
    losses = _losses(forecasts, level, side)
    losses["violation"] = np.maximum(losses["loss"] - losses["capital"], 0.0)
    origins = losses.groupby(["model", "horizon", "origin"], sort=False)[["capital", "violation"]].mean()
    origins["violation_if_any"] = origins["violation"].where(origins["violation"] > 0)
    table = origins.groupby(["model", "horizon"], sort=False).agg(
        origins=("capital", "size"),
        least_capital=("capital", "min"),
        most_capital=("capital", "max"),
        violations=("violation_if_any", "count"),
        largest_violation=("violation", "max"),
        mean_violation=("violation_if_any", "mean"),
    )
    return table.reset_index()


def _losses(forecasts: pd.DataFrame, level: float, side: Side) -> pd.DataFrame:
    """Each forecast's keys and origin, its value at risk as `capital`, and the `loss` that followed."""
    if side not in _QUANTILES:
        raise InputError(f"Value at risk has no side {side!r}. Choose 'low' for a fall, or 'high' for a rise.")
    quantiles = _QUANTILES[side]
    if level not in quantiles:
        raise InputError(f"Forecasts have no value at risk at a level of {level}. Choose one of {list(quantiles)}.")
    forecasts = forecasts.reset_index(drop=True)
    current = forecasts["current"]
    unit = loss_unit(forecasts)
    sign = -1 if side == "low" else 1
    return forecasts[[*series_keys(forecasts), "origin"]].assign(
        capital=sign * (forecasts[quantiles[level]] - current) / unit,
        loss=sign * (forecasts["realised"] - current) / unit,
    )
