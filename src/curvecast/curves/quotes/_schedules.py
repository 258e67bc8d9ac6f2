"""When legs pay and what they accrue: in plain year fractions, or on a holiday calendar."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from curvecast._calendar import DAYS_A_YEAR, add_months
from curvecast._numeric import Dates, Floats, Ints
from curvecast.errors import InputError


class Leg(NamedTuple):
    """The periods of one leg of a swap, or the single period of a deposit."""

    times: Floats  # years from today: the start, then each payment
    accruals: Floats  # of each period, in years by its day count


class PlainSchedules:
    """Legs in plain year fractions from today, with no calendar."""

    def leg(self, start: float, end: float, period: float, day_count: str) -> Leg:
        """Periods count back from the end, so a short one comes first."""
        count = max(int(np.ceil((end - start) / period - 1e-9)), 1)
        times = np.append(start, end - period * np.arange(count)[::-1])
        return Leg(times, np.diff(times) * (365 / 360 if day_count == "act/360" else 1.0))


@dataclass(frozen=True)
class CalendarSchedules(PlainSchedules):
    """Legs on business days: from the spot date, modified following, and with the end-of-month rule."""

    as_of: date
    calendar: str
    spot_days: int = 2

    def leg(self, start: float, end: float, period: float, day_count: str) -> Leg:
        years = super().leg(start, end, period, day_count).times
        spot = self._spot_date(is_overnight=end < 2 / 365)
        months = np.round(12 * years).astype(np.int64)
        days = np.round(365 * years).astype(np.int64)
        is_whole_months = np.abs(12 * years - months) < 1e-6
        dates = np.where(is_whole_months, self._months_after(spot, months), self._days_after(spot, days))
        days_from_today = (dates - np.datetime64(self.as_of)).astype(np.int64)
        return Leg(days_from_today / DAYS_A_YEAR, _accruals(dates, day_count))

    def _spot_date(self, *, is_overnight: bool) -> np.datetime64:
        lag = 0 if is_overnight else self.spot_days  # overnight money starts today
        today = np.datetime64(self.as_of)
        return np.busday_offset(today, lag, "backward" if lag else "forward", busdaycal=self._business_days)

    def _months_after(self, spot: np.datetime64, months: Ints) -> Dates:
        """From a month's last business day, these are the last business days of later months."""
        business_days = self._business_days
        spot_month = spot.astype("datetime64[M]")
        next_business_day = np.busday_offset(spot, 1, busdaycal=business_days)
        if next_business_day.astype("datetime64[M]") > spot_month:
            month_ends = (spot_month + months + 1).astype("datetime64[D]") - 1
            return np.asarray(np.busday_offset(month_ends, 0, "backward", busdaycal=business_days))
        same_days = add_months(np.array([spot]), months, keep_month_end=False)
        return np.busday_offset(same_days, 0, "modifiedfollowing", busdaycal=business_days)

    def _days_after(self, spot: np.datetime64, days: Ints) -> Dates:
        return np.busday_offset(spot + days, 0, "following", busdaycal=self._business_days)

    @cached_property
    def _business_days(self) -> np.busdaycalendar:
        import holidays

        years = range(self.as_of.year, self.as_of.year + 101)
        name = self.calendar.upper()
        try:
            if name == "TARGET":
                closed = holidays.financial_holidays("ECB", years=years)
            else:
                closed = holidays.country_holidays(name, subdiv={"GB": "ENG", "CH": "ZH"}.get(name), years=years)
        except NotImplementedError:
            raise InputError(
                f"curve.calendar: '{self.calendar}' is unknown. Give TARGET, or a country such as US."
            ) from None
        return np.busdaycalendar(holidays=np.array(sorted(closed), dtype="datetime64[D]"))


def _accruals(dates: Dates, day_count: str) -> Floats:
    """The years between consecutive dates: act/360, 30/360 (bond basis), or else act/365."""
    if day_count != "30/360":
        return np.diff(dates).astype(np.int64) / (360 if day_count == "act/360" else 365)
    months = dates.astype("datetime64[M]")
    days = (dates - months).astype(np.int64) + 1
    first = np.minimum(days[:-1], 30)
    last = np.where(first == 30, np.minimum(days[1:], 30), days[1:])
    return np.asarray((30 * np.diff(months).astype(np.int64) + last - first) / 360)
