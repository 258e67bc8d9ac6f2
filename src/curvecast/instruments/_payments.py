"""When positions pay, and how much: the schedules that the kinds with cash flows are built from."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from curvecast._calendar import DAYS_A_YEAR, add_months
from curvecast._numeric import Flags, Floats, Ints
from curvecast.errors import InputError

MOMENT = 1e-9  # years; times closer than this are the same


@dataclass(frozen=True, eq=False)
class Payments:
    """Cash flows, a row for each. Times are years from the valuation date.

    Attributes:
        position: The row of the portfolio that pays.
        times: When it pays.
        amounts: What a fixed payment pays. A floating one pays this notional times its index's growth, less 1.
        starts: When a floating payment's period begins; negative if it is running. Fixed payments have none.
        dated: Whether it falls on a calendar date, and not so many years from any valuation date.
        is_floating: Whether its amount depends on an index.
    """

    position: Ints
    times: Floats
    amounts: Floats
    starts: Floats
    dated: Flags
    is_floating: Flags

    @classmethod
    def fixed(cls, position: Ints, times: Floats, amounts: Floats, dated: Flags) -> "Payments":
        """Payments whose amounts are known."""
        no_starts = np.full(len(times), np.nan)
        return cls(position, times, amounts, no_starts, dated, is_floating=np.zeros(len(times), dtype=bool))

    @classmethod
    def join(cls, parts: Sequence["Payments"]) -> "Payments":
        """All the parts' payments: the fixed before the floating, and each in the order of the portfolio."""
        nothing = cls(
            np.empty(0, np.int64), np.empty(0), np.empty(0), np.empty(0), np.empty(0, bool), np.empty(0, bool)
        )
        columns = {
            column.name: np.concatenate([getattr(part, column.name) for part in (nothing, *parts)])
            for column in fields(cls)
        }
        joined = cls(**columns)
        return joined.where(np.lexsort((joined.position, joined.is_floating)))

    def where(self, keep: Flags | Ints) -> "Payments":
        """The chosen rows."""
        return Payments(*(getattr(self, column.name)[keep] for column in fields(self)))


class Terms(NamedTuple):
    """The time to each position's maturity."""

    years: Floats
    dated: Flags  # whether its maturity is a calendar date

    @classmethod
    def of(cls, positions: pd.DataFrame, as_of: date) -> "Terms":
        """From the columns `maturity_date` and `maturity_years`. A position that has matured is an error."""
        maturities = positions["maturity_date"].to_numpy().astype("datetime64[D]")
        dated = ~np.isnat(maturities)
        days = (maturities - np.datetime64(as_of, "D")) / np.timedelta64(1, "D")
        years = np.where(dated, days / DAYS_A_YEAR, positions["maturity_years"])
        if (years < 0).any():
            name = positions["id"].iloc[int((years < 0).argmax())]
            raise InputError(
                f"portfolio, position {name}: it matured before the valuation date, {as_of}. "
                "Remove it, or correct its maturity."
            )
        return cls(years, dated)


class _Periods(NamedTuple):
    """Interest periods that are still to be paid, a row for each."""

    owner: Ints  # its place among the positions
    starts: Floats
    ends: Floats
    dated: Flags
    is_last: Flags


def fixed_payments(positions: pd.DataFrame, as_of: date, frequency: Ints, repays: bool = True) -> Payments:
    """Each position's `coupon` on its `amount`, and that amount at maturity if it `repays`.

    `frequency` is the coupons a year of each position. With 0 there is no coupon, and only the repayment.
    """
    periods = _periods(positions, as_of, frequency)
    coupon_per_period = positions["coupon"].to_numpy() / np.maximum(frequency, 1)
    share_of_amount = coupon_per_period[periods.owner] + (periods.is_last & repays)
    return Payments.fixed(
        position=positions.index.to_numpy()[periods.owner],
        times=periods.ends,
        amounts=positions["amount"].to_numpy()[periods.owner] * share_of_amount,
        dated=periods.dated,
    )


def floating_payments(positions: pd.DataFrame, as_of: date, frequency: Ints, notionals: Floats) -> Payments:
    """The index on each position's notional, so many times a year. A negative notional pays it."""
    periods = _periods(positions, as_of, frequency)
    return Payments(
        position=positions.index.to_numpy()[periods.owner],
        times=periods.ends,
        amounts=notionals[periods.owner].astype(np.float64),
        starts=periods.starts,
        dated=periods.dated,
        is_floating=np.ones(len(periods.ends), dtype=bool),
    )


def _periods(positions: pd.DataFrame, as_of: date, frequency: Ints) -> _Periods:
    """Periods count back from maturity. One that ends on the valuation date is paid already, unless it is the last."""
    terms = Terms.of(positions, as_of)
    counts = (np.ceil(terms.years * frequency) + 1).astype(np.int64)
    owner = np.repeat(np.arange(len(positions)), counts)
    first_of_owner = np.repeat(np.cumsum(counts) - counts, counts)
    periods_back = np.arange(len(owner)) - first_of_owner
    per_year = np.maximum(frequency[owner], 1)
    dated = terms.dated[owner]
    maturities = positions["maturity_date"].to_numpy().astype("datetime64[D]")[owner[dated]]

    def before_maturity(periods: Ints) -> Floats:
        times = terms.years[owner] - periods / per_year
        months = periods * 12 // per_year
        days = add_months(maturities, -months[dated]) - np.datetime64(as_of, "D")
        times[dated] = days.astype(np.int64) / DAYS_A_YEAR
        return np.asarray(times)

    ends = before_maturity(periods_back)
    starts = before_maturity(periods_back + 1)
    is_last = periods_back == 0
    is_open = (ends > MOMENT) | is_last
    return _Periods(owner[is_open], starts[is_open], ends[is_open], dated[is_open], is_last[is_open])
