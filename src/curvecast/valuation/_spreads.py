"""The spreads that market values and prices imply, and what they do to each payment."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats
from curvecast.errors import InputError
from curvecast.instruments import CashFlowInstrument, Instrument, Payments, is_of_kind, with_all_columns

HELD_SPREAD = "held_spread"  # a portfolio with this column keeps these spreads, whatever its market values

_WIDEST_SPREAD = 1.0
_SOON = 0.1  # years
_FIRST_YIELD = 0.03  # of a perpetual's far coupons, where the search for its spread begins
_MOST_STEPS = 50
_TOLERANCE = 1e-13  # of the market value


def _takes_market_value(kind: type[Instrument]) -> bool:
    """Whether an asset of this kind is brought to its market value by a spread."""
    return issubclass(kind, CashFlowInstrument) and kind.uses_market_value and not kind.amount_is_value


def takes_margin(kind: type[Instrument]) -> bool:
    """Whether that spread is a margin on its floating payments, as a swap's is."""
    return issubclass(kind, CashFlowInstrument) and kind.spread_is == "margin"


def _takes_price(kind: type[Instrument]) -> bool:
    """Whether a clean price can stand for its market value."""
    return _takes_market_value(kind) and not takes_margin(kind)


def is_quoted(portfolio: pd.DataFrame) -> Flags:
    """For each position, whether its spread is fitted to a market value or a price."""
    has_value = portfolio["market_value"].notna() & is_of_kind(portfolio, _takes_market_value)
    has_price = with_all_columns(portfolio)["price"].notna() & is_of_kind(portfolio, _takes_price)
    return np.asarray((portfolio["side"] == "asset") & (has_value | has_price))


class Fit(NamedTuple):
    """For each position, its spread, and whether no credible one gives its market value."""

    spreads: Floats
    has_failed: Flags


