"""Projection curves under separate discounting, from deposits, FRAs, swaps and basis swaps."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves._curve import Curve
from curvecast.curves.bootstraps._log_linear import LogLinearCurve
from curvecast.curves.quotes._quotes import PERIODS_A_YEAR, Instrument, Quotes
from curvecast.curves.quotes._schedules import CalendarSchedules, Leg, PlainSchedules
from curvecast.errors import InputError

# Newton's method, for each zero rate in turn.
_MOST_STEPS = 30
_BUMP = 1e-7
_SOLVED = 1e-14  # the search stops once no quote is missed by more
_ACCEPTED = 1e-11  # a larger miss means that the quote has no solution


class OtherLeg(NamedTuple):
    """The leg of a basis swap that pays another curve's index."""

    curve: Curve
    period: float  # of that index, in years


class _Pricer(NamedTuple):
    """One instrument, ready to be priced on trial curves."""

    end: float  # its last date, in years
    rate_on: Callable[[Curve], Floats]  # the rate at which it would be quoted


@dataclass(frozen=True)
class DualSetup:
    """What a curve's instruments need beside the curve itself. The curves may be batches."""

    index: float  # the period of the floating rate that the curve projects, in years
    discount: Curve | None = None  # none for the curve that discounts
    other_leg: OtherLeg | None = None  # of its basis swaps
    fixed_day_count: str = "30/360"
    schedules: PlainSchedules = field(default_factory=PlainSchedules)

    def pricer(self, instrument: Instrument) -> _Pricer:
        if instrument.quote == "basis":
            return self._basis_swap(instrument)
        if instrument.pays_coupons:
            return self._swap(instrument)
        if instrument.compounding in ("simple", "discount"):
            return self._single_period(instrument)
        return _zero_bond(instrument)

    def _swap(self, swap: Instrument) -> _Pricer:
        """The fixed rate at which both legs are worth the same."""
        fixed_period = 1 / PERIODS_A_YEAR[swap.compounding]
        fixed = self.schedules.leg(0.0, swap.tenor, fixed_period, self._fixed_leg_day_count(swap))
        floating = self.schedules.leg(0.0, swap.tenor, self.index, swap.day_count)

        def swap_rate(curve: Curve) -> Floats:
            return self._floating_value(floating, curve) / self._annuity(fixed, curve)

        return _Pricer(fixed.times[-1], swap_rate)

    def _fixed_leg_day_count(self, instrument: Instrument) -> str:
        if not isinstance(self.schedules, CalendarSchedules):
            return instrument.day_count
        return self.fixed_day_count if instrument.quote == "swap" else "30/360"

    def _single_period(self, instrument: Instrument) -> _Pricer:
        """A deposit or a bill, from today; or a FRA, over the index's period up to its tenor."""
        is_fra = instrument.quote == "fra"
        if is_fra and instrument.tenor <= self.index:
            raise InputError(
                f"the {instrument} ends within its index's first period. Give a FRA's tenor as its end: 12M for 6x12."
            )
        start = instrument.tenor - self.index if is_fra else 0.0
        period = self.schedules.leg(start, instrument.tenor, instrument.tenor, instrument.day_count)

        def rate(curve: Curve) -> Floats:
            log_growth = -np.diff(curve.log_discount(period.times))[..., 0]
            interest = -np.expm1(-log_growth) if instrument.compounding == "discount" else np.expm1(log_growth)
            return np.asarray(interest / period.accruals[0])

        return _Pricer(period.times[-1], rate)

    def _basis_swap(self, swap: Instrument) -> _Pricer:
        """The margin at which both legs are worth the same. It is paid on the leg with the shorter index."""
        other = self.other_leg
        if other is None:
            raise InputError(f"the {swap} swap needs its other leg. Set basis_to under curve.projections.")
        own_leg = self.schedules.leg(0.0, swap.tenor, self.index, swap.day_count)
        other_leg = self.schedules.leg(0.0, swap.tenor, other.period, swap.day_count)

        def margin(curve: Curve) -> Floats:
            own_shortfall = self._floating_value(other_leg, other.curve) - self._floating_value(own_leg, curve)
            if self.index < other.period:
                return own_shortfall / self._annuity(own_leg, curve)
            return -own_shortfall / self._annuity(other_leg, curve)

        return _Pricer(own_leg.times[-1], margin)

    def _floating_value(self, leg: Leg, curve: Curve) -> Floats:
        """What a leg that pays the curve's forward rates is worth, per unit of notional."""
        interest = np.expm1(-np.diff(curve.log_discount(leg.times)))
        return np.asarray((interest * self._discount_factors(leg, curve)).sum(axis=-1))

    def _annuity(self, leg: Leg, curve: Curve) -> Floats:
        """What a leg that pays a rate of 1 is worth."""
        return np.asarray(self._discount_factors(leg, curve) @ leg.accruals)

    def _discount_factors(self, leg: Leg, curve: Curve) -> Floats:
        return (self.discount or curve).discount(leg.times[1:])


def _zero_bond(instrument: Instrument) -> _Pricer:
    _, accruals = instrument.schedule()

    def zero_rate(curve: Curve) -> Floats:
        interest = np.expm1(-curve.log_discount(np.array([instrument.tenor]))[..., 0])
        return instrument.rate(interest / accruals[0])

    return _Pricer(instrument.tenor, zero_rate)


def dual_zeros(quotes: Quotes, setup: DualSetup) -> tuple[Floats, Floats]:
    """The nodes, and the log-linear curve's continuous zero rates at them, in the shape of the quotes' rates.

    The zero rates are NaN from the first quote that has no solution.
    """
    pricers = [setup.pricer(instrument) for instrument in quotes.instruments]
    nodes = np.array([pricer.end for pricer in pricers])
    zeros = np.zeros(quotes.rates.shape)
    with np.errstate(all="ignore"):
        for node, pricer in enumerate(pricers):
            quoted = quotes.rates[..., node]
            curve = LogLinearCurve(nodes[: node + 1], zeros[..., : node + 1])  # a view: it follows `zeros`
            zeros[..., node] = zeros[..., node - 1] if node else quoted
            for _ in range(_MOST_STEPS):
                miss = pricer.rate_on(curve) - quoted
                if not (np.abs(miss) > _SOLVED).any():
                    break
                zeros[..., node] += _BUMP
                response = pricer.rate_on(curve) - quoted - miss
                zeros[..., node] -= _BUMP + miss * _BUMP / response
            zeros[..., node] = np.where(np.abs(miss) < _ACCEPTED, zeros[..., node], np.nan)
    return nodes, zeros


def dual_bootstrap(quotes: Quotes, setup: DualSetup) -> LogLinearCurve:
    """The log-linear curve that reprices one date's quotes, on the setup's schedules and discount curve."""
    nodes, zeros = dual_zeros(quotes, setup)
    if np.isnan(zeros).any():
        failed = int(np.isnan(zeros).argmax())
        raise InputError(
            f"no forward rate reprices the {quotes.instruments[failed]} rate of {quotes.rates[failed]:.4%}. Check it "
            "and the shorter quotes."
        )
    return LogLinearCurve(nodes, zeros)
