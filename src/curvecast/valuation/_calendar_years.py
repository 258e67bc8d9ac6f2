"""Plan years are calendar years, and the curves' time axis counts days: the way from one to the other."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from curvecast._calendar import DAYS_A_YEAR, add_months
from curvecast._numeric import Flags, Floats
from curvecast.instruments import MOMENT

_YEARS = np.arange(301)  # beyond any maturity


@dataclass(frozen=True, eq=False)
class DueDates:
    """When payments or maturities fall, as seen from the valuation date or from a later year end.

    Attributes:
        as_of: The valuation date.
        times: Years from it on the curves' axis. On that axis a leap year lasts more than 1, and the others less.
        dated: Whether each falls on a calendar date. For the others, a calendar year is exactly 1.
    """

    as_of: date
    times: Floats
    dated: Flags

    @cached_property
    def calendar_years(self) -> Floats:
        """Each time as the calendar counts it: an anniversary of the valuation date is a whole number."""
        return np.where(self.dated, np.interp(self.times, self._anniversaries, _YEARS), self.times)

    def elapsed(self, years: float) -> Floats:
        """How much nearer each is on the curves' axis after so many calendar years."""
        return np.where(self.dated, np.interp(years, _YEARS, self._anniversaries), years)

    def fall_between(self, start: float, end: float) -> Flags:
        """Whether each falls after `start` and up to `end`, in calendar years. From 0, today's are included."""
        is_outstanding = (self.calendar_years > start + MOMENT) | (start == 0)
        return np.asarray(is_outstanding & (self.calendar_years <= end + MOMENT))

    @cached_property
    def _anniversaries(self) -> Floats:
        today = np.array([self.as_of], dtype="datetime64[D]")
        days = (add_months(today, 12 * _YEARS) - today).astype(np.int64)
        return np.asarray(days / DAYS_A_YEAR)
