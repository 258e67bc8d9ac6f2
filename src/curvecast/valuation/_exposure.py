"""Cash flows added up by curve and date, so that a revaluation costs the same for any number of positions."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve
from curvecast.valuation._cash_flows import MOMENT, index_growth

_ORDER = 6
_CHEBYSHEV = (1 - np.cos(np.pi * (np.arange(_ORDER) + 0.5) / _ORDER)) / 2


class _Sides(NamedTuple):
    assets: Floats
    liabilities: Floats


class Values(_Sides):
    """Assets, the liabilities' best estimate and the risk margin: numbers, or (scenarios,). It unpacks as two sides.

    A scenario whose regulatory curve cannot be extrapolated has NaN.
    """

    risk_margin: Floats = np.array(0.0)

    def with_margin(self, risk_margin: Floats) -> "Values":
        values = Values(*self)
        values.risk_margin = risk_margin
        return values

    @property
    def own_funds(self) -> Floats:
        """Assets less best estimate less risk margin."""
        return self.assets - self.liabilities - self.risk_margin


@dataclass(frozen=True, eq=False)
class Ladder:
    """Payments at distinct, rising times."""

    times: Floats
    amounts: Floats

    @classmethod
    def of(cls, times: Floats, amounts: Floats) -> "Ladder":
        distinct, index = np.unique(times, return_inverse=True)
        return cls(distinct, np.bincount(index, amounts, len(distinct)).astype(np.float64))

    def value(self, curve: Curve) -> Floats:
        return np.asarray(curve.discount(self.times) @ self.amounts)

    def condensed(self, curve: Curve, knots: Floats) -> "Ladder":
        """Six payments between each two knots, worth the same to about twelve digits when the curve moves.

        A move is smooth between the knots, so a polynomial through six points stands for it.
        """
        if not len(self.times) or len(self.times) <= 2 * _ORDER * np.searchsorted(knots, self.times[-1]):
            return self
        segment = np.searchsorted(knots[1:-1], self.times)
        spans = np.diff(knots)
        x = (self.times - knots[segment]) / spans[segment]
        shares = np.vander(x, _ORDER) @ np.linalg.inv(np.vander(_CHEBYSHEV, _ORDER))
        times = knots[segment, None] + spans[segment, None] * _CHEBYSHEV
        present = Ladder.of(times.ravel(), (shares * (self.amounts * curve.discount(self.times))[:, None]).ravel())
        return Ladder(present.times, present.amounts / curve.discount(present.times))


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
    """Notional amounts that pay an index's growth over a period, at its end."""

    starts: Floats
    ends: Floats
    amounts: Floats

    @classmethod
    def of(cls, starts: Floats, ends: Floats, amounts: Floats) -> "FloatingLadder":
        periods, index = np.unique(np.column_stack([starts, ends]), axis=0, return_inverse=True)
        return cls(periods[:, 0], periods[:, 1], np.bincount(index.ravel(), amounts, len(periods)).astype(np.float64))

    def value(self, projection: Curve, discount: Curve, fixing: Fixing | None = None) -> Floats:
        """Periods that have begun pay what `fixing` says, whatever has happened to the projection since."""
        growth = index_growth(projection, self.starts, self.ends)
        is_running = self.starts <= MOMENT
        if fixing is not None and is_running.any():
            growth[..., is_running] = fixing.growth(self.starts[is_running], self.ends[is_running])
        return np.asarray((growth * discount.discount(self.ends)) @ self.amounts)


@dataclass(frozen=True, eq=False)
class Exposure:
    """A portfolio's payments, summed by curve and date, and its shares.

    Times are years from the date of the valuation. Asset amounts are already discounted by their credit spread.
    """

    assets: Mapping[str, Ladder]  # by the curve that discounts them
    floating: Mapping[str, FloatingLadder]  # by the curve that projects them
    liabilities: Ladder  # benefits less premiums
    equities: Mapping[str, float]  # market values, by the name of their price
    benefits: Ladder = field(default_factory=lambda: Ladder(np.empty(0), np.empty(0)))  # alone, in calendar years

    def values(
        self,
        curves: Mapping[str, Curve],
        liability: Curve,
        growth: Mapping[str, Floats] | None = None,
        fixings: Mapping[str, Fixing] | None = None,
    ) -> Values:
        """Both sides, without a risk margin. The first of the curves discounts the floating payments.

        `growth` is each price over today's. `fixings` are by curve, for floating periods that began after today.
        """
        discount = next(iter(curves.values()))
        parts = [ladder.value(curves[name]) for name, ladder in self.assets.items()]
        for name, periods in self.floating.items():
            parts.append(periods.value(curves[name], discount, fixings[name] if fixings else None))
        parts += [amount * (growth[name] if growth else np.array(1.0)) for name, amount in self.equities.items()]
        return Values(*np.broadcast_arrays(sum(parts, np.array(0.0)), self.liabilities.value(liability)))

    def condensed(self, curves: Mapping[str, Curve], liability: Curve, knots: Floats) -> "Exposure":
        """Fewer payments that are worth the same on any move of these curves; see `Ladder.condensed`."""
        return replace(
            self,
            assets={name: ladder.condensed(curves[name], knots) for name, ladder in self.assets.items()},
            liabilities=self.liabilities.condensed(liability, knots),
            benefits=self.benefits.condensed(liability, knots),
        )

    @property
    def size(self) -> int:
        """How many discount factors a scenario needs."""
        ladders: list[Ladder | FloatingLadder] = [*self.assets.values(), *self.floating.values(), self.liabilities]
        return sum(len(ladder.amounts) for ladder in ladders)
