"""Every payment of a portfolio, with what today's market says about it."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats, Ints
from curvecast.errors import InputError
from curvecast.instruments import (
    FOLLOWS,
    CashFlowInstrument,
    Instrument,
    Payments,
    PayoffInstrument,
    instruments_in,
    is_of_kind,
    takes_spread,
    with_all_columns,
)
from curvecast.market import MarketState
from curvecast.valuation._calendar_years import DueDates
from curvecast.valuation._ladders import index_growth
from curvecast.valuation._spread_groups import SpreadGroup, spread_groups
from curvecast.valuation._spreads import Pricing


@dataclass(frozen=True, eq=False)
class Ledger:
    """A portfolio's positions by kind, and their payments one by one.

    Arrays have an entry for each payment, unless their docstring says for each position. Amounts are in each
    position's own currency.
    """

    portfolio: pd.DataFrame
    as_of: date
    market: MarketState

    @cached_property
    def markets(self) -> dict[str, MarketState]:
        """The market of each currency that the portfolio holds, by its code. The home currency is always there."""
        held = set(self.currencies)
        return {self.market.currency: self.market} | {
            code: market for code, market in self.market.foreign.items() if code in held
        }

    @cached_property
    def currencies(self) -> np.ndarray:
        """For each position, the code of its currency."""
        home = self.market.currency
        named = with_all_columns(self.portfolio)["currency"]
        is_foreign = named.isin(list(self.market.foreign))
        at_home = named[~is_foreign & (named != "")]
        # A market that does not know its currency takes it from the portfolio, which must then have but one.
        strays = at_home[at_home != (home or next(iter(at_home), ""))]
        if len(strays):
            raise InputError(f"portfolio: it holds {strays.iloc[0]}, and the market has no such currency. Add it.")
        return np.array(named.where(is_foreign, home), dtype=object)

    @cached_property
    def exchange_rates(self) -> Floats:
        """For each position, today's price of one unit of its currency."""
        rates = np.ones(len(self.portfolio))
        for code in self.market.foreign:
            rates[self.currencies == code] = self.market.exchange_rate(code)
        return rates

    @cached_property
    def instruments(self) -> list[Instrument]:
        """The positions, grouped by currency and kind."""
        numbered = self.portfolio.reset_index(drop=True)
        return [
            instrument
            for code, market in self.markets.items()
            for instrument in instruments_in(numbered[self.currencies == code], self.as_of, market)
        ]

    @cached_property
    def payoff_instruments(self) -> list[PayoffInstrument]:
        """The kinds that are valued by a function, and not by their payments."""
        instruments = [instrument for instrument in self.instruments if isinstance(instrument, PayoffInstrument)]
        for instrument in instruments:
            if instrument.has_maturity and not instrument.today.has_rates:
                raise self._needs_curve(instrument.positions.index[0])
        return instruments

    @cached_property
    def payments(self) -> Payments:
        """Those of all the kinds that are valued by their payments."""
        parts = []
        for instrument in self.instruments:
            if isinstance(instrument, CashFlowInstrument):
                payments = instrument.payments()
                if payments.times.any() and not instrument.today.has_rates:
                    raise self._needs_curve(payments.position[payments.times.argmax()])
                is_owed_floating = payments.is_floating & ~self._is_asset_position[payments.position]
                if is_owed_floating.any():
                    raise InputError(
                        f"{self._place(payments.position[is_owed_floating.argmax()])}: floating payments are valued "
                        "on the market's curves, and not as a liability. Make it an asset, with a negative amount."
                    )
                parts.append(payments)
        return Payments.join(parts)

    def is_in(self, currency: str) -> Flags:
        """Whether the payment is in this currency."""
        return np.asarray((self.currencies == currency)[self.payments.position])

    @cached_property
    def by_spread_series(self) -> dict[str, Flags]:
        """By the name of each spread series that a position follows, whether the payment moves with it."""
        if FOLLOWS not in self.portfolio:
            return {}
        followed = self.portfolio[FOLLOWS].where(takes_spread(self.portfolio), "").to_numpy()
        return {name: (followed == name)[self.payments.position] for name in pd.unique(followed) if name}

    @cached_property
    def spread_groups(self) -> tuple[Ints, list[SpreadGroup]]:
        """For each position the number of its group, and the groups whose credit spreads move as one."""
        return spread_groups(self.portfolio)

    def widening(self, market: MarketState) -> tuple[Ints, Floats]:
        """For each position the number of its group, and (..., groups) changes in their continuous credit spreads."""
        numbers, groups = self.spread_groups
        changes = [group.widening(market) for group in groups]
        filled = [np.array(0.0) if change is None else change for change in changes]
        return numbers, np.stack(np.broadcast_arrays(*filled), axis=-1)

    @cached_property
    def due_dates(self) -> DueDates:
        """When the payments fall."""
        return DueDates(self.as_of, self.payments.times, self.payments.dated)

    @cached_property
    def is_asset(self) -> Flags:
        """Whether the firm receives the payment. A premium is a negative payment of a liability."""
        return np.asarray(self._is_asset_position[self.payments.position])

    @cached_property
    def projected_on(self) -> np.ndarray:
        """The name of the curve whose index a floating payment pays."""
        return np.asarray(self._named_curves[self.payments.position])

    @cached_property
    def discounted_on(self) -> np.ndarray:
        """The name of the curve that discounts an asset's payment."""
        floats = is_of_kind(self.portfolio, lambda kind: issubclass(kind, CashFlowInstrument) and kind.floats)
        by_position = np.where(floats, self._discount_curves, self._named_curves)
        return np.asarray(by_position[self.payments.position])

    @cached_property
    def expected(self) -> Floats:
        """What is paid: floating payments at their fixing, or else at today's forward rates."""
        payments = self.payments
        amounts = payments.amounts.copy()
        for name, curve in self.market.all_curves.items():
            rows = payments.is_floating & (self.projected_on == name)
            amounts[rows] *= index_growth(curve, payments.starts[rows], payments.times[rows])
        return np.where(np.isnan(payments.fixings), amounts, payments.amounts * payments.fixings)

    def discount_factors_at(self, due: Floats) -> Floats:
        """Without a spread, for these times: of assets on their market curve, of liabilities on the regulatory one."""
        times, rung = np.unique(due, return_inverse=True)
        discount_factors = np.empty(len(rung))
        for code, market in self.markets.items():
            rows = self.is_in(code)
            discount_factors[rows] = market.regulatory.liability.discount(times)[rung[rows]]
        for name, curve in self.market.all_curves.items():
            rows = self.is_asset & (self.discounted_on == name)
            discount_factors[rows] = curve.discount(times)[rung[rows]]
        return discount_factors

    @cached_property
    def pricing(self) -> Pricing:
        """The spreads that bring the payments to their positions' market values."""
        return Pricing(self.portfolio, self.payments, self.expected, self.discount_factors_at)

    @property
    def spreads(self) -> Floats:
        """For each position, the continuous spread over its curve, or a swap's margin; 0 without a market value."""
        return self.pricing.spreads

    def spread_discount(self, times: Floats) -> Floats:
        """The factor by which its position's spread reduces each payment, if it is so many years away."""
        return self.pricing.spread_discount(times)

    def by_position(self, values: Floats) -> Floats:
        """For each position, the sum of its payments' values."""
        return np.bincount(self.payments.position, values, len(self.portfolio)).astype(np.float64)

    @cached_property
    def _is_asset_position(self) -> Flags:
        return np.asarray(self.portfolio["side"] == "asset")

    @cached_property
    def _discount_curves(self) -> np.ndarray:
        """For each position, the name of its currency's discount curve."""
        by_currency = {code: market.discount for code, market in self.markets.items()}
        return np.array(pd.Series(self.currencies).map(by_currency), dtype=object)

    @cached_property
    def _named_curves(self) -> np.ndarray:
        """For each position, the market curve that it names, or else its currency's discount curve."""
        names_curve = self._is_asset_position & is_of_kind(self.portfolio, lambda kind: not kind.follows_price)
        given = np.array(self.portfolio["curve"].where(names_curve, ""), dtype=object)
        names = np.where(given == "", self._discount_curves, given)
        for code, market in self.markets.items():
            is_unknown = (self.currencies == code) & ~np.isin(names, list(market.curves))
            if is_unknown.any():
                row = int(is_unknown.argmax())
                raise self._unknown_curve(row, names[row], market)
        return names

    def _unknown_curve(self, row: int, name: str, market: MarketState) -> InputError:
        if name in self.market.all_curves:
            cause = f"it is in {market.currency}, and its curve '{name}' in {self.market.currency_of(name)}. "
            return InputError(f"{self._place(row)}: {cause}Give its `currency`, or another curve.")
        return InputError(f"{self._place(row)}: there is no curve '{name}'. Choose from {', '.join(market.curves)}.")

    def _needs_curve(self, row: int) -> InputError:
        currency = self.currencies[row]
        if currency in self.market.foreign:
            return InputError(
                f"{self._place(row)}: it needs a curve in {currency}. Name one in currencies.{currency}.curve."
            )
        return InputError(f"{self._place(row)}: it needs a curve, and the files hold only prices. Add rate files.")

    def _place(self, row: int) -> str:
        return f"portfolio, position {self.portfolio['id'].iloc[row]}"
