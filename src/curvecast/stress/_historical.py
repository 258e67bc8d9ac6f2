"""Stretches of the user's own history, replayed."""

from collections.abc import Callable
from datetime import date, timedelta

import numpy as np
import pandas as pd

from curvecast._numeric import Floats, Ints
from curvecast.errors import InputError, ModelError
from curvecast.history import History, as_full_history, as_month_ends

_STALE_DAYS = 7  # after which the last observation no longer stands for a date


def worst_episodes(
    monthly: History | pd.DataFrame, loss: Callable[[Floats], Floats], months: int, count: int
) -> pd.DataFrame:
    """The changes in every series over up to so many months that lose most, worst first.

    It has a row for each of `count` episodes at most. No two overlap, and none spans a hole in the data. `loss` turns
    (episodes, series) changes, of rates and of the logarithms of prices, into (episodes,) losses. Of a DataFrame of
    continuous zero rates in decimals, the month ends are taken.
    """
    monthly = as_month_ends(monthly, "worst_episodes")
    starts, ends = _episodes(monthly, months)
    if not len(starts):
        raise ModelError("an episode needs two month ends in a row. Give a longer history.")
    changes = monthly.states[ends] - monthly.states[starts]
    chosen: list[int] = []
    for episode in np.argsort(-loss(changes), kind="stable"):
        if len(chosen) >= count:
            break
        overlaps = (starts[episode] < ends[chosen]) & (ends[episode] > starts[chosen])
        if not overlaps.any():
            chosen.append(int(episode))
    labels = [f"{monthly.dates[starts[episode]]} to {monthly.dates[ends[episode]]}" for episode in chosen]
    return pd.DataFrame(changes[chosen], labels, monthly.names)


def _episodes(monthly: History, months: int) -> tuple[Ints, Ints]:
    """The first and last rows of every stretch of up to so many months that spans no hole."""
    pairs = [(start, end) for end in range(len(monthly)) for start in range(max(end - months, 0), end)]
    starts, ends = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    is_unbroken = monthly.holes_before[starts] == monthly.holes_before[ends]
    return starts[is_unbroken], ends[is_unbroken]


def episode_change(history: History | pd.DataFrame, start: date | str, end: date | str) -> Floats:
    """(series,): the change between the last observations on or before two dates.

    Rates change in decimals, and prices in logarithms.
    """
    history = as_full_history(history, "episode_change")
    start = _day(start, "start")
    end = _day(end, "end")
    first, last = np.searchsorted(history.dates, np.array([start, end], dtype="datetime64[D]"), side="right") - 1
    if first < 0 or first == last or (end - history.dates[-1].item()).days > _STALE_DAYS:
        raise InputError(
            f"{start} to {end} is not within the data, {history.dates[0]} to {history.dates[-1]}. Choose other dates."
        )
    for day in (start, end):
        _refuse_in_hole(history, day)
    return np.asarray(history.states[last] - history.states[first])


def _day(given: object, argument: str) -> date:
    try:
        return date.fromisoformat(str(given)[:10])
    except ValueError:
        raise InputError(f"episode_change, {argument}: {given!r} is not a date. Write it like 2022-12-31.") from None


def _refuse_in_hole(history: History, day: date) -> None:
    """The last observation before a hole does not stand for a date well inside it."""
    regular = history.sampled(history.unit) if history.unit else history
    for row in np.flatnonzero(regular.after_hole):
        stopped = regular.dates[row - 1].item()
        resumed = regular.dates[row].item()
        if stopped + timedelta(days=_STALE_DAYS) < day < resumed:
            raise InputError(f"{day} lies in a hole in the data, between {stopped} and {resumed}. Choose other dates.")
