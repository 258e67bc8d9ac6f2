"""The curves and rules that a balance sheet is valued on, today and after a move."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve, Quotes, ShiftedCurve, move_like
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
        """The liquid curves move, and are extrapolated again with today's parameters.

        A curve without a shift of its own takes the first one given.
        """
        first = next(iter(shifts.values()))
        curves = {name: ShiftedCurve(curve, *shifts.get(name, first)) for name, curve in self.curves.items()}
        return replace(self, curves=curves, quotes=self.quotes.moved(self.curves[self.source], curves[self.source]))

    def shocked(self, direction: Direction) -> tuple[Mapping[str, Curve], Curve]:
        """The market's curves and the liabilities' after the standard formula's shock.

        The market's move by the change in the basic risk-free rate.
        """
        after = self.regime.shocked(self.quotes, direction)
        return {
            name: move_like(curve, self.regulatory.basic, after.basic) for name, curve in self.curves.items()
        }, after.liability

    def knots(self, shifts: Shifts) -> Floats:
        """Times between which a moved curve is a smooth multiple of today's."""
        bends = [self.quotes.times, *(tenors for tenors, _ in shifts.values()), np.arange(202.0)]
        return np.unique(np.concatenate(bends).round(9))
