"""Payments added up by date, so that a revaluation costs the same for any number of positions."""

from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve
from curvecast.instruments import MOMENT

_POINTS = 6  # that stand for all the payments between two bends
_CHEBYSHEV = (1 - np.cos(np.pi * (np.arange(_POINTS) + 0.5) / _POINTS)) / 2  # their places, from 0 to 1


@dataclass(frozen=True, eq=False)
class Ladder:
    """Fixed amounts at distinct, rising times in years."""

    times: Floats
    amounts: Floats

    @classmethod
    def of(cls, times: Floats, amounts: Floats) -> "Ladder":
        """From payments in any order; those at one time are added up."""
        distinct, rung = np.unique(times, return_inverse=True)
        return cls(distinct, np.bincount(rung, amounts, len(distinct)).astype(np.float64))

    def value(self, curve: Curve) -> Floats:
        """The present value: a number, or (scenarios,) on a batch of curves."""
        return np.asarray(curve.discount(self.times) @ self.amounts)

    def condensed(self, curve: Curve, bends: Floats) -> "Ladder":
        """Six payments between each two bends, worth the same to about twelve digits when the curve moves.

        A move is smooth between the bends, so a polynomial through six points stands for it. Each payment's
        present value is shared among those points by its weights in that polynomial.
        """
        is_short = not len(self.times) or len(self.times) <= 2 * _POINTS * np.searchsorted(bends, self.times[-1])
        if is_short:
            return self
        segment = np.searchsorted(bends[1:-1], self.times)
        starts = bends[segment]
        spans = np.diff(bends)[segment]
        place_in_segment = (self.times - starts) / spans
        weights = np.vander(place_in_segment, _POINTS) @ np.linalg.inv(np.vander(_CHEBYSHEV, _POINTS))
        points = starts[:, None] + spans[:, None] * _CHEBYSHEV
        present_values = self.amounts * curve.discount(self.times)
        shared = Ladder.of(points.ravel(), (weights * present_values[:, None]).ravel())
        return Ladder(shared.times, shared.amounts / curve.discount(shared.times))


@dataclass(frozen=True, eq=False)
class Fixing:
    """The rates at which floating periods were fixed during a year of which only the two ends are known."""

    opening: Curve
    closing: Curve

    def growth(self, starts: Floats, ends: Floats) -> Floats:
        """What periods pay that began at `starts`, from -1 to 0: the two curves' rates, weighted by that date."""
        lengths = ends - starts
        lateness = np.clip(1 + starts, 0.0, 1.0)
        at_opening = self.opening.log_discount(lengths)
        at_closing = self.closing.log_discount(lengths)
        return np.expm1(-(1 - lateness) * at_opening - lateness * at_closing)


@dataclass(frozen=True, eq=False)
class FloatingLadder:
    """Notional amounts that pay an index's growth over a period, at its end. Times are years."""

    starts: Floats
    ends: Floats
    amounts: Floats

    @classmethod
    def of(cls, starts: Floats, ends: Floats, amounts: Floats) -> "FloatingLadder":
        """From periods in any order; the notionals of equal ones are added up."""
        periods, rung = np.unique(np.column_stack([starts, ends]), axis=0, return_inverse=True)
        notionals = np.bincount(rung.ravel(), amounts, len(periods)).astype(np.float64)
        return cls(periods[:, 0], periods[:, 1], notionals)

    def value(self, projection: Curve, discount: Curve, fixing: Fixing | None = None) -> Floats:
        """The present value."""
        return np.asarray((self.growth(projection, fixing) * discount.discount(self.ends)) @ self.amounts)

    def growth(self, projection: Curve, fixing: Fixing | None = None) -> Floats:
        """What each period pays on 1. Those that have begun pay what `fixing` says, whatever the projection is now."""
        growth = index_growth(projection, self.starts, self.ends)
        is_running = self.starts <= MOMENT
        if fixing is not None and is_running.any():
            growth[..., is_running] = fixing.growth(self.starts[is_running], self.ends[is_running])
        return growth


def index_growth(curve: Curve, starts: Floats, ends: Floats) -> Floats:
    """What a floating period pays on a notional of 1. One that has begun pays the curve's rate for its length."""
    time_run = -np.minimum(starts, 0.0)
    return np.expm1(curve.log_discount(starts + time_run) - curve.log_discount(ends + time_run))
