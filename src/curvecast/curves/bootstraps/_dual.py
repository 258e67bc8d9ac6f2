"""Projection curves under separate discounting, from deposits, FRAs, swaps and basis swaps."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves._curve import Curve
from curvecast.curves.bootstraps._log_linear import LogLinearCurve
from curvecast.curves.quotes._quotes import PERIODS_A_YEAR, Instrument, Quotes
from curvecast.curves.quotes._schedules import CalendarSchedules, Leg, PlainSchedules
from curvecast.errors import InputError


@dataclass(frozen=True)
class DualSetup:
    """What a curve's instruments need beside the curve itself. The curves may be batches."""

    index: float  # years
    discount: Curve | None = None  # none for the curve that discounts
    other: tuple[Curve, float] | None = None  # the other leg of its basis swaps, and that leg's index
    fixed_day_count: str = "30/360"
    schedules: PlainSchedules = field(default_factory=PlainSchedules)

    def pricer(self, item: Instrument) -> tuple[float, Callable[[Curve], Floats]]:
        """The instrument's last date, and its rate as a function of the curve."""
        dated, leg = isinstance(self.schedules, CalendarSchedules), self.schedules.leg
        if item.quote == "basis":
            return self._basis_pricer(item)
        if item.pays_coupons:
            day_count = (
                self.fixed_day_count if dated and item.quote == "swap" else "30/360" if dated else item.day_count
            )
            fixed = leg(0.0, item.tenor, 1 / PERIODS_A_YEAR[item.compounding], day_count)
            floating = leg(0.0, item.tenor, self.index, item.day_count)
            return fixed.times[-1], lambda curve: self._floating(floating, curve) / self._annuity(fixed, curve)
        if item.compounding not in ("simple", "discount"):
            return item.tenor, lambda curve: item.rate(
                np.expm1(-curve.log_discount(np.array([item.tenor]))[..., 0]) / item.schedule()[1][0]
            )
        if item.quote == "fra" and item.tenor <= self.index:
            raise InputError(
                f"the {item} ends within its index's first period. Give a FRA's tenor as its end: 12M for 6x12."
            )
        single = leg(item.tenor - self.index if item.quote == "fra" else 0.0, item.tenor, item.tenor, item.day_count)
        sign = -1 if item.compounding == "discount" else 1
        return single.times[
            -1
        ], lambda curve: sign * np.expm1(-sign * np.diff(curve.log_discount(single.times))[..., 0]) / single.accruals[0]

    def _basis_pricer(self, item: Instrument) -> tuple[float, Callable[[Curve], Floats]]:
        """The spread is paid on the leg with the shorter index."""
        if self.other is None:
            raise InputError(f"the {item} swap needs its other leg. Set basis_to under curve.projections.")
        other, index = self.other
        own, theirs = (self.schedules.leg(0.0, item.tenor, period, item.day_count) for period in (self.index, index))
        shorter, sign = (own, 1) if self.index < index else (theirs, -1)
        return (
            own.times[-1],
            lambda curve: (
                sign * (self._floating(theirs, other) - self._floating(own, curve)) / self._annuity(shorter, curve)
            ),
        )

    def _floating(self, leg: Leg, curve: Curve) -> Floats:
        growth = np.expm1(-np.diff(curve.log_discount(leg.times)))
        return np.asarray((growth * (self.discount or curve).discount(leg.times[1:])).sum(axis=-1))

    def _annuity(self, leg: Leg, curve: Curve) -> Floats:
        return np.asarray((self.discount or curve).discount(leg.times[1:]) @ leg.accruals)


def dual_zeros(quotes: Quotes, setup: DualSetup) -> tuple[Floats, Floats]:
    """Nodes, and the log-linear curve's zero rates at them: NaN from a quote that has no solution."""
    ends, pricers = zip(*map(setup.pricer, quotes.instruments), strict=True)
    nodes, zeros = np.array(ends), np.zeros(quotes.rates.shape)
    with np.errstate(all="ignore"):
        for i, price in enumerate(pricers):
            curve = LogLinearCurve(nodes[: i + 1], zeros[..., : i + 1])  # a view: it follows `zeros`
            zeros[..., i] = zeros[..., i - 1] if i else quotes.rates[..., 0]
            for _ in range(30):
                miss = price(curve) - quotes.rates[..., i]
                if not (np.abs(miss) > 1e-14).any():
                    break
                zeros[..., i] += 1e-7
                zeros[..., i] -= 1e-7 + miss * 1e-7 / (price(curve) - quotes.rates[..., i] - miss)
            zeros[..., i] = np.where(np.abs(miss) < 1e-11, zeros[..., i], np.nan)
    return nodes, zeros


def dual_bootstrap(quotes: Quotes, setup: DualSetup) -> LogLinearCurve:
    nodes, zeros = dual_zeros(quotes, setup)
    if np.isnan(zeros).any():
        i = int(np.isnan(zeros).argmax())
        raise InputError(
            f"no forward rate reprices the {quotes.instruments[i]} rate of {quotes.rates[i]:.4%}. Check it and "
            "the shorter quotes."
        )
    return LogLinearCurve(nodes, zeros)
