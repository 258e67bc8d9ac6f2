"""Assets on the market curves, liabilities on the regulatory curve."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats
from curvecast.curves import Curve, LogLinearCurve
from curvecast.errors import InputError
from curvecast.history import History
from curvecast.regulation import Direction
from curvecast.valuation._basis import Basis, Shifts
from curvecast.valuation._cash_flows import FLOATING_KINDS, CashFlows, cash_flows, index_growth
from curvecast.valuation._exposure import Exposure, FloatingLadder, Ladder, Values

_CHUNK_VALUES = 1_000_000  # discount factors held at a time
_WIDEST_SPREAD = 1.0
_CASH = LogLinearCurve(np.ones(1), np.zeros(1))  # without a curve, only what is due today has a value


@dataclass(frozen=True, eq=False)
class BalanceSheet:
    """A portfolio on one date's curves. Shares and cash alone need no `basis`."""

    portfolio: pd.DataFrame
    as_of: date
    basis: Basis | None

    def values(self) -> Values:
        return self.exposure.values(self._curves, self._liability_curve)

    def shocked(self, direction: Direction) -> Values:
        """After the standard formula's interest-rate shock."""
        return self.exposure.values(*self.basis.shocked(direction)) if self.basis else self.values()

    def revalue(self, tenors: Floats, shifts: Floats) -> Values:
        """Full revaluation under (scenarios, tenors) changes in every curve's continuous zero rates, at once."""
        return self._revalue({"": (tenors, shifts)}, {}, len(shifts))

    def under(self, history: History, outcomes: Floats) -> Values:
        """Full revaluation if the history's series moved at once to (scenarios, series) levels."""
        return self._revalue(*moves(history, outcomes), len(outcomes))

    def _revalue(self, shifts: Shifts, growth: Mapping[str, Floats], count: int) -> Values:
        if self.basis is None:
            return Values(*(np.broadcast_to(side, count) for side in self.exposure.values(self._curves, _CASH, growth)))
        exposure = self.exposure.condensed(self._curves, self._liability_curve, self.basis.knots(shifts))
        size, parts = max(_CHUNK_VALUES // max(exposure.size, self.basis.quotes.accruals.size), 1), []
        for start in range(0, count, size):
            rows = slice(start, start + size)
            moved = self.basis.moved({name: (tenors, changes[rows]) for name, (tenors, changes) in shifts.items()})
            parts.append(
                exposure.values(
                    moved.curves, moved.regulatory.liability, {name: ratio[rows] for name, ratio in growth.items()}
                )
            )
        return Values(*np.concatenate(parts, axis=1))

    def positions(self) -> pd.DataFrame:
        """Each position's value, its spread over the market curve, and the mean time of its present values."""
        present = self._present * np.exp(-self.spreads[self.flows.position] * self.flows.times)
        value, weighted = self._by_position(present), self._by_position(present * self.flows.times)
        has_term = (value != 0) & (self.portfolio["kind"] != "swap").to_numpy()
        duration = np.divide(weighted, value, out=np.full(len(value), np.nan), where=has_term)
        value = np.where(self.portfolio["kind"] == "equity", self.portfolio["amount"], value)
        return self.portfolio[["id", "side", "kind", "amount"]].assign(
            value=value, spread=self.spreads, duration=duration
        )

    def at_fixed_spreads(self) -> pd.DataFrame:
        """The portfolio for other dates and curves: it keeps its spreads, and not its market values."""
        return self.portfolio.assign(held_spread=self.spreads)

    def yearly_cash_flows(self) -> pd.DataFrame:
        """Undiscounted payments of each side, by the year in which they fall; floating ones at today's forwards."""
        is_asset, year = self._is_asset[self.flows.position], np.ceil(self.flows.times - 1e-9).astype(np.int64)
        sides = {"assets": self._expected * is_asset, "liabilities": self._expected * ~is_asset}
        return pd.DataFrame({"year": year, **sides}).groupby("year", as_index=False).sum()

    @cached_property
    def exposure(self) -> Exposure:
        return self.exposure_between(0.0)

    def exposure_between(self, years: float, until: float = np.inf, spreads: bool = True) -> Exposure:
        """The payments after so many years and up to `until`, with times counted from the former."""
        flows, names = self.flows, self._curve_names[self.flows.position]
        # A period that has begun is fixed, and no scenario changes it.
        fixed = ~(flows.starts > 1e-9)
        amounts = np.where(fixed, self._expected, flows.amounts) * np.exp(
            -self.spreads[flows.position] * (flows.times - years) * spreads
        )
        left = ((flows.times > years + 1e-9) | (years == 0)) & (flows.times <= until + 1e-9)
        on, asset, times = self._discounted_on, self._is_asset[flows.position] & left, flows.times - years
        owed, held = ~self._is_asset[flows.position] & left, self.portfolio[self.portfolio["kind"] == "equity"]
        return Exposure(
            {
                name: Ladder.of(times[rows], amounts[rows])
                for name in self._curves
                if (rows := asset & fixed & (on == name)).any()
            },
            {
                name: FloatingLadder.of(flows.starts[rows] - years, times[rows], amounts[rows])
                for name in self._curves
                if (rows := asset & ~fixed & (names == name)).any()
            },
            Ladder.of(times[owed], amounts[owed]),
            held["amount"].groupby(price_names(held)).sum().to_dict(),
        )

    @cached_property
    def flows(self) -> CashFlows:
        flows = cash_flows(
            self.portfolio.assign(curve=self._curve_names), self.as_of, self.basis.indices if self.basis else {}
        )
        if self.basis is None and flows.times.any():
            name = self.portfolio["id"].iloc[flows.position[flows.times.argmax()]]
            raise InputError(
                f"portfolio, position {name}: it needs a curve, and the files hold only prices. Add rate files."
            )
        return flows

    @property
    def _curves(self) -> Mapping[str, Curve]:
        return self.basis.curves if self.basis else {"": _CASH}

    @property
    def _liability_curve(self) -> Curve:
        return self.basis.regulatory.liability if self.basis else _CASH

    @cached_property
    def _is_asset(self) -> Flags:
        return np.asarray(self.portfolio["side"] == "asset")

    @cached_property
    def _curve_names(self) -> np.ndarray:
        """The curve that projects a floating position, and that discounts any other asset."""
        given = self.portfolio["curve"].where(self._is_asset & (self.portfolio["kind"] != "equity"), "")
        names = np.array(given.replace("", next(iter(self._curves))), dtype=object)
        if (unknown := ~np.isin(names, list(self._curves))).any():
            row = int(unknown.argmax())
            raise InputError(
                f"portfolio, position {self.portfolio['id'].iloc[row]}: there is no curve '{names[row]}'. "
                f"Choose from {', '.join(self._curves)}."
            )
        return names

    @cached_property
    def _discounted_on(self) -> np.ndarray:
        floats = self.portfolio["kind"].isin(FLOATING_KINDS)
        return np.asarray(np.where(floats, next(iter(self._curves)), self._curve_names)[self.flows.position])

    @cached_property
    def _expected(self) -> Floats:
        flows, amounts = self.flows, self.flows.amounts.copy()
        for name, curve in self._curves.items():
            rows = ~np.isnan(flows.starts) & (self._curve_names[flows.position] == name)
            amounts[rows] *= index_growth(curve, flows.starts[rows], flows.times[rows])
        return amounts

    @cached_property
    def _present(self) -> Floats:
        """Each payment's value without a spread."""
        times, index = np.unique(self.flows.times, return_inverse=True)
        discount = self._liability_curve.discount(times)[index]
        for name, curve in self._curves.items():
            rows = self._is_asset[self.flows.position] & (self._discounted_on == name)
            discount[rows] = curve.discount(times)[index[rows]]
        return self._expected * discount

    def _by_position(self, values: Floats) -> Floats:
        return np.bincount(self.flows.position, values, len(self.portfolio)).astype(np.float64)

    @cached_property
    def spreads(self) -> Floats:
        """The continuous spread at which each asset is worth its market value, by Newton's method."""
        if "held_spread" in self.portfolio:
            return np.asarray(self.portfolio["held_spread"])
        flows, target = self.flows, self.portfolio["market_value"].to_numpy()
        given = self._is_asset & ~np.isnan(target) & ~self.portfolio["kind"].isin(("swap", "equity")).to_numpy()
        spreads = np.zeros(len(target))
        with np.errstate(all="ignore"):  # a position without a solution is named below
            for _ in range(50):
                worth = self._present * np.exp(-spreads[flows.position] * flows.times)
                value = self._by_position(worth)
                unsolved = given & ~(np.abs(value - target) <= 1e-13 * np.abs(target))
                if not unsolved.any():
                    break
                step = np.log(value / target) * value / self._by_position(worth * flows.times)
                spreads[unsolved] += step[unsolved]
        if (bad := unsolved | (np.abs(spreads) > _WIDEST_SPREAD)).any():
            row = int(bad.argmax())
            raise InputError(
                f"portfolio, position {self.portfolio['id'].iloc[row]}: no credible spread turns its value on "
                f"the curve, {self._by_position(self._present)[row]:,.2f}, into its market_value, {target[row]:,.2f}. "
                "Give the market value in the unit of the amount, not as a price."
            )
        return spreads


def price_names(equities: pd.DataFrame) -> pd.Series:
    """The price series of each holding: its `curve`, or else its `id`."""
    return equities["curve"].where(equities["curve"] != "", equities["id"])


def moves(history: History, outcomes: Floats) -> tuple[Shifts, dict[str, Floats]]:
    """(scenarios, series) levels as each curve's changes, and each price's ratio to today's."""
    today = history.values[-1]
    columns = {curve: history.columns_of(curve) for curve in history.curves}
    shifts = {curve: (history.tenors[own], outcomes[:, own] - today[own]) for curve, own in columns.items()}
    return shifts, {history.names[i]: outcomes[:, i] / today[i] for i in np.flatnonzero(history.is_price)}
