"""How long positions live: to their maturity, to a call date, or for ever."""

from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from curvecast._calendar import DAYS_A_YEAR, add_months
from curvecast._numeric import Dates, Flags, Floats
from curvecast.errors import InputError

MOMENT = 1e-9  # years; times closer than this are the same
HELD_SINCE = "held_since"  # in a portfolio that is valued on other dates, the column with the date that it is of
_HORIZON = 200  # years; up to here a perpetual's coupons are listed one by one


class Terms(NamedTuple):
    """The time to each position's maturity."""

    years: Floats
    dated: Flags  # whether its maturity is a calendar date

    @classmethod
    def of(cls, positions: pd.DataFrame, as_of: date) -> "Terms":
        """From the columns `maturity_date` and `maturity_years`. A position that has matured is an error."""
        return cls.until(_days(positions["maturity_date"]), positions["maturity_years"].to_numpy(), positions, as_of)

    @classmethod
    def until(cls, dates: Dates, years: Floats, positions: pd.DataFrame, as_of: date) -> "Terms":
        """For each position, the time to its date if it has one, and otherwise its years."""
        dated = ~np.isnat(dates)
        years = np.where(dated, _years_between(np.datetime64(as_of, "D"), dates), years)
        faults = {
            f"it matured before the valuation date, {as_of}. Remove it, or correct its maturity.": years < 0,
            "it has no maturity. Give one: only a bond or a floater can be perpetual.": np.isnan(years),
        }
        for message, is_wrong in faults.items():
            if is_wrong.any():
                raise InputError(f"portfolio, position {positions['id'].iloc[int(is_wrong.argmax())]}: {message}")
        return cls(years, dated)


class Life(NamedTuple):
    """For each position, the coupon date from which its periods are counted back, and the time at which they end."""

    anchor: Terms
    anchor_dates: Dates
    end: Floats  # years; before the anchor where it is called
    is_endless: Flags  # if so, it is not repaid, and its last coupon stands for all later ones

    @classmethod
    def to_maturity(cls, positions: pd.DataFrame, as_of: date) -> "Life":
        """Of positions that can neither be called nor be perpetual."""
        terms = Terms.of(positions, as_of)
        return cls(terms, _days(positions["maturity_date"]), terms.years, np.zeros(len(positions), dtype=bool))

    @classmethod
    def to_call(cls, positions: pd.DataFrame, as_of: date) -> "Life":
        """To the call date where one lies ahead, and otherwise to the maturity or for ever.

        Coupons fall on the anniversaries of the maturity date. Without one, they fall on those of the call date.
        """
        calls = coming_calls(positions, as_of)
        is_called = ~np.isnat(calls)
        is_endless = positions["perpetual"].to_numpy(dtype=bool) & ~is_called
        maturities = _days(positions["maturity_date"])
        anchor_dates = np.where(np.isnat(maturities), calls, maturities)
        anchor_dates[is_endless] = _last_anniversaries(_days(positions["call_date"])[is_endless], as_of)
        undated_years = np.where(is_endless, _HORIZON, positions["maturity_years"])
        anchor = Terms.until(anchor_dates, undated_years, positions, as_of)
        end = Terms.until(calls, anchor.years, positions, as_of).years
        return cls(anchor, anchor_dates, end, is_endless)


def coming_calls(positions: pd.DataFrame, as_of: date) -> Dates:
    """Each call date that lies after the portfolio's own date and before the maturity; otherwise NaT.

    A holding that is still in the portfolio on or after its call date was not called.
    """
    calls = _days(positions["call_date"])
    years_to_call = _years_between(_own_dates(positions, as_of), calls)
    matures_first = (calls >= _days(positions["maturity_date"])) | (years_to_call >= positions["maturity_years"])
    return np.where((years_to_call > 0) & ~matures_first, calls, np.datetime64("NaT", "D"))


def years_held(positions: pd.DataFrame, as_of: date) -> Floats:
    """The time from the portfolio's own date to the valuation date. It is negative in a backfill."""
    return _years_between(_own_dates(positions, as_of), np.datetime64(as_of, "D"))


def _own_dates(positions: pd.DataFrame, as_of: date) -> Dates:
    if HELD_SINCE not in positions:
        return np.full(len(positions), np.datetime64(as_of, "D"))
    return _days(positions[HELD_SINCE].fillna(pd.Timestamp(as_of)))


def _last_anniversaries(dates: Dates, as_of: date) -> Dates:
    """Of each date, the one in the last whole calendar year before the horizon."""
    known = ~np.isnat(dates)
    years_on = as_of.year + _HORIZON - 1 - pd.DatetimeIndex(dates[known]).year.to_numpy(dtype=np.int64)
    anniversaries = dates.copy()
    anniversaries[known] = add_months(dates[known], 12 * years_on)
    return anniversaries


def _days(column: pd.Series) -> Dates:
    return np.asarray(column.to_numpy().astype("datetime64[D]"))


def _years_between(start: Dates | np.datetime64, end: Dates | np.datetime64) -> Floats:
    return np.asarray((end - start) / np.timedelta64(1, "D") / DAYS_A_YEAR)
