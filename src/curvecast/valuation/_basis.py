"""The curves and rules that a balance sheet is valued on, today and after a move."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve, Quotes, curve_nodes, move_like, moved_curve, moved_quotes
from curvecast.regulation import Direction, Regime, RegulatoryCurves

Shifts = Mapping[str, tuple[Floats, Floats]]  # by curve: tenors, and (scenarios, tenors) changes in zero rates


@dataclass(frozen=True, eq=False)
class Basis:
    curves: Mapping[str, Curve]  # the market's; the first discounts
    quotes: Quotes  # behind the regulatory curve
    regime: Regime
    source: str  # the curve that those quotes move with
    indices: Mapping[str, float] = field(default_factory=dict)  # the periods of projection curves

    @property
    def market(self) -> Curve:
        return next(iter(self.curves.values()))

    @cached_property
    def regulatory(self) -> RegulatoryCurves:
        return self.regime.curves(self.quotes)

    def moved(self, shifts: Shifts) -> "Basis":
        """The basis that a run would have on the moved market: its curves are built anew from the moved quotes.

        A curve without a shift of its own takes the first one given.
        """
        first = next(iter(shifts.values()))
        curves = {name: moved_curve(curve, *shifts.get(name, first)) for name, curve in self.curves.items()}
        quotes = moved_quotes(self.quotes, self.curves[self.source], *shifts.get(self.source, first))
        return replace(self, curves=curves, quotes=quotes)

    def shocked(self, direction: Direction) -> tuple[Mapping[str, Curve], Curve]:
        """The market's curves and the liabilities' after the standard formula's shock.

        The market's move by the change in the basic risk-free rate.
        """
        after = self.regime.shocked_from(self.quotes, self.regulatory, direction)
        curves = {name: move_like(curve, self.regulatory.basic, after.basic) for name, curve in self.curves.items()}
        return curves, after.liability

    def knots(self, shifts: Shifts) -> Floats:
        """Times between which a moved curve is a smooth multiple of today's."""
        bends = [self.quotes.times, np.arange(202.0)]
        bends += [tenors for tenors, _ in shifts.values()]
        bends += [curve_nodes(curve) for curve in self.curves.values()]
        return np.unique(np.concatenate(bends).round(9))
