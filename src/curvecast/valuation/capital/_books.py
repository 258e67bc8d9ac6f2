"""The firm's lots in one market, and what they add up to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from curvecast._numeric import Floats
from curvecast.instruments import Cash
from curvecast.market import MarketState
from curvecast.regulation import Direction
from curvecast.valuation._exposure import Payoffs
from curvecast.valuation._lot import Lot
from curvecast.valuation._values import Values
from curvecast.valuation.capital._reacting import BookShocks
from curvecast.valuation.capital._remembered import remembering
from curvecast.valuation.capital._treatment import is_linear


@dataclass(frozen=True, eq=False)
class PayoffGroup:
    """A lot's positions of one kind, side and currency that are valued by a function."""

    lot: Lot
    payoffs: Payoffs
    currency: str

    @property
    def positions(self) -> np.ndarray:
        """Their rows in the lot's portfolio."""
        return np.asarray(self.payoffs.instrument.positions.index)

    @property
    def is_linear(self) -> bool:
        """Whether their value is constant or in proportion to a price."""
        return is_linear(type(self.payoffs.instrument))

    def own_values(self, market: MarketState) -> Floats:
        """(..., positions): one unit of each in its own currency. A liability's is positive."""
        return self.payoffs.instrument.values(market.foreign.get(self.currency, market), self.payoffs.years_left)

    def worth(self, market: MarketState) -> Floats:
        """(..., positions): what each adds to own funds, in the home currency."""
        sign = 1.0 if self.payoffs.is_asset else -1.0
        held = sign * self.lot.units * exchange_rate(market, self.currency)
        return np.asarray(held)[..., np.newaxis] * self.own_values(market)


def exchange_rate(market: MarketState, currency: str) -> Floats:
    """The price of one unit of a currency, which is 1 for the market's own."""
    return market.exchange_rate(currency) if currency in market.foreign else np.array(1.0)


@dataclass(frozen=True, eq=False)
class Books:
    """All that the firm holds and owes, in a market that may be a batch. Amounts are in the home currency."""

    lots: Sequence[Lot]
    market: MarketState

    @cached_property
    def surplus_by_currency(self) -> dict[str, Floats]:
        """By the code of each currency that is held, its assets less its liabilities, without reacting ones."""
        totals: dict[str, Floats] = {}
        for code, values in self._parts:
            totals[code] = totals.get(code, 0.0) + values.surplus
        return totals

    @cached_property
    def surplus(self) -> Floats:
        """Assets less best estimate."""
        return np.asarray(self._portfolios_surplus - self._in_reacting)

    @cached_property
    def reacting(self) -> list[BookShocks]:
        """The liabilities that react to the market."""
        return [BookShocks(held, self.market) for lot in self.lots for held in lot.exposure.reacting]

    def interest_loss(self, direction: Direction) -> Floats:
        """The fall in the surplus when rates are shocked in every currency at once (article 165).

        The reacting liabilities have losses of their own.
        """
        shocked = Books(self.lots, self._remembering.after_shock(direction))
        return np.asarray(self._portfolios_surplus - shocked._portfolios_surplus)

    @cached_property
    def best_estimate(self) -> Floats:
        """That of the insurance liabilities: all liabilities but overdrafts and payables."""
        payables = self._owed(group for group in self.payoff_groups if group.is_linear)
        owed = sum(values.liabilities for _, values in self._parts) + self._in_reacting
        return np.asarray(owed - self._overdrafts - payables)

    @cached_property
    def benefits(self) -> Floats:
        """The value of what the insurance liabilities pay out, without the premiums that they bring in."""
        total = self._owed(group for group in self.payoff_groups if not group.is_linear) - self._overdrafts
        for lot in self.lots:
            for part, own_market, rate in lot.exposure.by_currency(self.market):
                if len(part.benefits.times):
                    total = total + lot.units * rate * part.benefits.value(own_market.regulatory.liability)
        return np.asarray(total)

    @cached_property
    def payoff_groups(self) -> list[PayoffGroup]:
        """Shares, property, options and all else that is not valued by its payments."""
        return [
            PayoffGroup(lot, payoffs, own_market.currency)
            for lot in self.lots
            for part, own_market, _ in lot.exposure.by_currency(self.market)
            for payoffs in part.payoffs
        ]

    @cached_property
    def _portfolios_surplus(self) -> Floats:
        return np.asarray(sum(self.surplus_by_currency.values()))

    @property
    def _in_reacting(self) -> Floats:
        return np.asarray(sum(book.value for book in self.reacting))

    @cached_property
    def _remembering(self) -> MarketState:
        return remembering(self.market)

    @cached_property
    def _parts(self) -> list[tuple[str, Values]]:
        """The two sides of each lot in each of its currencies."""
        parts = []
        for lot in self.lots:
            for part, own_market, rate in lot.exposure.by_currency(self._remembering):
                values = replace(part, foreign={}, reacting=()).value_on(own_market, lot.fixings)
                held = lot.units * rate
                parts.append((own_market.currency, Values(held * values.assets, held * values.liabilities)))
        return parts

    def _owed(self, groups: Iterator[PayoffGroup]) -> Floats:
        owed = (-group.worth(self.market).sum(axis=-1) for group in groups if not group.payoffs.is_asset)
        return np.asarray(sum(owed, np.array(0.0)))

    @cached_property
    def _overdrafts(self) -> Floats:
        """Cash among the liabilities. It is due at once, so an aged lot has none."""
        total = np.array(0.0)
        for lot in self.lots:
            for cash in lot.run_off.ledger.instruments:
                if isinstance(cash, Cash) and lot.age == 0:
                    owed = cash.positions["amount"].to_numpy()[np.asarray(cash.positions["side"] == "liability")].sum()
                    total = total + lot.units * exchange_rate(self.market, cash.today.currency) * owed
        return total
