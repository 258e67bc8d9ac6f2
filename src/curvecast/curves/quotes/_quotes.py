"""Quoted instruments as cash flows: every one costs 1, and pays coupons and then 1 back."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Flags, Floats, Ints
from curvecast.curves._curve import Curve
from curvecast.schemas import format_tenor

PERIODS_A_YEAR = {"annual": 1, "semiannual": 2, "quarterly": 4, "monthly": 12}


@dataclass(frozen=True)
class Instrument:
    """What a quoted rate means. For `par` and `swap`, the compounding is the coupon frequency."""

    tenor: float  # years
    quote: str = "par"  # par, swap, deposit, bill or zero; fra or basis on a projection curve
    compounding: str = "annual"
    day_count: str = "years"  # or act/360
    bonds: int = field(default=1, compare=False, repr=False)  # how many rates the quote is the mean of

    def __str__(self) -> str:
        return f"{format_tenor(self.tenor)} {self.quote}"

    @property
    def pays_coupons(self) -> bool:
        """Whether it pays interest before maturity, as a bond or a swap does."""
        return self.quote in ("par", "swap") and self.compounding in PERIODS_A_YEAR

    def schedule(self) -> tuple[Floats, Floats]:
        """Payment times and their accruals, counted back from maturity: a short period comes first."""
        times = np.array([self.tenor])
        if self.pays_coupons:
            frequency = PERIODS_A_YEAR[self.compounding]
            times = self.tenor - np.arange(np.ceil(self.tenor * frequency - 1e-9))[::-1] / frequency
        return times, np.diff(times, prepend=0.0) * self._year_length

    def coupon(self, rate: Floats) -> Floats:
        """The coupon of the instrument's cash flows at a quoted rate."""
        if self.pays_coupons or self.compounding == "simple":
            return rate
        years = self.tenor * self._year_length
        if self.compounding == "discount":
            return rate / (1 - rate * years)
        if self.compounding != "continuous":
            frequency = PERIODS_A_YEAR[self.compounding]
            rate = frequency * np.log1p(rate / frequency)
        return np.expm1(rate * years) / years

    def rate(self, coupon: Floats) -> Floats:
        """The inverse of `coupon`."""
        if self.pays_coupons or self.compounding == "simple":
            return coupon
        years = self.tenor * self._year_length
        if self.compounding == "discount":
            return coupon / (1 + coupon * years)
        continuous = np.log1p(coupon * years) / years
        if self.compounding == "continuous":
            return continuous
        frequency = PERIODS_A_YEAR[self.compounding]
        return frequency * np.expm1(continuous / frequency)

    @property
    def _year_length(self) -> float:
        return 365 / 360 if self.day_count == "act/360" else 1.0


class _Payments(NamedTuple):
    """All the instruments' payments, on one grid of times."""

    times: Floats
    accruals: Floats
    maturities: Ints


@dataclass(frozen=True, eq=False)
class Quotes:
    """Instruments in rising order of tenor, and the rates at which they are quoted.

    Rates are decimals, of the shape (instruments,) or with a row for each date or scenario.
    """

    instruments: tuple[Instrument, ...]
    rates: Floats

    @classmethod
    def of(cls, tenors: Floats, rates: Floats, quote: str = "par", compounding: str = "annual") -> "Quotes":
        """Quotes that all have one convention, at `tenors` in years. By default they are annual par rates."""
        instruments = tuple(Instrument(float(tenor), quote, compounding) for tenor in tenors)
        return cls(instruments, np.asarray(rates, dtype=np.float64))

    @cached_property
    def tenors(self) -> Floats:
        """Each instrument's years to maturity."""
        return np.array([instrument.tenor for instrument in self.instruments])

    @property
    def times(self) -> Floats:
        """Every time at which some instrument pays, in years."""
        return self._payments.times

    @property
    def accruals(self) -> Floats:
        """(instruments, times): what a coupon of 1 pays."""
        return self._payments.accruals

    @property
    def maturities(self) -> Ints:
        """Each instrument's last payment, as an index into `times`."""
        return self._payments.maturities

    @property
    def coupons(self) -> Floats:
        """Each rate as the simple coupon that its instrument pays, in the shape of the rates."""
        with np.errstate(invalid="ignore", divide="ignore"):  # the fit reports an impossible rate by name
            return np.stack([item.coupon(self.rates[..., i]) for i, item in enumerate(self.instruments)], -1)

    def cash_flows(self) -> Floats:
        """The payments of the shape (..., instruments, times). Each instrument's are worth 1."""
        flows = self.coupons[..., None] * self.accruals
        flows[..., np.arange(len(self.instruments)), self.maturities] += 1.0
        return flows

    def implied(self, curve: Curve) -> Floats:
        """The rates that the instruments would be quoted at on a curve."""
        discount = curve.discount(self.times)
        coupons = (1 - discount[..., self.maturities]) / (discount @ self.accruals.T)
        return np.stack([item.rate(coupons[..., i]) for i, item in enumerate(self.instruments)], -1)

    def moved(self, before: Curve, after: Curve) -> "Quotes":
        """The quotes, changed by as much as the two curves' implied rates differ."""
        return replace(self, rates=self.rates + self.implied(after) - self.implied(before))

    def less(self, spread: float) -> "Quotes":
        """The quotes less a decimal, such as the CRA. Of a continuous rate, it is taken off the annual equivalent."""
        if not spread:
            return self
        continuous = np.array([item.compounding == "continuous" for item in self.instruments])
        return replace(self, rates=np.where(continuous, np.log(np.exp(self.rates) - spread), self.rates - spread))

    def where(self, keep: Flags) -> "Quotes":
        """The quotes of some instruments; `keep` has a flag for each."""
        instruments = tuple(item for item, kept in zip(self.instruments, keep, strict=True) if kept)
        return Quotes(instruments, self.rates[..., keep])

    def up_to(self, tenor: float) -> "Quotes":
        """The quotes that mature within so many years."""
        return self.where(self.tenors <= tenor + 1e-9)

    @cached_property
    def _payments(self) -> _Payments:
        schedules = [instrument.schedule() for instrument in self.instruments]
        # Times that differ by rounding alone are one. The tenors come first, so that they are the ones kept.
        all_times = np.concatenate([self.tenors, *(times for times, _ in schedules)])
        grid, first_seen = np.unique(all_times.round(9), return_index=True)
        accruals = np.zeros((len(schedules), len(grid)))
        for row, (times, accrued) in zip(accruals, schedules, strict=True):
            row[np.searchsorted(grid, times.round(9))] = accrued
        return _Payments(all_times[first_seen], accruals, maturities=np.searchsorted(grid, self.tenors.round(9)))
