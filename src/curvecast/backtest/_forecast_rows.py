"""How to read a table of forecasts from `rolling_forecasts`: its keys, its intervals, and which rows are rates."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from curvecast.schemas import Horizon

# Central intervals by their coverage in percent, and the columns that bound them.
INTERVALS = {90: ("q0.05", "q0.95"), 95: ("q0.025", "q0.975"), 99: ("q0.005", "q0.995")}
SERIES_KEYS = ["model", "horizon", "series", "curve", "tenor"]


def is_rate(forecasts: pd.DataFrame) -> pd.Series:
    """Whether each row forecasts a rate. The published columns name no kind: a price is a row without a tenor."""
    return forecasts["tenor"].notna()


def loss_unit(forecasts: pd.DataFrame) -> pd.Series:
    """What each row's moves are divided by: 1 for a rate, and for a price its value at the origin."""
    return forecasts["current"].where(~is_rate(forecasts), 1.0)


def by_series(forecasts: pd.DataFrame) -> Iterator[tuple[dict[str, Any], int, pd.DataFrame]]:
    """For each model, horizon and series: its `SERIES_KEYS`, the horizon's number of steps, and its rows."""
    for values, rows in forecasts.groupby(SERIES_KEYS, sort=False, dropna=False):
        keys = dict(zip(SERIES_KEYS, values, strict=True))
        yield keys, Horizon.parse(keys["horizon"]).steps, rows


def in_curve_order(table: pd.DataFrame) -> pd.DataFrame:
    """Keep the order of models and horizons, and put a tenor that started late in its place."""
    group = table.groupby(["model", "horizon"], sort=False).ngroup()
    order = np.lexsort((table["tenor"], pd.factorize(table["curve"])[0], group))
    return table.iloc[order].reset_index(drop=True)
