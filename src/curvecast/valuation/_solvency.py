"""Own funds against the capital requirement: today, after a move, and along paths over the business plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.history import History
from curvecast.regulation import capital_requirement
from curvecast.schemas import SolvencySettings
from curvecast.valuation._balance_sheet import BalanceSheet, moves
from curvecast.valuation._basis import Basis, Shifts
from curvecast.valuation._plan import Books, Plan
from curvecast.valuation._risk_margin import RiskMargin

_CHUNK = 1000  # paths at a time


class Position(NamedTuple):
    """A solvency position: numbers, or arrays by scenario with NaN where the curve cannot be extrapolated."""

    own_funds: Floats  # after the risk margin
    risk_margin: Floats
    charge: Floats  # for interest-rate risk
    requirement: Floats

    @property
    def ratio(self) -> Floats:
        """Own funds over the requirement; infinite where nothing is required."""
        nothing_required = self.requirement <= 1e-9 * np.abs(self.own_funds)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(nothing_required, np.copysign(np.inf, self.own_funds), self.own_funds / self.requirement)


@dataclass(frozen=True, eq=False)
class Solvency:
    """One balance sheet's solvency under each regime."""

    sheet: BalanceSheet
    bases: Mapping[str, Basis]  # by regime
    settings: SolvencySettings

    def today(self, regime: str) -> Position:
        basis = self.bases[regime]
        margin = RiskMargin.of(self.settings, regime).value(basis.regulatory.basic, self.sheet.exposure.benefits)
        return self._position(regime, basis, Books(self.sheet.exposure), margin)

    def after(self, regime: str, shifts: Shifts, growth: Mapping[str, Floats] | None = None) -> Position:
        """After moves that happen at once. `growth` is each share's price over today's, (scenarios,)."""
        basis = self.bases[regime]
        exposure = self.sheet.exposure.condensed(basis.curves, basis.regulatory.liability, basis.knots(shifts))
        moved = basis.moved(shifts)
        margin = RiskMargin.of(self.settings, regime).value(moved.regulatory.basic, exposure.benefits)
        return self._position(regime, moved, Books(exposure, growth), margin)

    def project(self, history: History, year_ends: Floats, regimes: Sequence[str]) -> Position:
        """(paths, years) along (paths, years, series) levels. `regimes` has today's, then each year end's."""
        basis = self.bases[regimes[0]]
        plan = Plan(self.sheet, self.settings, basis, basis.knots(moves(history, year_ends[:1, 0])[0]))
        parts = [
            self._project(plan, history, year_ends[start : start + _CHUNK], regimes)
            for start in range(0, len(year_ends), _CHUNK)
        ]
        return Position(*np.concatenate(parts, axis=1))

    def _project(self, plan: Plan, history: History, year_ends: Floats, regimes: Sequence[str]) -> Floats:
        """(a position's fields, paths, years)."""
        start = plan.basis
        books = Books(self.sheet.exposure)
        positions = []
        for year in range(1, year_ends.shape[1] + 1):
            regime = regimes[year]
            shifts, growth = moves(history, year_ends[:, year - 1])
            basis = self.bases[regime]
            end = replace(basis, regime=basis.regime.later(year)).moved(shifts)
            books = plan.roll(books, year, start, end, growth)
            margin = RiskMargin.of(self.settings, regime).value(
                end.regulatory.basic, plan.aged(0).benefits, plan.age(year), books.exposure.benefits
            )
            positions.append(self._position(regime, end, books, margin))
            start = end
        return np.stack(positions, axis=-1)

    def _position(self, regime: str, basis: Basis, books: Books, margin: Floats) -> Position:
        surplus = books.surplus(basis.curves, basis.regulatory.liability)
        up_loss = surplus - books.surplus(*basis.shocked("up"))
        down_loss = surplus - books.surplus(*basis.shocked("down"))
        charge, requirement = capital_requirement(up_loss, down_loss, regime, self.settings)
        return Position(*np.broadcast_arrays(surplus - margin, margin, charge, requirement))
