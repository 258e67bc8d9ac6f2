"""The time axis that curves and cash flows share, and arithmetic on calendar months."""

import numpy as np

from curvecast._numeric import Dates, Ints

DAYS_A_YEAR = 365.25


def add_months(dates: Dates, months: Ints, keep_month_end: bool = True) -> Dates:
    """The same day of another month, or that month's end if it is shorter or the date is a month end."""
    month = dates.astype("datetime64[M]")
    is_month_end = ((dates + 1).astype("datetime64[M]") > month) & keep_month_end
    days_into_month = np.where(is_month_end, 30, (dates - month).astype(np.int64))
    other_month = month + months
    same_day = other_month.astype("datetime64[D]") + days_into_month
    last_day = (other_month + 1).astype("datetime64[D]") - 1
    return np.asarray(np.minimum(same_day, last_day))
