"""Payments added up by date, so that a revaluation costs the same for any number of positions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from curvecast._numeric import Floats, Ints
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
        points, weights = _stand_ins(self.times, bends)
        present_values = self.amounts * curve.discount(self.times)
        shared = Ladder.of(points.ravel(), (weights * present_values[:, None]).ravel())
        return Ladder(shared.times, shared.amounts / curve.discount(shared.times))


def _stand_ins(times: Floats, bends: Floats) -> tuple[Floats, Floats]:
    """(times, 6) each: the points between the bends on either side of each time, and its weights on them."""
    segment = np.searchsorted(bends[1:-1], times)
    starts = bends[segment]
    spans = np.diff(bends)[segment]
    weights = np.vander((times - starts) / spans, _POINTS) @ np.linalg.inv(np.vander(_CHEBYSHEV, _POINTS))
    return starts[:, None] + spans[:, None] * _CHEBYSHEV, weights


@dataclass(frozen=True, eq=False)
class Fixing:
    """The rates at which floating periods were fixed during a year of which only the two ends are known."""

    opening: Curve
    closing: Curve

    def growth(self, starts: Floats, ends: Floats) -> Floats:
        """What periods pay that began at `starts`, from -1 to 0.

        That is the opening curve's forward rate for each, plus the part of the year's surprise that had come by then.
        The surprise is the closing curve's rate for that length, less the opening curve's forward for the year's end.
        """
        lengths = ends - starts
        lateness = np.clip(1 + starts, 0.0, 1.0)
        surprise = -self.closing.log_discount(lengths) - self._log_forward(np.ones(len(lengths)), lengths)
        return np.expm1(self._log_forward(lateness, lengths) + lateness * surprise)

    def _log_forward(self, starts: Floats, lengths: Floats) -> Floats:
        return self.opening.log_discount(starts) - self.opening.log_discount(starts + lengths)


@dataclass(frozen=True, eq=False)
class FloatingLadder:
    """Notional amounts that pay an index's growth over a period, at its end. Times are years.

    `besides` holds fixed payments that go with them; only a condensed ladder has any.
    """

    starts: Floats
    ends: Floats
    amounts: Floats
    besides: Ladder | None = None

    @classmethod
    def of(cls, starts: Floats, ends: Floats, amounts: Floats) -> "FloatingLadder":
        """From periods in any order; the notionals of equal ones are added up."""
        periods, rung = np.unique(starts + 1j * ends, return_inverse=True)  # which sorts pairs quickly
        notionals = np.bincount(rung, amounts, len(periods)).astype(np.float64)
        return cls(periods.real.copy(), periods.imag.copy(), notionals)

    def value(self, projection: Curve, discount: Curve, fixing: Fixing | None = None) -> Floats:
        """The present value."""
        dates, rung = self._paid_on
        discount_factors = discount.discount(dates).take(rung, axis=-1)
        value = np.asarray((self.growth(projection, fixing) * discount_factors) @ self.amounts)
        return value + self.besides.value(discount) if self.besides else value

    def growth(self, projection: Curve, fixing: Fixing | None = None) -> Floats:
        """What each period pays on 1. Those that have begun pay what `fixing` says, whatever the projection is now."""
        dates, (first, last) = self._projected_on
        discount_factors = projection.discount(dates)
        growth = discount_factors.take(first, axis=-1) / discount_factors.take(last, axis=-1) - 1
        is_running = self.starts <= MOMENT
        if fixing is not None and is_running.any():
            growth[..., is_running] = fixing.growth(self.starts[is_running], self.ends[is_running])
        return np.asarray(growth)

    def condensed(self, projection: Curve, discount: Curve, bends: Floats) -> "FloatingLadder":
        """Periods between few dates that are worth the same when these curves move; see `Ladder.condensed`.

        The notional with its growth is worth a function of the period's start times one of its end, and is shared
        among the pairs of their points. What that leaves of the notionals goes `besides`. Running periods stay.
        """
        is_ahead = self.starts > MOMENT
        if self.besides or is_ahead.sum() <= 2 * _POINTS**2 * np.searchsorted(bends, self.ends.max(initial=0.0)):
            return self

        def with_growth(starts: Floats, ends: Floats) -> Floats:
            return (1 + index_growth(projection, starts, ends)) * discount.discount(ends)

        starts, ends, amounts = (column[is_ahead] for column in (self.starts, self.ends, self.amounts))
        start_points, start_weights = _stand_ins(starts, bends)
        end_points, end_weights = _stand_ins(ends, bends)
        shares = np.einsum("p,ps,pe->pse", amounts * with_growth(starts, ends), start_weights, end_weights)
        pairs = np.broadcast_arrays(start_points[:, :, None], end_points[:, None, :], shares)
        shared = FloatingLadder.of(*(column.ravel() for column in pairs))
        notionals = shared.amounts / with_growth(shared.starts, shared.ends)
        left_over = Ladder.of(np.concatenate([shared.ends, ends]), np.concatenate([notionals, -amounts]))
        return FloatingLadder(
            np.concatenate([self.starts[~is_ahead], shared.starts]),
            np.concatenate([self.ends[~is_ahead], shared.ends]),
            np.concatenate([self.amounts[~is_ahead], notionals]),
            besides=left_over.condensed(discount, bends),
        )

    @cached_property
    def _paid_on(self) -> tuple[Floats, Ints]:
        """The distinct ends, and each period's place among them."""
        return np.unique(self.ends, return_inverse=True)

    @cached_property
    def _projected_on(self) -> tuple[Floats, Ints]:
        """The distinct times at which the index is read, and (2, periods) places; as in `index_growth`."""
        time_run = -np.minimum(self.starts, 0.0)
        dates, rung = np.unique(np.concatenate([self.starts + time_run, self.ends + time_run]), return_inverse=True)
        return dates, rung.reshape(2, -1)


def index_growth(curve: Curve, starts: Floats, ends: Floats) -> Floats:
    """What a floating period pays on a notional of 1. One that has begun pays the curve's rate for its length."""
    time_run = -np.minimum(starts, 0.0)
    return np.expm1(curve.log_discount(starts + time_run) - curve.log_discount(ends + time_run))
