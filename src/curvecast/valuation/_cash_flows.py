"""Positions as dated cash flows."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats, Ints
from curvecast.errors import InputError

DAYS_A_YEAR = 365.25


@dataclass(frozen=True, eq=False)
class CashFlows:
    """A row per payment."""

    position: Ints  # row of the portfolio
    times: Floats
    amounts: Floats

    def where(self, keep: Flags) -> "CashFlows":
        return CashFlows(self.position[keep], self.times[keep], self.amounts[keep])

    def by_time(self) -> tuple[Floats, Floats]:
        """Distinct times and their totals: revaluation then costs the same for any number of positions."""
        times, index = np.unique(self.times, return_inverse=True)
        return times, np.bincount(index, self.amounts, len(times)).astype(np.float64)


def cash_flows(portfolio: pd.DataFrame, as_of: date) -> CashFlows:
    """Coupons count back from maturity; one that falls on the valuation date is already paid."""
    today = np.datetime64(as_of, "D")
    ends = portfolio["maturity_date"].to_numpy().astype("datetime64[D]")
    dated = ~np.isnat(ends)
    years = np.where(dated, (ends - today) / np.timedelta64(1, "D") / DAYS_A_YEAR, portfolio["maturity_years"])
    if (years < 0).any():
        raise InputError(
            f"portfolio, position {portfolio['id'].iloc[(years < 0).argmax()]}: it matured before the "
            f"valuation date, {as_of}. Remove it, or correct its maturity."
        )
    frequency = portfolio["frequency"].to_numpy()
    pays_coupons = (portfolio["kind"] == "bond").to_numpy()
    counts = np.where(pays_coupons, np.ceil(years * frequency) + 1, 1).astype(np.int64)
    position = np.repeat(np.arange(len(portfolio)), counts)
    back = np.arange(len(position)) - np.repeat(np.cumsum(counts) - counts, counts)  # periods before maturity
    times = years[position] - back / frequency[position]
    on_calendar = dated[position]
    paid = _months_before(ends[position[on_calendar]], (back * 12 // frequency[position])[on_calendar])
    times[on_calendar] = (paid - today).astype(np.int64) / DAYS_A_YEAR
    coupon = np.where(pays_coupons, portfolio["coupon"] / frequency, 0.0)
    amounts = portfolio["amount"].to_numpy()[position] * (coupon[position] + (back == 0))
    return CashFlows(position, times, amounts).where((times > 1e-9) | (back == 0))


def _months_before(dates: np.ndarray, months: Ints) -> np.ndarray:
    """The same day of an earlier month, or that month's end if it is shorter or the date is a month end."""
    month = dates.astype("datetime64[M]")
    day = np.where((dates + 1).astype("datetime64[M]") > month, 30, (dates - month).astype(np.int64))
    earlier = month - months
    return np.asarray(np.minimum(earlier.astype("datetime64[D]") + day, (earlier + 1).astype("datetime64[D]") - 1))
