"""Moves of named risk factors: one scenario, or a batch that is valued at once."""

import operator
from collections.abc import Callable, Collection, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import NamedTuple, TypeVar

import numpy as np

from curvecast._numeric import Floats, Ints
from curvecast.errors import InputError
from curvecast.history import History
from curvecast.market._credit import CreditGrade

_Name = TypeVar("_Name")
_Move = TypeVar("_Move")


class CurveMove(NamedTuple):
    """Changes in one curve's continuous zero rates: linear between the tenors, and flat outside them."""

    tenors: Floats  # years, rising
    changes: Floats  # (scenarios, tenors), decimals

    def at(self, tenors: Floats) -> Floats:
        """The changes at any tenors: (scenarios, tenors)."""
        weights = np.array([np.interp(tenors, self.tenors, alone) for alone in np.eye(len(self.tenors))])
        return np.asarray(self.changes @ weights)


@dataclass(frozen=True, eq=False)
class Scenario:
    """What happens to the market at once. Every array has a row for each scenario of the batch.

    Attributes:
        curves: The moves of curves, by their names.
        prices: By the name of a price or an exchange rate, its ratio to today's: 0.6 is a fall of 40%.
        other_curves: The move of each curve that `curves` does not name. Without one, those stay as they are.
        spreads: By the name of a series of credit spreads, its change as a decimal.
        credit: By class and rating, a change in the continuous spread of all such bonds, on top of their series'.
        asset_prices: By the `risk` of a kind (`shares`, `property` or `funds`), the ratio to today's of the prices of
            all such holdings, on top of their series'.
        va_changes: By currency, the change in the volatility adjustment. It is the same for the whole batch.
        ufr_changes: By currency, the change in the ultimate forward rate, likewise.
        symmetric_adjustment: Its level afterwards, before the rules' limit. None leaves it as it is.
        lapse_ratio: What base lapse rates are multiplied by, for the whole batch: 1.5 is a rise of 50%.
    """

    curves: Mapping[str, CurveMove] = field(default_factory=dict)
    prices: Mapping[str, Floats] = field(default_factory=dict)
    other_curves: CurveMove | None = None
    spreads: Mapping[str, Floats] = field(default_factory=dict)
    _: KW_ONLY
    credit: Mapping[CreditGrade, Floats] = field(default_factory=dict)
    asset_prices: Mapping[str, Floats] = field(default_factory=dict)
    va_changes: Mapping[str, float] = field(default_factory=dict)
    ufr_changes: Mapping[str, float] = field(default_factory=dict)
    symmetric_adjustment: float | None = None
    lapse_ratio: float = 1.0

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
        for moves in (self.prices, self.spreads, self.credit, self.asset_prices):
            counts += [np.size(move) for move in moves.values()]
        return max(counts, default=1)

    def __repr__(self) -> str:
        moved = [*self.curves, *self.prices, *self.spreads, *self.asset_prices]
        others = {
            "other curves" if self.curves else "all curves": self.other_curves,
            "credit spreads": self.credit,
            "VA": self.va_changes,
            "UFR": self.ufr_changes,
            "symmetric adjustment": self.symmetric_adjustment is not None,
            "lapses": self.lapse_ratio != 1,
        }
        moved += [name for name, moves in others.items() if moves]
        return f"Scenario({len(self)} of {', '.join(moved) or 'nothing'})"

    @property
    def curve_moves(self) -> list[CurveMove]:
        """Every move of a curve, named or not."""
        return [*self.curves.values(), *([self.other_curves] if self.other_curves else [])]

    def move_of(self, curve: str) -> CurveMove | None:
        """What happens to the curve of this name; None if it stays as it is."""
        return self.curves.get(curve, self.other_curves)

    def rows(self, rows: slice | Ints) -> "Scenario":
        """A part of the batch."""
        others = self.other_curves
        return replace(
            self,
            curves={name: CurveMove(move.tenors, move.changes[rows]) for name, move in self.curves.items()},
            other_curves=CurveMove(others.tenors, others.changes[rows]) if others else None,
            prices={name: ratios[rows] for name, ratios in self.prices.items()},
            spreads={name: changes[rows] for name, changes in self.spreads.items()},
            credit={grade: changes[rows] for grade, changes in self.credit.items()},
            asset_prices={risk: ratios[rows] for risk, ratios in self.asset_prices.items()},
        )

    def then(self, later: "Scenario") -> "Scenario":
        """Both scenarios as one: changes add up, and ratios multiply. A single scenario joins each row of a batch."""
        count = max(len(self), len(later))
        first = self._repeated(count)
        later = later._repeated(count)
        curves = {name: _both(first.move_of(name), later.move_of(name)) for name in {**first.curves, **later.curves}}
        adjustment = later.symmetric_adjustment
        return Scenario(
            {name: move for name, move in curves.items() if move},
            combined(first.prices, later.prices, operator.mul),
            _both(first.other_curves, later.other_curves),
            combined(first.spreads, later.spreads, operator.add),
            credit=combined(first.credit, later.credit, operator.add),
            asset_prices=combined(first.asset_prices, later.asset_prices, operator.mul),
            va_changes=combined(first.va_changes, later.va_changes, operator.add),
            ufr_changes=combined(first.ufr_changes, later.ufr_changes, operator.add),
            symmetric_adjustment=first.symmetric_adjustment if adjustment is None else adjustment,
            lapse_ratio=first.lapse_ratio * later.lapse_ratio,
        )

    def restricted_to(self, names: Collection[str]) -> "Scenario":
        """Without the moves of any other curves, prices and spreads, such as those that have ended since."""
        return replace(
            self,
            curves={name: move for name, move in self.curves.items() if name in names},
            prices={name: ratios for name, ratios in self.prices.items() if name in names},
            spreads={name: changes for name, changes in self.spreads.items() if name in names},
        )

    def _repeated(self, count: int) -> "Scenario":
        return self.rows(np.zeros(count, dtype=np.int64)) if len(self) == 1 < count else self


def combined(
    first: Mapping[_Name, _Move], second: Mapping[_Name, _Move], join: Callable[[_Move, _Move], _Move]
) -> dict[_Name, _Move]:
    """The moves of both by name, joined where both have one."""
    return {**first, **{name: join(first[name], move) if name in first else move for name, move in second.items()}}


def _both(first: CurveMove | None, second: CurveMove | None) -> CurveMove | None:
    if first is None or second is None:
        return first or second
    tenors = np.union1d(first.tenors, second.tenors)
    return CurveMove(tenors, first.at(tenors) + second.at(tenors))


def check_names(what: str, names: Collection[str], known: Collection[str]) -> None:
    """Refuse a move of something that the market does not hold."""
    for name in names:
        if name not in known:
            remedy = f"Choose from {', '.join(known)}." if known else "The market holds none, so leave it out."
            raise InputError(f"scenario: there is no {what} '{name}'. {remedy}")
