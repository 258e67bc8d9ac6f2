"""A firm in several currencies: a book for each, valued on its own market and then converted."""

from dataclasses import dataclass, replace

import numpy as np

from slow_valuation.book import Book, Payment
from slow_valuation.capital import Capital, Figures, benefits, own_funds, requirement, standard_formula
from slow_valuation.market import Market
from slow_valuation.rules import REGIME_2027, Rules, regulatory_curves
from slow_valuation.through_time import next_year_end


@dataclass(frozen=True)
class Part:
    """One currency. `price` is that of one unit, in the home currency."""

    book: Book
    market: Market
    rules: Rules
    price: float = 1.0

    def widened(self, ids, change):
        """With a change in the credit spread of these holdings."""
        payments = [
            replace(payment, spread=payment.spread + change) if payment.id in ids else payment
            for payment in self.book.payments
        ]
        return replace(self, book=replace(self.book, payments=tuple(payments)))


def benefits_left(parts, year):
    """Today's value of the benefits after a year end, each on its own currency's basic curve."""
    total = 0.0
    for part in parts:
        basic, _ = regulatory_curves(part.market.regulatory_quotes, part.rules)
        times, amounts = benefits(part.book)
        total += part.price * (amounts * basic(times)) @ np.clip(times - year, 0, 1)
    return total


def risk_margin(parts, capital, first_books=None):
    """On the curve of the home currency, which is the first part."""
    home = parts[0]
    basic, _ = regulatory_curves(home.market.regulatory_quotes, home.rules)
    at_first = [replace(part, book=book) for part, book in zip(parts, first_books or [], strict=False)] or parts
    whole = benefits_left(at_first, 0)
    total = 0.0
    for year in range(int(np.ceil(max(benefits(part.book)[0].max(initial=0) for part in parts)))):
        opening, closing = basic(np.array([year, year + 1.0]))
        cost = 0.0475 * max(0.96**year, 0.5) if home.rules.regime == REGIME_2027 else 0.06
        total += cost * capital.risk_margin_base * benefits_left(parts, year) / opening / whole * closing
    return total


def figures(parts, capital, first_books=None):
    sides = sum(part.price * np.array(own_funds(part.book, part.market, part.rules, Capital())) for part in parts)
    return Figures(sides[0], sides[1], risk_margin(parts, capital, first_books))


def solvency(parts, capital, first_books=None):
    """Article 165: the losses of all currencies are added up for each direction, and the larger sum counts."""
    today = figures(parts, capital, first_books)
    up, down = (
        today.assets
        - today.liabilities
        - sum(part.price * standard_formula(part.book, part.market, part.rules, way).own_funds for part in parts)
        for way in ("up", "down")
    )
    charge = max(up, down, 0.0)
    needed = requirement(charge, up > down, parts[0].rules, capital)
    return {"own_funds": today.own_funds, "risk_margin": today.risk_margin, "charge": charge, "requirement": needed}


def a_year_on(parts, closing, reinvestment):
    """Each part's book at the next year end, on its `closing` market and price. All net cash is invested at home."""
    later = []
    cash = 0.0
    for part, (market, price) in zip(parts, closing, strict=True):
        book = next_year_end(part.book, part.market, market, reinvestment)
        *kept, bought = book.payments
        cash += price * bought.amount * market.discount(reinvestment)
        later.append(Part(replace(book, payments=tuple(kept)), market, part.rules, price))
    home = later[0]
    bond = Payment("reinvested", "asset", reinvestment, cash / home.market.discount(reinvestment))
    return [replace(home, book=replace(home.book, payments=(*home.book.payments, bond))), *later[1:]]
