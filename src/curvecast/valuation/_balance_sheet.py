"""Assets on the market's curves, liabilities on the regulatory curve."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.history import History
from curvecast.instruments import HELD_SINCE, MOMENT, CashFlowInstrument, Share, is_of_kind, price_names_in
from curvecast.liabilities import ReactingLiability
from curvecast.market import MarketState, Scenario
from curvecast.regulation import Direction
from curvecast.valuation._exposure import Exposure
from curvecast.valuation._held_book import Book, HeldBook
from curvecast.valuation._ledger import Ledger
from curvecast.valuation._risk_margin import RiskMargin
from curvecast.valuation._run_off import RunOff
from curvecast.valuation._spreads import HELD_SPREAD
from curvecast.valuation._values import Values

BOOK_KIND = "book"  # what the tables of positions call a reacting liability
_CHUNK_VALUES = 1_000_000  # discount factors held at a time


@dataclass(frozen=True, eq=False, repr=False)
class BalanceSheet:
    """A portfolio on one date's market. All values are in that market's own currency.

    Attributes:
        portfolio: A row for each position, as `read_portfolio` gives it.
        as_of: The valuation date.
        basis: That date's market. Shares and cash alone need none.
        margin: How the risk margin is computed; by default there is none.
        reacting: Books of liabilities that react to the market, which add to the portfolio's.
    """

    portfolio: pd.DataFrame
    as_of: date
    basis: MarketState | None
    margin: RiskMargin | None = None
    reacting: tuple[ReactingLiability, ...] = ()

    def __repr__(self) -> str:
        return f"BalanceSheet({len(self.portfolio):,} positions on {self.as_of})"

    @cached_property
    def market(self) -> MarketState:
        """Today's market, with every price that a position follows."""
        market = self.basis or MarketState.without_rates(self.as_of)
        return market.with_prices(price_names_in(self.portfolio))

    @cached_property
    def run_off(self) -> RunOff:
        """The portfolio as time passes."""
        return RunOff(Ledger(self.portfolio, self.as_of, self.market))

    @cached_property
    def exposure(self) -> Exposure:
        """The whole portfolio, in the form in which it is revalued."""
        return self.run_off.between(0.0).with_books([HeldBook(book) for book in self.books])

    @cached_property
    def books(self) -> list[Book]:
        """The reacting liabilities on today's market."""
        return [Book(liability, self.market) for liability in self.reacting]

    @cached_property
    def quick(self) -> "BalanceSheet":
        """The same balance sheet for thousands of scenarios: each book is valued by its fitted stand-in."""
        liabilities = tuple(liability.quick() for liability in self.reacting)
        is_same = all(fitted is exact for fitted, exact in zip(liabilities, self.reacting, strict=True))
        return self if is_same else replace(self, reacting=liabilities)

    @property
    def spreads(self) -> Floats:
        """For each position, the continuous spread at which it is worth its market value; 0 without one."""
        return self.run_off.ledger.spreads

    @property
    def shares(self) -> dict[str, float]:
        """The market values of the shares, by the name of their price. Those that follow none stand under ""."""
        ledger = self.run_off.ledger
        totals: dict[str, float] = {}
        for instrument in ledger.instruments:
            if isinstance(instrument, Share):
                exchange_rate = ledger.exchange_rates[instrument.positions.index[0]]
                for name, amount in instrument.by_price.items():
                    totals[name] = totals.get(name, 0.0) + exchange_rate * amount
        return totals

    def values(self, market: MarketState | None = None) -> Values:
        """Today's assets, best estimate, risk margin and own funds. `market` is today's under other rules."""
        return self._values_on(self.market_or_own(market), self.exposure)

    def shocked(self, direction: Direction, market: MarketState | None = None) -> Values:
        """After the standard formula's interest-rate shock, which leaves the risk margin alone (article 83)."""
        after = self.exposure.value_on(self.market_or_own(market).after_shock(direction))
        return Values.of(after.assets, after.liabilities, self.values(market).risk_margin)

    def market_or_own(self, market: MarketState | None) -> MarketState:
        """Today's market under some regime's rules, with every price that a position follows; by default its own.

        Payments and spreads rest on the market's curves alone, so all regimes share them.
        """
        return self.market if market is None else market.with_prices(self.market.prices)

    def after(self, scenario: Scenario) -> Values:
        """A full revaluation, (scenarios,): what a run would give if each scenario's market were today's."""
        return self._after(scenario, len(scenario))

    def revalue(self, tenors: Floats, shifts: Floats) -> Values:
        """`after` (scenarios, tenors) changes in every curve's continuous zero rates."""
        return self.after(Scenario.of_all_curves(tenors, shifts))

    def under(self, history: History, outcomes: Floats) -> Values:
        """`after` the history's series have moved from their last values to (scenarios, series) levels."""
        return self._after(self.market.scenario_to(history, outcomes), len(outcomes))

    def positions(self) -> pd.DataFrame:
        """Each position's value, its spread over the market curve, and the mean time of its present values.

        The rows are the portfolio's. `book_positions` has those of the books.
        """
        ledger = self.run_off.ledger
        times = ledger.pricing.mean_times
        present_values = ledger.pricing.present_values
        values = ledger.by_position(present_values)
        has_duration = is_of_kind(
            self.portfolio, lambda kind: issubclass(kind, CashFlowInstrument) and kind.has_duration
        )
        durations = np.full(len(values), np.nan)
        np.divide(ledger.by_position(present_values * times), values, out=durations, where=has_duration & (values != 0))
        for instrument in ledger.payoff_instruments:
            values[instrument.positions.index] = instrument.values(instrument.today, instrument.terms().years)
        described = self.portfolio[["id", "side", "kind", "amount"]]
        if self.market.foreign:
            described = described.assign(currency=ledger.currencies)
        return described.assign(value=values * ledger.exchange_rates, spread=self.spreads, duration=durations)

    def book_positions(self) -> pd.DataFrame:
        """As `positions`, for each book. Its amount and mean time are those of its expected payments."""
        rows = []
        for book in self.books:
            payments = book.payments
            present_values = payments.amounts * self.market.regulatory.liability.discount(payments.times)
            row = {"id": book.liability.name, "side": "liability", "kind": BOOK_KIND, "amount": payments.amounts.sum()}
            if self.market.foreign:
                row["currency"] = self.market.currency
            mean_time = present_values @ payments.times / (present_values.sum() or np.nan)
            rows.append(row | {"value": float(book.value), "spread": 0.0, "duration": mean_time})
        return pd.DataFrame(rows)

    def at_fixed_spreads(self) -> pd.DataFrame:
        """The portfolio for other dates and curves: it keeps its spreads, and not its market values.

        It also keeps its own date, which tells to which period a fixing belongs, and which call dates have passed.
        """
        own_date = self.portfolio.get(HELD_SINCE, pd.Timestamp(self.as_of))
        return self.portfolio.assign(**{HELD_SPREAD: self.spreads, HELD_SINCE: own_date})

    def yearly_cash_flows(self) -> pd.DataFrame:
        """Undiscounted payments of each side, by year, at today's forward rates and today's exchange rates.

        A book counts with its expected payments.
        """
        ledger = self.run_off.ledger
        amounts = ledger.expected * ledger.exchange_rates[ledger.payments.position]
        payments = pd.DataFrame(
            {
                "year": np.ceil(ledger.due_dates.calendar_years - MOMENT).astype(np.int64),
                "assets": amounts * ledger.is_asset,
                "liabilities": amounts * ~ledger.is_asset,
            }
        )
        of_books = [
            pd.DataFrame({"year": due.times.round().astype(np.int64), "assets": 0.0, "liabilities": due.amounts})
            for due in (book.payments for book in self.books)
        ]
        return pd.concat([payments, *of_books]).groupby("year", as_index=False).sum()

    def _after(self, scenario: Scenario, count: int) -> Values:
        exposure = self.exposure.condensed(self.market, self.market.bends(scenario))
        values_per_scenario = max(exposure.size, self.market.quotes.accruals.size)
        chunk = max(_CHUNK_VALUES // values_per_scenario, 1)
        assets, liabilities, risk_margin, gain_beside_rates = np.empty((4, count))
        for start in range(0, count, chunk):
            rows = slice(start, start + chunk)
            moved = self.market.after(scenario.rows(rows))
            values = self._values_on(moved, exposure)
            assets[rows] = values.assets
            liabilities[rows] = values.liabilities
            risk_margin[rows] = values.risk_margin
            gain_beside_rates[rows] = exposure.gain_beside_rates(moved)
        return Values.of(assets, liabilities, risk_margin, gain_beside_rates)

    def _values_on(self, market: MarketState, exposure: Exposure) -> Values:
        values = exposure.value_on(market)
        if self.margin is None:
            return values
        return Values.of(values.assets, values.liabilities, self.margin.value(market, exposure))
