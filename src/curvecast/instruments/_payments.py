"""When positions pay, and how much: the schedules that the kinds with cash flows are built from."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from curvecast._calendar import DAYS_A_YEAR, add_months
from curvecast._numeric import Flags, Floats, Ints
from curvecast.instruments._terms import MOMENT, Life, years_held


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
        fixings: The index's growth over a floating payment's period, where the portfolio gives it; otherwise NaN.
        accrued: The share of it that is interest earned before the valuation date.
        repeats: For a perpetual's last listed coupon, the years after which it comes again and again; otherwise 0.
    """

    position: Ints
    times: Floats
    amounts: Floats
    starts: Floats
    dated: Flags
    is_floating: Flags
    fixings: Floats
    accrued: Floats
    repeats: Floats

    @classmethod
    def fixed(cls, position: Ints, times: Floats, amounts: Floats, dated: Flags) -> "Payments":
        """Single payments whose amounts are known."""
        count = len(times)
        return cls(
            position,
            times,
            amounts,
            starts=np.full(count, np.nan),
            dated=dated,
            is_floating=np.zeros(count, dtype=bool),
            fixings=np.full(count, np.nan),
            accrued=np.zeros(count),
            repeats=np.zeros(count),
        )

    @classmethod
    def join(cls, parts: Sequence["Payments"]) -> "Payments":
        """All the parts' payments: the fixed before the floating, and each in the order of the portfolio."""
        nothing = cls.fixed(np.empty(0, np.int64), np.empty(0), np.empty(0), np.empty(0, bool))
        columns = {
            column.name: np.concatenate([getattr(part, column.name) for part in (nothing, *parts)])
            for column in fields(cls)
        }
        joined = cls(**columns)
        return joined.where(np.lexsort((joined.position, joined.is_floating)))

    def where(self, keep: Flags | Ints) -> "Payments":
        """The chosen rows."""
        return Payments(*(getattr(self, column.name)[keep] for column in fields(self)))


class _Periods(NamedTuple):
    """Interest periods that are still to be paid, a row for each."""

    owner: Ints  # its place among the positions
    starts: Floats
    ends: Floats
    dated: Flags
    part: Floats  # of a whole period; below 1 where a call cuts it short
    is_repaid: Flags  # whether the amount falls due at its end
    repeats: Floats

    @property
    def elapsed(self) -> Floats:
        """The share of each period's days that have passed."""
        return np.asarray(np.maximum(-self.starts, 0.0) / (self.ends - self.starts))


def fixed_payments(
    positions: pd.DataFrame, as_of: date, frequency: Ints, repays: bool = True, life: Life | None = None
) -> Payments:
    """Each position's `coupon` on its `amount`, and that amount at the end if it `repays`.

    `frequency` is the coupons a year of each position. With 0 there is no coupon, and only the repayment. By default
    their `life` ends at maturity.
    """
    periods = _periods(life or Life.to_maturity(positions, as_of), as_of, frequency)
    coupon_per_period = positions["coupon"].to_numpy() / np.maximum(frequency, 1)
    interest = coupon_per_period[periods.owner] * periods.part
    share_of_amount = interest + (periods.is_repaid & repays)
    payments = Payments.fixed(
        position=positions.index.to_numpy()[periods.owner],
        times=periods.ends,
        amounts=positions["amount"].to_numpy()[periods.owner] * share_of_amount,
        dated=periods.dated,
    )
    share_of_interest = np.divide(interest, share_of_amount, out=np.zeros_like(interest), where=interest != 0)
    return replace(payments, accrued=share_of_interest * periods.elapsed, repeats=periods.repeats)


def floating_payments(
    positions: pd.DataFrame, as_of: date, frequency: Ints, notionals: Floats, life: Life | None = None
) -> Payments:
    """The index on each position's notional, so many times a year. A negative notional pays it."""
    periods = _periods(life or Life.to_maturity(positions, as_of), as_of, frequency)
    fixing_per_period = positions["fixing"].to_numpy() / frequency
    has_fixing = _is_fixings_period(periods, years_held(positions, as_of)[periods.owner])
    return Payments(
        position=positions.index.to_numpy()[periods.owner],
        times=periods.ends,
        amounts=notionals[periods.owner].astype(np.float64),
        starts=periods.starts,
        dated=periods.dated,
        is_floating=np.ones(len(periods.ends), dtype=bool),
        fixings=np.where(has_fixing, fixing_per_period[periods.owner] * periods.part, np.nan),
        accrued=periods.elapsed,
        repeats=periods.repeats,
    )


def _is_fixings_period(periods: _Periods, held: Floats) -> Flags:
    """Whether a period is running both on the valuation date and on the portfolio's own, `held` years earlier.

    A maturity in years does not age, so its periods are as seen from the portfolio's date.
    """
    other_date = np.where(periods.dated, -held, held)
    has_begun = periods.starts <= np.minimum(other_date, 0.0) + MOMENT
    is_unpaid = (periods.ends > other_date + MOMENT) | (periods.is_repaid & (periods.ends >= other_date - MOMENT))
    return np.asarray(has_begun & (is_unpaid | (held == 0)))


def _periods(life: Life, as_of: date, frequency: Ints) -> _Periods:
    """Periods count back from the anchor. One that ends on the valuation date is paid, unless it is the last."""
    anchor = life.anchor
    counts = (np.ceil(anchor.years * frequency) + 1).astype(np.int64)
    owner = np.repeat(np.arange(len(counts)), counts)
    first_of_owner = np.repeat(np.cumsum(counts) - counts, counts)
    periods_back = np.arange(len(owner)) - first_of_owner
    per_year = np.maximum(frequency[owner], 1)
    dated = anchor.dated[owner]
    anchor_dates = life.anchor_dates[owner[dated]]

    def before_anchor(periods: Ints) -> Floats:
        times = anchor.years[owner] - periods / per_year
        months = periods * 12 // per_year
        days = add_months(anchor_dates, -months[dated]) - np.datetime64(as_of, "D")
        times[dated] = days.astype(np.int64) / DAYS_A_YEAR
        return np.asarray(times)

    starts = before_anchor(periods_back + 1)
    regular_ends = before_anchor(periods_back)
    end_of_life = life.end[owner]
    ends = np.minimum(regular_ends, end_of_life)
    is_last = regular_ends >= end_of_life - MOMENT
    is_endless = life.is_endless[owner]
    periods = _Periods(
        owner,
        starts,
        ends,
        dated,
        part=(ends - starts) / (regular_ends - starts),
        is_repaid=is_last & ~is_endless,
        repeats=np.where(is_last & is_endless, 1 / per_year, 0.0),
    )
    is_open = (starts < end_of_life - MOMENT) & ((ends > MOMENT) | is_last)
    return _Periods._make(column[is_open] for column in periods)
