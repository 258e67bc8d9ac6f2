"""The spread duration of debt that is only kept at its market value, and so has no payments to compute it from."""

import numpy as np
import pandas as pd

from curvecast._numeric import Floats

_UNKNOWN = 1.0  # years, the formula's floor. A run warns of each holding that is charged at it


def par_durations(positions: pd.DataFrame, years_left: Floats) -> Floats:
    """The modified duration of a bond at par that pays each position's coupon yearly: (1 - (1 + c)^-T) / c.

    Without a coupon it is the time left. It is infinite where nothing tells it: for a position with no maturity,
    unless that is a perpetual with a coupon.
    """
    coupons = positions["coupon"].to_numpy(dtype=np.float64)
    pays = (coupons > 0) & (np.isfinite(years_left) | positions["perpetual"].to_numpy(dtype=bool))
    durations = np.array(years_left, dtype=np.float64)
    durations[pays] = (1 - (1 + coupons[pays]) ** -years_left[pays]) / coupons[pays]
    return durations


def kept_durations(positions: pd.DataFrame, given: Floats, years_today: Floats, years_left: Floats) -> Floats:
    """For each position, its duration when it has `years_left` of its `years_today`.

    One that is `given` for today shortens as that of the bond at par does, and stays where there is no maturity.
    """
    today = par_durations(positions, years_today)
    now = par_durations(positions, years_left)
    is_known = np.isfinite(today)
    share_left = np.divide(now, today, out=np.ones(len(now)), where=is_known & (today > 0))
    return np.where(np.isnan(given), np.where(is_known, now, _UNKNOWN), given * share_left)
