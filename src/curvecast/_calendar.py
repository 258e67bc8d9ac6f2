"""The time axis that curves and cash flows share, and arithmetic on calendar months."""

import numpy as np

from curvecast._numeric import Dates, Ints

DAYS_A_YEAR = 365.25
DAY = np.timedelta64(1, "D")
MONTH = np.timedelta64(1, "M")


def add_months(dates: Dates, months: Ints, keep_month_end: bool = True) -> Dates:
    """The same day of another month, or that month's end if it is shorter or the date is a month end."""
    month = dates.astype("datetime64[M]")
    is_month_end = ((dates + DAY).astype("datetime64[M]") > month) & keep_month_end
    days_into_month = np.where(is_month_end, 30, (dates - month).astype(np.int64))
    other_month = month + months * MONTH
    same_day = other_month.astype("datetime64[D]") + days_into_month * DAY
    last_day = (other_month + MONTH).astype("datetime64[D]") - DAY
    return np.asarray(np.minimum(same_day, last_day))
