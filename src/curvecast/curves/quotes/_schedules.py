"""When legs pay and what they accrue: in plain year fractions, or on a holiday calendar."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from curvecast._calendar import DAYS_A_YEAR, add_months
from curvecast._numeric import Dates, Floats
from curvecast.errors import InputError


class Leg(NamedTuple):
    times: Floats  # the start, then each payment
    accruals: Floats


class PlainSchedules:
    def leg(self, start: float, end: float, period: float, day_count: str) -> Leg:
        """Periods count back from the end, so a short one comes first."""
        count = max(int(np.ceil((end - start) / period - 1e-9)), 1)
        times = np.append(start, end - period * np.arange(count)[::-1])
        return Leg(times, np.diff(times) * (365 / 360 if day_count == "act/360" else 1.0))


@dataclass(frozen=True)
class CalendarSchedules(PlainSchedules):
    """From the spot date, modified following, and from a month's last business day to month ends."""

    as_of: date
    calendar: str
    spot_days: int = 2

    def leg(self, start: float, end: float, period: float, day_count: str) -> Leg:
        years = super().leg(start, end, period, day_count).times
        today, business = np.datetime64(self.as_of), self._business_days
        lag = 0 if end < 2 / 365 else self.spot_days  # overnight money starts today
        spot = np.busday_offset(today, lag, "backward" if lag else "forward", busdaycal=business)
        months, month = np.round(12 * years).astype(np.int64), spot.astype("datetime64[M]")
        if np.busday_offset(spot, 1, busdaycal=business).astype("datetime64[M]") > month:
            monthly = np.busday_offset(
                (month + months + 1).astype("datetime64[D]") - 1, 0, "backward", busdaycal=business
            )
        else:
            monthly = np.busday_offset(
                add_months(np.array([spot]), months, False), 0, "modifiedfollowing", busdaycal=business
            )
        daily = np.busday_offset(spot + np.round(365 * years).astype(np.int64), 0, "following", busdaycal=business)
        dates = np.where(np.abs(12 * years - months) < 1e-6, monthly, daily)
        return Leg((dates - today).astype(np.int64) / DAYS_A_YEAR, _accruals(dates, day_count))

    @cached_property
    def _business_days(self) -> np.busdaycalendar:
        import holidays

        years, name = range(self.as_of.year, self.as_of.year + 101), self.calendar.upper()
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
    if day_count != "30/360":
        return np.diff(dates).astype(np.int64) / (360 if day_count == "act/360" else 365)
    months = dates.astype("datetime64[M]")
    days = (dates - months).astype(np.int64) + 1
    first = np.minimum(days[:-1], 30)
    last = np.where(first == 30, np.minimum(days[1:], 30), days[1:])
    return np.asarray((30 * np.diff(months).astype(np.int64) + last - first) / 360)
