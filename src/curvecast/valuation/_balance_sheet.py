"""Assets on the market curves, liabilities on the regulatory curve."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats
from curvecast.curves import DAYS_A_YEAR, Curve, LogLinearCurve
from curvecast.errors import InputError
from curvecast.history import History
from curvecast.regulation import Direction
from curvecast.valuation._basis import Basis, Shifts
from curvecast.valuation._cash_flows import (
    FLOATING_KINDS,
    MOMENT,
    CashFlows,
    calendar_years,
    cash_flows,
    index_growth,
    time_elapsed,
)
from curvecast.valuation._exposure import Exposure, FloatingLadder, Ladder, Values
from curvecast.valuation._risk_margin import RiskMargin

_CHUNK_VALUES = 1_000_000  # discount factors held at a time
_WIDEST_SPREAD = 1.0
_SOON = 0.1  # years
_CASH = LogLinearCurve(np.ones(1), np.zeros(1))  # without a curve, only what is due today has a value


@dataclass(frozen=True, eq=False)
class BalanceSheet:
    """A portfolio on one date's curves. Shares and cash alone need no `basis`."""

    portfolio: pd.DataFrame
    as_of: date
    basis: Basis | None
    margin: RiskMargin | None = None

    def values(self) -> Values:
        """Today's assets, best estimate, risk margin and own funds."""
        if self.basis is None:
            return self.exposure.values(self._curves, _CASH)
        return self._values_on(self.basis, self.exposure, {})

    def shocked(self, direction: Direction) -> Values:
        """After the standard formula's interest-rate shock, which leaves the risk margin alone (article 83)."""
        today = self.values()
        if self.basis is None:
            return today
        return self.exposure.values(*self.basis.shocked(direction)).with_margin(today.risk_margin)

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
        size = max(_CHUNK_VALUES // max(exposure.size, self.basis.quotes.accruals.size), 1)
        assets, liabilities, risk_margin = np.empty((3, count))
        for start in range(0, count, size):
            rows = slice(start, start + size)
            moved = self.basis.moved({name: (tenors, changes[rows]) for name, (tenors, changes) in shifts.items()})
            values = self._values_on(moved, exposure, {name: ratio[rows] for name, ratio in growth.items()})
            assets[rows] = values.assets
            liabilities[rows] = values.liabilities
            risk_margin[rows] = values.risk_margin
        return Values(assets, liabilities).with_margin(risk_margin)

    def _values_on(self, basis: Basis, exposure: Exposure, growth: Mapping[str, Floats]) -> Values:
        values = exposure.values(basis.curves, basis.regulatory.liability, growth)
        if self.margin is None:
            return values
        return values.with_margin(self.margin.value(basis.regulatory.basic, exposure.benefits))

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
        is_asset = self._is_asset[self.flows.position]
        year = np.ceil(self._calendar_years - MOMENT).astype(np.int64)
        sides = {"assets": self._expected * is_asset, "liabilities": self._expected * ~is_asset}
        return pd.DataFrame({"year": year, **sides}).groupby("year", as_index=False).sum()

    def cash_by(self, day: date) -> float:
        """What dated positions receive, less what they pay, before a valuation on a later day. Without interest.

        A position that matures on that very day still stands in its valuation, so its last payment is left out.
        """
        elapsed = (day - self.as_of).days / DAYS_A_YEAR
        position = self.flows.position
        matures_then = (self.portfolio["maturity_date"] == pd.Timestamp(day)).to_numpy()[position]
        is_paid = self.flows.dated & (self.flows.times <= elapsed + np.where(matures_then, -MOMENT, MOMENT))
        received = np.where(self._is_asset[position], self._expected, -self._expected)
        return float(received[is_paid].sum())

    @cached_property
    def exposure(self) -> Exposure:
        return self.exposure_between(0.0)

    def exposure_between(self, years: float, until: float = np.inf, spreads: bool = True) -> Exposure:
        """The payments after so many calendar years and up to `until`, with times counted from the former.

        A floating period that is running today is fixed. One that begins by then is left to that day's curve.
        """
        return self._exposure(self._falls_between(years, until), years, spreads)

    def exposure_renewed(self) -> Exposure:
        """Today's positions as if they were bought anew, so that no floating period is fixed yet."""
        return self._exposure(self._falls_between(0.0, np.inf), 0.0, spreads=True, keep_fixings=False)

    def due_in(self, year: int, renewed: bool = False) -> list[tuple[Exposure, float]]:
        """A year's payments, seen from its start and without spreads, each with the time of the year's end.

        Dated payments and the others come apart, since a calendar year is not exactly 1 on the curve's time axis.
        """
        start = year - 1.0
        year_lengths = time_elapsed(self.flows, self.as_of, year) - time_elapsed(self.flows, self.as_of, start)
        falls_due = self._falls_between(start, year)
        due = []
        for rows in (falls_due & self.flows.dated, falls_due & ~self.flows.dated):
            if rows.any():
                payments = self._exposure(rows, start, spreads=False, keep_fixings=not renewed)
                due.append((replace(payments, equities={}), float(year_lengths[rows][0])))
        return due

    def _falls_between(self, years: float, until: float) -> Flags:
        is_outstanding = (self._calendar_years > years + MOMENT) | (years == 0)
        return np.asarray(is_outstanding & (self._calendar_years <= until + MOMENT))

    def _exposure(self, chosen: Flags, years: float, spreads: bool, keep_fixings: bool = True) -> Exposure:
        """The chosen payments, as seen so many calendar years from today."""
        flows = self.flows
        elapsed = time_elapsed(flows, self.as_of, years)
        times = flows.times - elapsed
        is_fixed = ~(flows.starts > MOMENT) if keep_fixings else np.isnan(flows.starts)
        amounts = np.where(is_fixed, self._expected, flows.amounts)
        if spreads:
            amounts *= np.exp(-self.spreads[flows.position] * times)
        is_asset = self._is_asset[flows.position] & chosen
        is_liability = ~self._is_asset[flows.position] & chosen
        is_benefit = is_liability & (amounts > 0)
        fixed, floating = dict[str, Ladder](), dict[str, FloatingLadder]()
        for name in self._curves:
            if (rows := is_asset & is_fixed & (self._discounted_on == name)).any():
                fixed[name] = Ladder.of(times[rows], amounts[rows])
            if (rows := is_asset & ~is_fixed & (self._curve_names[flows.position] == name)).any():
                floating[name] = FloatingLadder.of((flows.starts - elapsed)[rows], times[rows], amounts[rows])
        shares = self.portfolio[self.portfolio["kind"] == "equity"]
        return Exposure(
            assets=fixed,
            floating=floating,
            liabilities=Ladder.of(times[is_liability], amounts[is_liability]),
            equities=shares["amount"].groupby(price_names(shares)).sum().to_dict(),
            benefits=Ladder.of(self._calendar_years[is_benefit] - years, amounts[is_benefit]),
        )

    @cached_property
    def _calendar_years(self) -> Floats:
        return calendar_years(self.flows, self.as_of)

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
            remedy = "Give the market value in the unit of the amount, not as a price."
            if flows.times[flows.position == row].max() < _SOON:
                remedy = "It is due too soon for a spread: leave its market_value empty."
            raise InputError(
                f"portfolio, position {self.portfolio['id'].iloc[row]}: no credible spread turns its value on "
                f"the curve, {self._by_position(self._present)[row]:,.2f}, into its market_value, {target[row]:,.2f}. "
                + remedy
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
