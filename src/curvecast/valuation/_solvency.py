"""Own funds against the capital requirement: today, after a move, and along paths over the business plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve
from curvecast.history import History
from curvecast.regulation import capital_requirement, risk_margin
from curvecast.schemas import SolvencySettings
from curvecast.valuation._balance_sheet import BalanceSheet, moves
from curvecast.valuation._basis import Basis, Shifts
from curvecast.valuation._exposure import Exposure

Holdings = Sequence[tuple[float, Floats]]  # zero bonds bought along the way: years left, and each path's amount
_CHUNK = 1000


class Position(NamedTuple):
    own_funds: Floats  # after the risk margin
    risk_margin: Floats
    charge: Floats
    requirement: Floats

    @property
    def ratio(self) -> Floats:
        """Infinite where nothing is required."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(
                self.requirement > 1e-9 * np.abs(self.own_funds),
                self.own_funds / self.requirement,
                np.copysign(np.inf, self.own_funds),
            )


@dataclass(frozen=True, eq=False)
class Solvency:
    sheet: BalanceSheet
    bases: Mapping[str, Basis]  # by regime
    settings: SolvencySettings

    def today(self, regime: str) -> Position:
        return self._position(regime, self.bases[regime], self.sheet.exposure)

    def after(self, regime: str, shifts: Shifts, growth: Mapping[str, Floats] | None = None) -> Position:
        """After moves that happen at once."""
        return self._position(
            regime, self.bases[regime].moved(shifts), self._condensed(self.sheet.exposure, shifts), growth
        )

    def project(self, history: History, year_ends: Floats, regimes: Sequence[str]) -> Position:
        """(paths, years) along (paths, years, series) levels. `regimes` has today's, then each year end's."""
        parts = [
            self._project(history, year_ends[start : start + _CHUNK], regimes)
            for start in range(0, len(year_ends), _CHUNK)
        ]
        return Position(*np.concatenate(parts, axis=1))

    def _project(self, history: History, year_ends: Floats, regimes: Sequence[str]) -> Floats:
        constant, term = self.settings.business == "constant", float(self.settings.reinvestment)
        before, holdings, positions = self.bases[regimes[0]], list[tuple[float, Floats]](), []
        for year in range(1, year_ends.shape[1] + 1):
            shifts, growth = moves(history, year_ends[:, year - 1])
            basis = self.bases[regimes[year]]
            now, age = replace(basis, regime=basis.regime.later(year)).moved(shifts), 1 if constant else year
            # What falls due within the year earns the forward rates of its start until its end.
            due = replace(self.sheet.exposure_between(age - 1, age, spreads=False), equities={})
            cash = due.values(before.curves, before.market).own_funds / before.market.discount(1.0)[..., 0]
            cash = cash + sum(amount for left, amount in holdings if left == 1)
            holdings = [(left - 1, amount) for left, amount in holdings if left > 1]
            held = self._condensed(self.sheet.exposure_between(age), shifts)
            if constant:  # trading back to today's positions at their values then
                aged, held = held, self._condensed(self.sheet.exposure, shifts)
                cash = (
                    cash
                    + _net(aged, now.curves, now.regulatory.liability, growth)
                    - _net(held, now.curves, now.regulatory.liability, growth)
                )
            holdings.append((term, cash / now.market.discount(term)[..., 0]))
            positions.append(
                np.broadcast_arrays(
                    *self._position(regimes[year], now, held, growth, holdings, 0 if constant else year)
                )
            )
            before = now
        return np.stack(positions, axis=-1)

    def _condensed(self, exposure: Exposure, shifts: Shifts) -> Exposure:
        basis = next(iter(self.bases.values()))
        return exposure.condensed(basis.curves, basis.regulatory.liability, basis.knots(shifts))

    def _position(
        self,
        regime: str,
        basis: Basis,
        exposure: Exposure,
        growth: Mapping[str, Floats] | None = None,
        holdings: Holdings = (),
        age: int = 0,
    ) -> Position:
        value = _net(exposure, basis.curves, basis.regulatory.liability, growth, holdings)
        up, down = (
            value - _net(exposure, *shocked, growth, holdings)
            for shocked in (basis.shocked("up"), basis.shocked("down"))
        )
        margin = risk_margin(self._future_requirements[age:], basis.regulatory.basic, regime)
        return Position(value - margin, margin, *capital_requirement(up, down, regime, self.settings))

    @cached_property
    def _future_requirements(self) -> Floats:
        base, liabilities = self.settings.risk_margin_base, self.sheet.exposure.liabilities
        if self.settings.run_off or not base:
            return np.asarray(base * np.array(self.settings.run_off))
        curve = next(iter(self.bases.values())).regulatory.basic
        years = np.arange(np.ceil(liabilities.times.max(initial=1.0)))
        present = liabilities.amounts * curve.discount(liabilities.times)
        left = np.array([present[liabilities.times > year].sum() for year in years]) / curve.discount(years)
        return base * np.maximum(left / left[0], 0.0) if left[0] > 0 else np.array([base])


def _net(
    exposure: Exposure,
    curves: Mapping[str, Curve],
    liability: Curve,
    growth: Mapping[str, Floats] | None,
    holdings: Holdings = (),
) -> Floats:
    market = next(iter(curves.values()))
    return np.asarray(
        exposure.values(curves, liability, growth).own_funds
        + sum(amount * market.discount(left)[..., 0] for left, amount in holdings)
    )
