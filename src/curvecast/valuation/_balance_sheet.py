"""Assets on the market curve, liabilities on the regulatory curve."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats
from curvecast.curves import Curve, Quotes, ShiftedCurve, move_like
from curvecast.errors import InputError
from curvecast.history import History
from curvecast.regulation import Direction, Regime
from curvecast.valuation._cash_flows import CashFlows, cash_flows

_CHUNK_VALUES = 2_000_000  # discount factors held at a time
_WIDEST_SPREAD = 1.0


class Values(NamedTuple):
    assets: Floats
    liabilities: Floats

    @property
    def own_funds(self) -> Floats:
        return self.assets - self.liabilities


@dataclass(frozen=True, eq=False)
class BalanceSheet:
    """A portfolio on one date's curves."""

    portfolio: pd.DataFrame
    as_of: date
    quotes: Quotes
    market: Curve
    regime: Regime

    def values(self) -> Values:
        return self._value_on(self.market, self.regime.curves(self.quotes).liability)

    def revalue(self, tenors: Floats, shifts: Floats) -> Values:
        """Full revaluation under (scenarios, tenors) changes in the continuous zero rates, applied at once.

        Each moves the liquid curve, which is then extrapolated again with today's parameters.
        """
        width = max(len(self._assets[0]), len(self._liabilities[0]), self.quotes.accruals.size)
        parts = []
        for chunk in np.array_split(shifts, -(-len(shifts) * width // _CHUNK_VALUES)):
            moved = ShiftedCurve(self.market, tenors, chunk)
            parts.append(self._value_on(moved, self.regime.curves(self.quotes.moved(self.market, moved)).liability))
        return Values(*np.concatenate(parts, axis=1))

    def under(self, history: History, outcomes: Floats) -> Values:
        """Full revaluation if the history's series moved at once to (scenarios, series) levels."""
        columns = history.columns_of(history.curves[0])
        return self.revalue(history.tenors[columns], outcomes[:, columns] - history.values[-1, columns])

    def yearly_cash_flows(self) -> pd.DataFrame:
        """Undiscounted payments of each side, by the year in which they fall."""
        flows, is_asset = self._flows, self._is_asset[self._flows.position]
        year = np.ceil(flows.times - 1e-9).astype(np.int64)
        sides = {"assets": flows.amounts * is_asset, "liabilities": flows.amounts * ~is_asset}
        return pd.DataFrame({"year": year, **sides}).groupby("year", as_index=False).sum()

    def shocked(self, direction: Direction) -> Values:
        """After the standard formula's shock, which moves assets by the change in the basic risk-free rate."""
        shocked = self.regime.shocked(self.quotes, direction)
        market = move_like(self.market, self.regime.curves(self.quotes).basic, shocked.basic)
        return self._value_on(market, shocked.liability)

    def positions(self) -> pd.DataFrame:
        """Each position's value, its spread over the market curve, and the mean time of its present values."""
        flows, liability = self._spread_flows, self.regime.curves(self.quotes).liability
        times, index = np.unique(flows.times, return_inverse=True)
        present = flows.amounts * np.where(
            self._is_asset[flows.position], self.market.discount(times)[index], liability.discount(times)[index]
        )
        value = self._by_position(present)
        weighted = self._by_position(present * flows.times)
        duration = np.divide(weighted, value, out=np.zeros_like(value), where=value != 0)
        return self.portfolio[["id", "side", "kind", "amount"]].assign(
            value=value, spread=self._spreads, duration=duration
        )

    def _value_on(self, market: Curve, liability: Curve) -> Values:
        sides = ((market, self._assets), (liability, self._liabilities))
        return Values(*(curve.discount(times) @ amounts for curve, (times, amounts) in sides))

    def _by_position(self, values: Floats) -> Floats:
        return np.bincount(self._flows.position, values, len(self.portfolio)).astype(np.float64)

    @cached_property
    def _is_asset(self) -> Flags:
        return np.asarray(self.portfolio["side"] == "asset")

    @cached_property
    def _flows(self) -> CashFlows:
        return cash_flows(self.portfolio, self.as_of)

    @cached_property
    def _spread_flows(self) -> CashFlows:
        """A constant spread is the same as smaller payments."""
        flows = self._flows
        return replace(flows, amounts=flows.amounts * np.exp(-self._spreads[flows.position] * flows.times))

    @cached_property
    def _assets(self) -> tuple[Floats, Floats]:
        return self._spread_flows.where(self._is_asset[self._flows.position]).by_time()

    @cached_property
    def _liabilities(self) -> tuple[Floats, Floats]:
        return self._spread_flows.where(~self._is_asset[self._flows.position]).by_time()

    @cached_property
    def _spreads(self) -> Floats:
        """The continuous spread at which each asset is worth its market value, by Newton's method."""
        flows, target = self._flows, self.portfolio["market_value"].to_numpy()
        given = self._is_asset & ~np.isnan(target)
        times, index = np.unique(flows.times, return_inverse=True)
        present = flows.amounts * self.market.discount(times)[index]
        spreads = np.zeros(len(target))
        with np.errstate(all="ignore"):  # a position without a solution is named below
            for _ in range(50):
                worth = present * np.exp(-spreads[flows.position] * flows.times)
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
                f"the curve, {self._by_position(present)[row]:,.2f}, into its market_value, {target[row]:,.2f}. "
                "Give the market value in the unit of the amount, not as a price."
            )
        return spreads
