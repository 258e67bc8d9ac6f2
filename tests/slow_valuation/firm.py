"""A firm as a list of positions, each valued on its own, in a world of curves, prices and spreads."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.optimize import brentq

from slow_valuation.book import Book, Holding, open_book, years_until
from slow_valuation.factors import step_of
from slow_valuation.rules import annual_rates, curve_of, regulatory_curves, shocked_curves

HOME = ""
AT_A_PRICE = ("equity", "fund", "property")


@dataclass(frozen=True)
class World:
    """One day's markets. Prices and spreads are given as their moves since the valuation date."""

    markets: dict  # by currency
    rules: dict  # by currency
    exchange: dict  # by currency, the price of one unit
    index_over_mean: float  # of shares, which gives the symmetric adjustment
    growth: dict = field(default_factory=dict)  # by a price series' name or by kind; both count
    widening: dict = field(default_factory=dict)  # by a spread series' name
    stressed_spreads: dict = field(default_factory=dict)  # by class, by step, or for the "rest"

    @property
    def regime(self):
        return self.rules[HOME].regime

    def under(self, regime):
        return replace(self, rules={code: replace(rules, regime=regime) for code, rules in self.rules.items()})

    def price_growth(self, holding):
        kind = "property" if holding.kind == "property" else "equity"
        return self.growth.get(holding.curve, 1.0) * self.growth.get(kind, 1.0)

    def spread_change(self, holding):
        """A stress leaves the governments of the EEA alone, unless it names them."""
        keys = [holding.holding_class]
        if holding.holding_class != "eea-government":
            keys += [step_of(holding.rating), "rest"]
        stressed = next((self.stressed_spreads[key] for key in keys if key in self.stressed_spreads), 0.0)
        return self.widening.get(holding.curve, 0.0) + stressed

    def curve(self, currency, side, direction=None):
        """What discounts one side; with a `direction`, after the standard formula's shock."""
        market = self.markets[currency]
        basic, adjusted = regulatory_curves(market, self.rules[currency])
        if not direction:
            return market.discount if side == "asset" else adjusted
        shocked_basic, shocked_adjusted = shocked_curves(market, self.rules[currency], direction)

        def market_rates(times):
            change = annual_rates(shocked_basic, times) - annual_rates(basic, times)
            return annual_rates(market.discount, times) + change

        return curve_of(market_rates) if side == "asset" else shocked_adjusted


@dataclass(frozen=True)
class Position:
    """So many `units` of a holding. `book` has what one unit is still to pay."""

    holding: Holding
    book: Book
    units: float = 1.0
    duration_scale: float = 1.0  # the portfolio's duration over the one worked out here, on the valuation date
    has_name: bool = True  # what the plan buys is spread over many issuers

    @property
    def is_lent(self):
        """Bonds, floaters and term deposits. Cash at bank and swaps are in the counterparty module."""
        holding = self.holding
        return holding.side == "asset" and holding.kind in ("bond", "frn", "cashflow") and bool(holding.maturity)

    @property
    def sign(self):
        return 1 if self.holding.side == "asset" else -1

    def widened(self, world):
        change = world.spread_change(self.holding) if self.is_lent else 0.0
        payments = tuple(replace(payment, spread=payment.spread + change) for payment in self.book.payments)
        return replace(self.book, payments=payments)

    def value(self, world, direction=None):
        """In the home currency."""
        holding = self.holding
        if holding.kind in AT_A_PRICE:
            local = holding.amount * world.price_growth(holding)
        elif holding.kind == "other":
            local = holding.amount
        else:
            local = self.widened(world).worth(holding.side, world.curve(holding.currency, holding.side, direction))
        return self.units * local * world.exchange[holding.currency]

    def duration(self, world):
        """The modified duration at its own annual yield, with floating interest at the forward rates."""
        book = self.widened(world)
        curve = world.curve(self.holding.currency, "asset")
        times = np.array([years_until(payment.when, book.day) for payment in book.payments])
        amounts = np.array([book.expected(payment, curve) for payment in book.payments])
        for payment in book.payments:
            if payment.every:  # a perpetual's later coupons, until they no longer matter
                later = np.arange(payment.every, 2000, payment.every)
                times = np.append(times, years_until(payment.when, book.day) + later)
                amounts = np.append(amounts, np.full(len(later), payment.amount))
        price = book.worth("asset", curve)
        rate = brentq(lambda rate: amounts @ (1 + rate) ** -times - price, -0.1, 2, xtol=1e-15)
        return self.duration_scale * (times * amounts) @ (1 + rate) ** (-times - 1) / price


def open_positions(holdings, day, world):
    positions = []
    for holding in holdings:
        book = Book(day, ())
        if holding.kind not in (*AT_A_PRICE, "other"):
            book = open_book([replace(holding, curve="")], day, world.markets[holding.currency])
        position = Position(holding, book)
        if holding.duration:
            position = replace(position, duration_scale=holding.duration / position.duration(world))
        positions.append(position)
    return positions
