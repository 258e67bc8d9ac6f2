"""Positions as dated cash flows, fixed and floating."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from datetime import date

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats, Ints
from curvecast.curves import DAYS_A_YEAR, Curve, add_months
from curvecast.errors import InputError

FLOATING_KINDS = ("swap", "frn")
MOMENT = 1e-9  # years; times closer than this are the same
_LONGEST = 300  # years, beyond any maturity


@dataclass(frozen=True, eq=False)
class CashFlows:
    """A row per payment. A floating one pays its amount times the index's growth from `starts`, less 1."""

    position: Ints  # row of the portfolio
    times: Floats
    amounts: Floats
    starts: Floats  # NaN for a fixed payment
    dated: Flags  # it falls on a calendar date, and not so many years from any valuation date

    def where(self, keep: Flags) -> "CashFlows":
        return CashFlows(*(getattr(self, field.name)[keep] for field in fields(self)))


def cash_flows(portfolio: pd.DataFrame, as_of: date, indices: Mapping[str, float]) -> CashFlows:
    """Coupons count back from maturity; one that falls on the valuation date is already paid.

    `indices` gives the period of the curves that have one; other floating legs pay as often as the position.
    A swap receives its coupon. Under a negative amount it pays it.
    """
    kind, amount = portfolio["kind"].to_numpy(), portfolio["amount"].to_numpy()
    frequency = portfolio["frequency"].to_numpy()
    index = portfolio["curve"].map(indices).to_numpy(dtype=np.float64)
    resets = np.where(np.isnan(index), frequency, np.round(1 / index)).astype(np.int64)
    frequency = np.where(kind == "frn", resets, frequency)
    position, times, _, last = _periods(
        portfolio, as_of, np.flatnonzero(kind != "equity"), np.where(kind == "cashflow", 0, frequency)
    )
    repaid = last & (kind[position] != "swap")
    fixed = amount[position] * (portfolio["coupon"].to_numpy()[position] / frequency[position] + repaid)
    floater, ends, starts, _ = _periods(portfolio, as_of, np.flatnonzero(np.isin(kind, FLOATING_KINDS)), resets)
    floating = np.where(kind[floater] == "swap", -1.0, 1.0) * amount[floater]
    parts = ((times, ends), (fixed, floating), (np.full(len(times), np.nan), starts))
    owner = np.append(position, floater)
    all_times, all_amounts, all_starts = map(np.concatenate, parts)
    return CashFlows(owner, all_times, all_amounts, all_starts, portfolio["maturity_date"].notna().to_numpy()[owner])


def anniversary_times(as_of: date) -> Floats:
    """The curve's time of the valuation date and of each anniversary. A leap year lasts more than 1, others less."""
    today = np.array([as_of], dtype="datetime64[D]")
    anniversaries = add_months(today, 12 * np.arange(_LONGEST + 1))
    return np.asarray((anniversaries - today).astype(np.int64) / DAYS_A_YEAR)


def calendar_years(flows: CashFlows, as_of: date) -> Floats:
    """Each payment's time in years as the calendar counts them: one on an anniversary is a whole number away."""
    by_anniversaries = np.interp(flows.times, anniversary_times(as_of), np.arange(_LONGEST + 1))
    return np.where(flows.dated, by_anniversaries, flows.times)


def time_elapsed(flows: CashFlows, as_of: date, years: float) -> Floats:
    """For each payment, how much nearer it is on the curve's time axis after so many calendar years."""
    return np.where(flows.dated, np.interp(years, np.arange(_LONGEST + 1), anniversary_times(as_of)), years)


def _periods(portfolio: pd.DataFrame, as_of: date, rows: Ints, frequency: Ints) -> tuple[Ints, Floats, Floats, Flags]:
    """Each payment's position, time and period start, and whether it is the last. A frequency of 0 pays once."""
    today = np.datetime64(as_of, "D")
    ends = portfolio["maturity_date"].to_numpy().astype("datetime64[D]")
    dated = ~np.isnat(ends)
    years = np.where(dated, (ends - today) / np.timedelta64(1, "D") / DAYS_A_YEAR, portfolio["maturity_years"])
    if (matured := rows[years[rows] < 0]).size:
        raise InputError(
            f"portfolio, position {portfolio['id'].iloc[matured[0]]}: it matured before the "
            f"valuation date, {as_of}. Remove it, or correct its maturity."
        )
    counts = (np.ceil(years[rows] * frequency[rows]) + 1).astype(np.int64)
    position = np.repeat(rows, counts)
    back = np.arange(len(position)) - np.repeat(np.cumsum(counts) - counts, counts)  # periods before maturity
    each, on_calendar = np.maximum(frequency[position], 1), dated[position]

    def time(periods: Ints) -> Floats:
        times = years[position] - periods / each
        paid = add_months(ends[position[on_calendar]], -(periods * 12 // each)[on_calendar])
        times[on_calendar] = (paid - today).astype(np.int64) / DAYS_A_YEAR
        return np.asarray(times)

    keep = (time(back) > 1e-9) | (back == 0)
    return position[keep], time(back)[keep], time(back + 1)[keep], (back == 0)[keep]


def index_growth(curve: Curve, starts: Floats, ends: Floats) -> Floats:
    """What a floating period pays. One that has begun is taken to be fixed at the curve's rate for its length."""
    begun = np.minimum(starts, 0.0)
    return np.expm1(curve.log_discount(starts - begun) - curve.log_discount(ends - begun))
