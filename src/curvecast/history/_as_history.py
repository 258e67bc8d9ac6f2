"""A caller's rates as a `History`, so that the library's functions take a DataFrame too.

A DataFrame has dates down and tenors across (`3M`, `10Y`, or a number of years), and holds the continuous zero rates
of one curve, in decimals. In each function here, `place` names the caller in a message, such as `dns-ar.fit`.
"""

from datetime import date
from itertools import pairwise

import numpy as np
import pandas as pd

from curvecast.errors import InputError
from curvecast.history._history import History
from curvecast.schemas import parse_tenor

_HIGHEST_RATE = 0.5  # beyond this, a table is taken to be in percent


def as_history(rates: object, place: str) -> History:
    """A `History` as it is, or a DataFrame as one. A date without any rate, such as a holiday, is left out."""
    if isinstance(rates, History):
        return rates
    if not isinstance(rates, pd.DataFrame):
        raise InputError(
            f"{place}: it takes a History or a DataFrame of rates, not {type(rates).__name__}. "
            "Give a table with dates down and tenors across, or read a file with curvecast.read_rates."
        )
    dates = _dates(rates.index, place)
    _check_tenors(rates.columns, place)
    frame = _numbers(rates, place).set_axis(dates).dropna(how="all")
    if frame.empty:
        raise InputError(f"{place}: the table holds no rate. Give one with dates down and tenors across.")
    _check_decimals(frame, place)
    try:
        return History.from_frame(frame)
    except InputError as failure:
        raise InputError(f"{place}: {failure}") from None


def as_full_history(rates: object, place: str) -> History:
    """`as_history`, for a caller that needs every tenor up to the last date."""
    history = as_history(rates, place)
    if history is not rates and not history.observed[-1].all():
        name = history.names[int(history.observed[-1].argmin())]
        raise InputError(
            f"{place}: {name} has no rate on the last date, {history.dates[-1]}. Leave out that column or that date."
        )
    return history


def as_month_ends(rates: object, place: str) -> History:
    """`as_full_history`, for a caller that counts in months. A DataFrame gives the last date of each month."""
    history = as_full_history(rates, place)
    return history if history is rates else history.sampled("m")


def _dates(index: pd.Index, place: str) -> pd.DatetimeIndex:
    """The index as calendar days. Text must be ISO 8601, since 01/02/2024 could be either of two days."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp(how="end")
    if not isinstance(index, pd.DatetimeIndex):
        index = pd.Index([label.isoformat() if isinstance(label, date) else label for label in index])
        is_text = all(isinstance(label, str) for label in index)
        index = pd.to_datetime(index, format="ISO8601", errors="coerce") if is_text else pd.DatetimeIndex([pd.NaT])
    if index.hasnans:
        raise InputError(
            f"{place}: the table's index must hold a date in every row. "
            "Convert the dates with pandas.to_datetime, and make them the index with set_index."
        )
    return index.tz_localize(None).normalize()


def _check_tenors(columns: pd.Index, place: str) -> None:
    """Sorting them here would put the columns of an array of results in another order than the caller's."""
    tenors = []
    for column in columns:
        try:
            tenors.append(parse_tenor(column))
        except InputError:
            raise InputError(
                f"{place}: the column '{column}' is not a tenor. Name it like 3M, 10Y or 0.25, or leave it out."
            ) from None
    for column, (shorter, longer) in zip(columns[1:], pairwise(tenors), strict=True):
        if longer <= shorter:
            raise InputError(
                f"{place}: the column '{column}' is no longer than the one before it. "
                "Give each tenor once, from the shortest to the longest."
            )


def _numbers(rates: pd.DataFrame, place: str) -> pd.DataFrame:
    """The table as floats, in which an empty cell is NaN."""
    numbers = rates.apply(pd.to_numeric, errors="coerce").astype(np.float64)
    is_unreadable = rates.notna().to_numpy(dtype=bool) & ~np.isfinite(numbers.to_numpy())
    if is_unreadable.any():
        row, column = np.argwhere(is_unreadable)[0]
        raise InputError(
            f"{place}: {rates.columns[column]} is '{rates.iat[row, column]}' on {str(rates.index[row])[:10]}, which "
            "is not a finite number. Write a decimal such as 0.033, or NaN where there is no rate."
        )
    return numbers


def _check_decimals(frame: pd.DataFrame, place: str) -> None:
    sizes = frame.abs().fillna(0.0).to_numpy()
    if sizes.max() <= _HIGHEST_RATE:
        return
    row, column = np.argwhere(sizes == sizes.max())[0]
    rate = frame.iat[row, column]
    raise InputError(
        f"{place}: {frame.columns[column]} is {rate:g} on {frame.index[row]:%Y-%m-%d}, which as a decimal is "
        f"{rate:.0%}. If the rates are in percent, divide them by 100. If not, pass History.from_frame(table)."
    )
