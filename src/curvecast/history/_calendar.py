"""Days, weeks, months and quarters, counted from a fixed date so that no count depends on the data."""

import numpy as np

from curvecast._numeric import Dates, Flags, Ints
from curvecast.schemas import Unit

# The most calendar days between two consecutive observations at each frequency, finest first.
LONGEST_STEP: dict[Unit, int] = {"d": 4, "w": 11, "m": 45, "q": 120}
_LONGEST_CLOSURE = 14  # calendar days between two trading days; Golden Week has made it 11
_MONDAY = np.datetime64("1900-01-01")


def period_numbers(dates: Dates, unit: Unit) -> Ints:
    """The number of the weekday, week, month or quarter in which each date falls."""
    if unit == "d":
        return np.asarray(np.busday_count(_MONDAY, dates), dtype=np.int64)
    if unit == "w":
        return (dates - _MONDAY).astype(np.int64) // 7
    return dates.astype("datetime64[M]").astype(np.int64) // (3 if unit == "q" else 1)


def period_is_over(last: np.datetime64, unit: Unit) -> bool:
    """Whether `last` closes its period. One more weekday may follow, since it is often a holiday."""
    two_weekdays_on = np.busday_offset(last, 2, roll="backward")
    numbers = period_numbers(np.array([last, two_weekdays_on]), unit)
    return bool(numbers[1] > numbers[0])


def follows_hole(dates: Dates, unit: Unit) -> Flags:
    """Whether each date lies too long after the one before it for the change between them to be one step.

    That is over a fortnight of days, two whole weeks, or one whole month or quarter. No other date has a say.
    """
    if unit == "d":
        numbers = dates.astype(np.int64)
        longest = _LONGEST_CLOSURE
    else:
        numbers = period_numbers(dates, unit)
        longest = 2 if unit == "w" else 1
    return np.asarray(np.diff(numbers, prepend=numbers[:1]) > longest)


def frequency_of(dates: Dates) -> Unit | None:
    """The finest unit that the recent dates support; None for one date, or for yearly ones."""
    if len(dates) < 2:
        return None
    usual = np.median(np.diff(dates[-30:]).astype(np.int64))
    return next((unit for unit, days in LONGEST_STEP.items() if usual <= days), None)
