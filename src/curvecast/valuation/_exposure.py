"""Cash flows added up by curve and date, so that a revaluation costs the same for any number of positions."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve
from curvecast.valuation._cash_flows import index_growth

_ORDER = 6
_CHEBYSHEV = (1 - np.cos(np.pi * (np.arange(_ORDER) + 0.5) / _ORDER)) / 2


class Values(NamedTuple):
    assets: Floats
    liabilities: Floats

    @property
    def own_funds(self) -> Floats:
        return self.assets - self.liabilities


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
class FloatingLadder:
    starts: Floats
    ends: Floats
    amounts: Floats

    @classmethod
    def of(cls, starts: Floats, ends: Floats, amounts: Floats) -> "FloatingLadder":
        periods, index = np.unique(np.column_stack([starts, ends]), axis=0, return_inverse=True)
        return cls(periods[:, 0], periods[:, 1], np.bincount(index.ravel(), amounts, len(periods)).astype(np.float64))

    def value(self, projection: Curve, discount: Curve) -> Floats:
        return np.asarray(
            (index_growth(projection, self.starts, self.ends) * discount.discount(self.ends)) @ self.amounts
        )


@dataclass(frozen=True, eq=False)
class Exposure:
    """By the name of a curve or a price. An asset's spread is in its amounts."""

    assets: Mapping[str, Ladder]
    floating: Mapping[str, FloatingLadder]
    liabilities: Ladder
    equities: Mapping[str, float]

    def values(
        self, curves: Mapping[str, Curve], liability: Curve, growth: Mapping[str, Floats] | None = None
    ) -> Values:
        """The first of the curves discounts the floating payments. `growth` is each price over today's."""
        liabilities = self.liabilities.value(liability)
        parts = [ladder.value(curves[name]) for name, ladder in self.assets.items()]
        parts += [ladder.value(curves[name], next(iter(curves.values()))) for name, ladder in self.floating.items()]
        parts += [amount * (growth[name] if growth else np.array(1.0)) for name, amount in self.equities.items()]
        return Values(*np.broadcast_arrays(sum(parts, np.array(0.0)), liabilities))

    def condensed(self, curves: Mapping[str, Curve], liability: Curve, knots: Floats) -> "Exposure":
        assets = {name: ladder.condensed(curves[name], knots) for name, ladder in self.assets.items()}
        return replace(self, assets=assets, liabilities=self.liabilities.condensed(liability, knots))

    @property
    def size(self) -> int:
        """How many discount factors a scenario needs."""
        ladders: list[Ladder | FloatingLadder] = [*self.assets.values(), *self.floating.values(), self.liabilities]
        return sum(len(ladder.amounts) for ladder in ladders)
