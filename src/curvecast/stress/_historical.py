"""Stretches of the user's own history, replayed."""

from collections.abc import Callable
from datetime import date, timedelta

import numpy as np
import pandas as pd

from curvecast._as_history import as_full_history, as_month_ends
from curvecast._numeric import Floats
from curvecast.errors import InputError, ModelError
from curvecast.history import History

_STALE_DAYS = 7  # after which the last observation no longer stands for a date


def worst_episodes(
    monthly: History | pd.DataFrame, loss: Callable[[Floats], Floats], months: int, count: int
) -> pd.DataFrame:
    """The changes in every series over up to so many months that lose most, worst first.

    No two overlap, and none spans a hole in the data.
    """
    monthly = as_month_ends(monthly, "worst_episodes")
    starts, ends = np.array(
        [(start, end) for end in range(len(monthly)) for start in range(max(end - months, 0), end)] or np.empty((0, 2)),
        dtype=np.int64,
    ).T
    unbroken = monthly.holes_before[starts] == monthly.holes_before[ends]
    starts = starts[unbroken]
    ends = ends[unbroken]
    if not len(starts):
        raise ModelError("an episode needs two month ends in a row. Give a longer history.")
    changes, chosen = monthly.states[ends] - monthly.states[starts], list[int]()
    for i in np.argsort(-loss(changes), kind="stable"):
        if len(chosen) < count and all(ends[i] <= starts[j] or starts[i] >= ends[j] for j in chosen):
            chosen.append(int(i))
    return pd.DataFrame(
        changes[chosen], [f"{monthly.dates[starts[i]]} to {monthly.dates[ends[i]]}" for i in chosen], monthly.names
    )


def episode_change(history: History | pd.DataFrame, start: date | str, end: date | str) -> Floats:
    """In every series, between the last observations on or before the two dates."""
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
