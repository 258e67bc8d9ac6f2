"""Series of different calendars and frequencies on one set of dates, without look-ahead or interpolation."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
import pandas as pd

from curvecast._numeric import Dates, Flags, Floats, Ints
from curvecast.errors import InputError
from curvecast.history import LONGEST_STEP, RiskFactor, follows_hole, frequency_of, period_is_over, period_numbers
from curvecast.schemas import Unit

_LONGEST_CARRY = 7  # days, of a closed market's last value to another market's month end


@dataclass(frozen=True, eq=False)
class Part:
    """The risk factors that share a calendar: one curve, or one other series."""

    name: str
    factors: list[RiskFactor]
    values: pd.DataFrame  # rising dates down, and a column for each factor
    is_quoted: pd.DataFrame  # likewise
    is_average: bool  # of each period, where the reader knows that

    @cached_property
    def dates(self) -> Dates:
        return np.asarray(self.values.index, dtype="datetime64[D]")

    @cached_property
    def unit(self) -> Unit | None:
        return frequency_of(self.dates)

    def rows_known_on(self, dates: Dates) -> Ints:
        """The row of the last value on or before each date. None of them may precede the first value."""
        return np.searchsorted(self.dates, dates, side="right") - 1

    def ages_on(self, dates: Dates) -> Ints:
        """How many days old its last value is on each date."""
        return np.asarray(dates - self.dates[self.rows_known_on(dates)]).astype(np.int64)


def coarsest_unit(parts: Sequence[Part]) -> Unit | None:
    """The longest of the parts' steps; None if one of them has no regular step."""
    units = [part.unit for part in parts if part.unit]
    return max(units, key=LONGEST_STEP.__getitem__) if len(units) == len(parts) else None


def joint_dates(parts: Sequence[Part], *, keep_month_ends: bool) -> Dates:
    """The dates of a history of all the parts.

    They are those that every part has. If the coarsest part has a value a week, month or quarter, and those dates
    would leave holes or cut an end off, there is one for each period in which every part has a value: the latest that
    any has in it. With `keep_month_ends`, daily parts keep each month end on which some of their markets were closed.
    """
    dates: Dates = reduce(np.intersect1d, [part.dates for part in parts])
    unit = coarsest_unit(parts)
    if unit == "d" and keep_month_ends:
        dates = np.union1d(dates, _month_ends(parts))
    elif unit not in (None, "d"):
        period_ends = _period_ends(parts, unit)
        if not _cover_alike(dates, period_ends, unit):
            dates = period_ends
    if not len(dates):
        raise _no_overlap(parts)
    return dates


def joint_table(parts: Sequence[Part], dates: Dates) -> tuple[Floats, Flags]:
    """(dates, factors): each part's last values on or before each date, and whether they were quoted."""
    values = [part.values.to_numpy(dtype=np.float64)[part.rows_known_on(dates)] for part in parts]
    is_quoted = [part.is_quoted.to_numpy(dtype=bool)[part.rows_known_on(dates)] for part in parts]
    return np.hstack(values), np.hstack(is_quoted)


def _period_ends(parts: Sequence[Part], unit: Unit) -> Dates:
    """For each period in which every part has a value, the latest date of any."""
    shared = reduce(np.intersect1d, [period_numbers(part.dates, unit) for part in parts])
    last_dates = [
        part.dates[np.searchsorted(period_numbers(part.dates, unit), shared, side="right") - 1] for part in parts
    ]
    return np.asarray(np.max(last_dates, axis=0))


def _cover_alike(common: Dates, period_ends: Dates, unit: Unit) -> bool:
    """Whether the common dates span the same periods as the periods' ends, with no more holes."""
    if not len(common):
        return False
    spans = [period_numbers(dates[[0, -1]], unit).tolist() for dates in (common, period_ends)]
    has_more_holes = follows_hole(common, unit).sum() > follows_hole(period_ends, unit).sum()
    return spans[0] == spans[1] and not has_more_holes


def _month_ends(parts: Sequence[Part]) -> Dates:
    """The last trading day of each month in any of the markets, where all the others had traded shortly before."""
    ends = _period_ends(parts, "m")
    oldest = np.max([part.ages_on(ends) for part in parts], axis=0)
    closes_month = np.array([period_is_over(day, "m") for day in ends], dtype=bool)
    return np.asarray(ends[closes_month & (oldest <= _LONGEST_CARRY)])


def _no_overlap(parts: Sequence[Part]) -> InputError:
    first_to_end = min(parts, key=lambda part: part.dates[-1])
    last_to_start = max(parts, key=lambda part: part.dates[0])
    cause = ""
    if first_to_end.dates[-1] < last_to_start.dates[0]:
        cause = (
            f": {first_to_end.name} ends on {first_to_end.dates[-1]}, and {last_to_start.name} starts on "
            f"{last_to_start.dates[0]}"
        )
    elif irregular := [part.name for part in parts if part.unit is None]:
        cause = f": {irregular[0]} has less than one value a quarter"
    return InputError(f"The curves and prices in these files share no date{cause}. Give files that overlap.")
