"""Every payment of a portfolio, with what today's market says about it."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats
from curvecast.errors import InputError
from curvecast.instruments import CashFlowInstrument, Instrument, Payments, PayoffInstrument, instruments_in, is_of_kind
from curvecast.market import MarketState
from curvecast.valuation._calendar_years import DueDates
from curvecast.valuation._ladders import index_growth
from curvecast.valuation._spreads import Pricing


@dataclass(frozen=True, eq=False)
class Ledger:
    """A portfolio's positions by kind, and their payments one by one.

    Arrays have an entry for each payment, unless their docstring says for each position.
    """

    portfolio: pd.DataFrame
    as_of: date
    market: MarketState

    @cached_property
    def instruments(self) -> list[Instrument]:
        """The positions, grouped by kind."""
        return instruments_in(self.portfolio, self.as_of, self.market)

    @cached_property
    def payoff_instruments(self) -> list[PayoffInstrument]:
        """The kinds that are valued by a function, and not by their payments."""
        instruments = [instrument for instrument in self.instruments if isinstance(instrument, PayoffInstrument)]
        for instrument in instruments:
            if instrument.has_maturity and not self.market.has_rates:
                raise _needs_curve(instrument.positions["id"].iloc[0])
        return instruments

    @cached_property
    def payments(self) -> Payments:
        """Those of all the kinds that are valued by their payments."""
        parts = [instrument.payments() for instrument in self.instruments if isinstance(instrument, CashFlowInstrument)]
        payments = Payments.join(parts)
        if payments.times.any() and not self.market.has_rates:
            raise _needs_curve(self.portfolio["id"].iloc[payments.position[payments.times.argmax()]])
        return payments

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
        by_position = np.where(floats, self.market.discount, self._named_curves)
        return np.asarray(by_position[self.payments.position])

    @cached_property
    def expected(self) -> Floats:
        """What is paid: floating payments at their fixing, or else at today's forward rates."""
        payments = self.payments
        amounts = payments.amounts.copy()
        for name, curve in self.market.curves.items():
            rows = payments.is_floating & (self.projected_on == name)
            amounts[rows] *= index_growth(curve, payments.starts[rows], payments.times[rows])
        return np.where(np.isnan(payments.fixings), amounts, payments.amounts * payments.fixings)

    def discount_factors_at(self, due: Floats) -> Floats:
        """Without a spread, for these times: of assets on their market curve, of liabilities on the regulatory one."""
        times, rung = np.unique(due, return_inverse=True)
        discount_factors = self.market.regulatory.liability.discount(times)[rung]
        for name, curve in self.market.curves.items():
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
    def _named_curves(self) -> np.ndarray:
        """For each position, the market curve that it names, or else the discount curve."""
        names_curve = self._is_asset_position & is_of_kind(self.portfolio, lambda kind: not kind.follows_price)
        given = self.portfolio["curve"].where(names_curve, "")
        names = np.array(given.replace("", self.market.discount), dtype=object)
        is_unknown = ~np.isin(names, list(self.market.curves))
        if is_unknown.any():
            row = int(is_unknown.argmax())
            raise InputError(
                f"portfolio, position {self.portfolio['id'].iloc[row]}: there is no curve '{names[row]}'. "
                f"Choose from {', '.join(self.market.curves)}."
            )
        return names


def _needs_curve(position: str) -> InputError:
    return InputError(
        f"portfolio, position {position}: it needs a curve, and the files hold only prices. Add rate files."
    )