@dataclass(frozen=True, eq=False)
class Pricing:
    """Brings a portfolio's payments to its market values. A spread changes what they are worth, not what is paid.

    Arrays have an entry for each payment, unless their docstring says for each position.

    Attributes:
        portfolio: A row for each position.
        payments: Those of all its positions.
        expected: What each pays, floating ones at today's forward rates.
        discount_factors_at: Gives each payment's discount factor without a spread, if it fell at the given time.
    """

    portfolio: pd.DataFrame
    payments: Payments
    expected: Floats
    discount_factors_at: Callable[[Floats], Floats]

    @cached_property
    def values_at_prices(self) -> Floats:
        """For each position, its clean price with the accrued interest; NaN without a price."""
        prices = with_all_columns(self.portfolio)["price"].where(is_of_kind(self.portfolio, _takes_price))
        accrued_interest = self._by_position(self.expected * self.payments.accrued)
        return np.asarray(self.portfolio["amount"] * prices / 100 + accrued_interest)

    @cached_property
    def market_values(self) -> Floats:
        """For each position, its `market_value`, or else its value at its price; NaN without either."""
        given = self.portfolio["market_value"].to_numpy()
        return np.where(np.isnan(given), self.values_at_prices, given)

    @cached_property
    def fit(self) -> Fit:
        """The spreads that are held, or else those that give the market values; 0 for a position without one."""
        if HELD_SPREAD in self.portfolio:
            return Fit(np.asarray(self.portfolio[HELD_SPREAD]), np.zeros(len(self.portfolio), dtype=bool))
        is_fitted = is_quoted(self.portfolio)
        with np.errstate(all="ignore"):  # a position without a solution has failed
            credit_spreads = self._credit_spreads(is_fitted & ~self._takes_margin)
            spreads = np.where(is_fitted & self._takes_margin, self._margins(), credit_spreads)
        return Fit(spreads, has_failed=~(np.abs(spreads) <= _WIDEST_SPREAD))

    @cached_property
    def spreads(self) -> Floats:
        """For each position, the continuous spread over its curve, or a swap's margin. One that fails is an error."""
        if self.fit.has_failed.any():
            raise self._no_spread(int(self.fit.has_failed.argmax()))
        return self.fit.spreads

    def spread_discount(self, times: Floats) -> Floats:
        """The factor that brings each payment, if it is so many years away, to its value at its credit spread.

        For a perpetual's last listed coupon it includes all the later ones.
        """
        credit_spreads = np.where(self._takes_margin, 0.0, self.spreads)
        return np.asarray(np.exp(-credit_spreads[self.payments.position] * times) * self._todays_multiples)

    def margin_amounts(self, elapsed: Floats | float = 0.0) -> Floats:
        """What a swap's margin adds to each floating payment, for what is left of its period after so many years."""
        return self.spreads[self.payments.position] * self._margin_bases(elapsed)

    @cached_property
    def present_values(self) -> Floats:
        """With spreads and margins."""
        at_spreads = self._risk_free_values * self.spread_discount(self.payments.times)
        return at_spreads + self.margin_amounts() * self._discount_factors

    @property
    def mean_times(self) -> Floats:
        """Each payment's time; for one that repeats, the mean time of all its present values."""
        return self._mean_times(self._todays_multiples)

    def _credit_spreads(self, is_fitted: Flags) -> Floats:
        """For each fitted position, its spread, or NaN if none is found; 0 for the others.

        All take Newton's steps together, on the logarithm of the value, which is nearly linear in the spread.
        """
        payments = self.payments
        lowest = self._lowest_spreads
        spreads = np.where(is_fitted & np.isfinite(lowest), lowest + _FIRST_YIELD, 0.0)
        for _ in range(_MOST_STEPS):
            multiples = self._multiples(spreads)
            at_spread = self._risk_free_values * np.exp(-spreads[payments.position] * payments.times) * multiples
            values = self._by_position(at_spread)
            is_close = np.abs(values - self.market_values) <= _TOLERANCE * np.abs(self.market_values)
            is_searching = is_fitted & ~is_close & np.isfinite(spreads)
            if not is_searching.any():
                break
            time_weighted = self._by_position(at_spread * self._mean_times(multiples))
            stepped = spreads + np.log(values / self.market_values) * values / time_weighted
            halfway_to_lowest = (spreads + lowest) / 2
            spreads[is_searching] = np.maximum(stepped, halfway_to_lowest)[is_searching]
        return np.where(is_fitted & ~is_close, np.nan, spreads)

    def _margins(self) -> Floats:
        """For each swap, the margin that makes up the difference between its market value and that on the curves."""
        difference = self.market_values - self._by_position(self._risk_free_values)
        annuities = self._by_position(self._margin_bases(0.0) * self._discount_factors)
        is_close = np.abs(difference) <= _TOLERANCE * np.abs(self.portfolio["amount"].to_numpy())
        return np.where(is_close, 0.0, difference / annuities)

    def _margin_bases(self, elapsed: Floats | float) -> Floats:
        """A swap's floating notionals times the years left of their periods; 0 for all other payments."""
        payments = self.payments
        bears_margin = payments.is_floating & self._takes_margin[payments.position]
        years_left = payments.times - np.maximum(payments.starts, elapsed)
        return np.where(bears_margin, payments.amounts * years_left, 0.0)

    @cached_property
    def _lowest_spreads(self) -> Floats:
        """For each position, the spread at which it would be worth infinitely much: for most, minus infinity.

        A perpetual's is minus the forward rate after its last listed coupon.
        """
        payments = self.payments
        lowest = np.full(len(self.portfolio), -np.inf)
        repeats = payments.repeats > 0
        if repeats.any():
            decay = self.discount_factors_at(payments.times + payments.repeats) / self._discount_factors
            lowest[payments.position[repeats]] = np.log(decay[repeats]) / payments.repeats[repeats]
        return lowest

    def _multiples(self, spreads: Floats) -> Floats:
        """How many times its own value each payment stands for: 1, or a geometric series for one that repeats."""
        payments = self.payments
        repeats = payments.repeats > 0
        yields = (spreads - self._lowest_spreads)[payments.position[repeats]]
        multiples = np.ones(len(repeats))
        multiples[repeats] = -1 / np.expm1(-yields * payments.repeats[repeats])
        return multiples

    @cached_property
    def _todays_multiples(self) -> Floats:
        is_infinite = self.spreads <= self._lowest_spreads
        if is_infinite.any():
            raise InputError(
                f"portfolio, position {self.portfolio['id'].iloc[int(is_infinite.argmax())]}: this perpetual has no "
                "finite value, as the curve's last forward rate plus its spread is not above 0. Give its market_value "
                "on this date, or a call_date."
            )
        return self._multiples(self.spreads)

    def _mean_times(self, multiples: Floats) -> Floats:
        return self.payments.times + self.payments.repeats * (multiples - 1)

    @cached_property
    def _discount_factors(self) -> Floats:
        return self.discount_factors_at(self.payments.times)

    @cached_property
    def _risk_free_values(self) -> Floats:
        return self.expected * self._discount_factors

    @cached_property
    def _takes_margin(self) -> Flags:
        return is_of_kind(self.portfolio, takes_margin)

    def _by_position(self, values: Floats) -> Floats:
        return np.bincount(self.payments.position, values, len(self.portfolio)).astype(np.float64)

    def _no_spread(self, row: int) -> InputError:
        position = with_all_columns(self.portfolio).iloc[row]
        is_own = self.payments.position == row
        is_from_price = np.isnan(position["market_value"])
        column = "price" if is_from_price else "market_value"
        if self.payments.times[is_own].max() < _SOON:
            remedy = f"It is due too soon for a spread: leave its {column} empty."
        elif is_from_price:
            remedy = "Give the price per 100 of the amount."
        else:
            remedy = "Give the market value in the unit of the amount, not as a price."
        if pd.notna(position["call_date"]):
            remedy += " If it will not be called, leave its call_date empty."
        target = "value at its price" if is_from_price else "market_value"
        return InputError(
            f"portfolio, position {position['id']}: no credible spread turns its value on the curve, "
            f"{self._risk_free_values[is_own].sum():,.2f}, into its {target}, {self.market_values[row]:,.2f}. {remedy}"
        )
