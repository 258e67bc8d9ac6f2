"""Moves of named risk factors: one scenario, or a batch that is valued at once."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.history import History


class CurveMove(NamedTuple):
    """Changes in one curve's continuous zero rates: linear between the tenors, and flat outside them."""

    tenors: Floats  # years, rising
    changes: Floats  # (scenarios, tenors), decimals


@dataclass(frozen=True, eq=False)
class Scenario:
    """What happens to the market at once. Every array has a row for each scenario of the batch.

    Attributes:
        curves: The moves of curves, by their names.
        prices: By the name of a price or an exchange rate, its ratio to today's: 0.6 is a fall of 40%.
        other_curves: The move of each curve that `curves` does not name. Without one, those stay as they are.
        spreads: By the name of a series of credit spreads, its change as a decimal.
    """

    curves: Mapping[str, CurveMove] = field(default_factory=dict)
    prices: Mapping[str, Floats] = field(default_factory=dict)
    other_curves: CurveMove | None = None
    spreads: Mapping[str, Floats] = field(default_factory=dict)

    @classmethod
    def of_all_curves(cls, tenors: Floats, changes: Floats) -> "Scenario":
        """Every curve's zero rates change alike, by (scenarios, tenors) decimals."""
        return cls(other_curves=CurveMove(tenors, changes))

    @classmethod
    def of_factors(cls, history: History, changes: Mapping[str, float]) -> "Scenario":
        """One scenario that moves a history's risk factors by name, and leaves its others as they are.

        A rate or spread changes by so much, and a price by such a share: `{"10Y": 0.01, "DAX": -0.4}`.
        """
        check_names("risk factor", changes, history.names)
        moves = np.array([changes.get(name, 0.0) for name in history.names])
        today = history.values[-1]
        levels = np.where(history.is_price, today * (1 + moves), today + moves)
        return cls.to_levels(history, levels[np.newaxis])

    @classmethod
    def to_levels(cls, history: History, levels: Floats) -> "Scenario":
        """The moves of a history's risk factors from its last date to (scenarios, series) levels."""
        today = history.values[-1]
        curves = {}
        for name in history.curves:
            columns = history.columns_of(name)
            curves[name] = CurveMove(history.tenors[columns], levels[:, columns] - today[columns])
        prices = {
            history.names[column]: levels[:, column] / today[column] for column in np.flatnonzero(history.is_price)
        }
        spreads = {
            factor.name: levels[:, column] - today[column]
            for column, factor in enumerate(history.series)
            if factor.kind == "spread"
        }
        return cls(curves, prices, spreads=spreads)

    def __len__(self) -> int:
        """The number of scenarios in the batch."""
        counts = [len(np.atleast_2d(move.changes)) for move in self.curve_moves]
        counts += [np.size(moves) for moves in (*self.prices.values(), *self.spreads.values())]
        return max(counts, default=1)

    def __repr__(self) -> str:
        moved = [*self.curves, *self.prices, *self.spreads] or ["all curves" if self.other_curves else "nothing"]
        return f"Scenario({len(self)} of {', '.join(moved)})"

    @property
    def curve_moves(self) -> list[CurveMove]:
        """Every move of a curve, named or not."""
        return [*self.curves.values(), *([self.other_curves] if self.other_curves else [])]

    def move_of(self, curve: str) -> CurveMove | None:
        """What happens to the curve of this name; None if it stays as it is."""
        return self.curves.get(curve, self.other_curves)

    def rows(self, rows: slice) -> "Scenario":
        """A part of the batch."""
        curves = {name: CurveMove(move.tenors, move.changes[rows]) for name, move in self.curves.items()}
        prices = {name: ratios[rows] for name, ratios in self.prices.items()}
        spreads = {name: changes[rows] for name, changes in self.spreads.items()}
        others = self.other_curves
        return Scenario(curves, prices, CurveMove(others.tenors, others.changes[rows]) if others else None, spreads)

    def restricted_to(self, names: Collection[str]) -> "Scenario":
        """Without the moves of any other curves, prices and spreads, such as those that have ended since."""
        return replace(
            self,
            curves={name: move for name, move in self.curves.items() if name in names},
            prices={name: ratios for name, ratios in self.prices.items() if name in names},
            spreads={name: changes for name, changes in self.spreads.items() if name in names},
        )


def check_names(what: str, names: Collection[str], known: Collection[str]) -> None:
    """Refuse a move of something that the market does not hold."""
    for name in names:
        if name not in known:
            remedy = f"Choose from {', '.join(known)}." if known else "The market holds none, so leave it out."
            raise InputError(f"scenario: there is no {what} '{name}'. {remedy}")
