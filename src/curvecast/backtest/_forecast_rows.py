"""How to read a table of forecasts from `rolling_forecasts`: its keys, its intervals, and which rows are rates."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from curvecast.schemas import Horizon

# Central intervals by their coverage in percent, and the columns that bound them.
INTERVALS = {90: ("q0.05", "q0.95"), 95: ("q0.025", "q0.975"), 99: ("q0.005", "q0.995")}


def series_keys(forecasts: pd.DataFrame) -> list[str]:
    """The columns that name a model's forecasts of one series at one horizon. `kind` is among them if it is there."""
    keys = ["model", "horizon", "series", "curve", "tenor"]
    return [*keys, "kind"] if "kind" in forecasts else keys


def is_rate(forecasts: pd.DataFrame) -> pd.Series:
    """Whether each row forecasts a point of a curve."""
    return forecasts["tenor"].notna()


def is_price(forecasts: pd.DataFrame) -> pd.Series:
    """Whether each row's series moves by ratios. A table without the column `kind` holds only rates and prices."""
    return forecasts["kind"].isin(["price", "exchange rate"]) if "kind" in forecasts else ~is_rate(forecasts)


def loss_unit(forecasts: pd.DataFrame) -> pd.Series:
    """What each row's moves are divided by: 1 for a rate or a spread, and for a price its value at the origin."""
    return forecasts["current"].where(is_price(forecasts), 1.0)


def by_series(forecasts: pd.DataFrame) -> Iterator[tuple[dict[str, Any], int, pd.DataFrame]]:
    """For each model, horizon and series: its `series_keys`, the horizon's number of steps, and its rows."""
    names = series_keys(forecasts)
    for values, rows in forecasts.groupby(names, sort=False, dropna=False):
        keys = dict(zip(names, values, strict=True))
        yield keys, Horizon.parse(keys["horizon"]).steps, rows


def in_curve_order(table: pd.DataFrame) -> pd.DataFrame:
    """Keep the order of models and horizons, and put a tenor that started late in its place."""
    group = table.groupby(["model", "horizon"], sort=False).ngroup()
    order = np.lexsort((table["tenor"], pd.factorize(table["curve"])[0], group))
    return table.iloc[order].reset_index(drop=True)
