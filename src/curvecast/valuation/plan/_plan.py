"""The order of events in a plan year."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.instruments import price_names_in
from curvecast.market import MarketState, Scenario
from curvecast.regulation import Capital, StandardFormula
from curvecast.schemas import SolvencySettings, in_year
from curvecast.valuation._balance_sheet import BalanceSheet
from curvecast.valuation._held_book import HeldBook
from curvecast.valuation._ledger import Ledger
from curvecast.valuation._risk_margin import Business, RiskMargin
from curvecast.valuation._run_off import RunOff
from curvecast.valuation.capital._position import SolvencyPosition, benefits_of, position_of
from curvecast.valuation.plan._books import Books, Cash, Entry
from curvecast.valuation.plan._cohort import Cohort
from curvecast.valuation.plan._dealing import Investment, Policies
from curvecast.valuation.plan._defaults import default_rates
from curvecast.valuation.plan._dividends import affordable_dividend, intended_dividend
from curvecast.valuation.plan._markets import Strike, forward_scenario
from curvecast.valuation.plan._portfolios import PlanPortfolios
from curvecast.valuation.plan._typed import settings_in


@dataclass(frozen=True, eq=False)
class YearEnd:
    """Where the firm stands once a year is over. Figures are numbers, or (paths,)."""

    market: MarketState
    books: Books
    position: SolvencyPosition  # after the dividend
    capital: Capital
    cash: Cash  # the year's, with what new business brought at once
    intended_dividend: Floats


@dataclass(frozen=True, eq=False)
class Plan:
    """Takes a balance sheet from one year end to the next.

    Attributes:
        sheet: Today's.
        settings: Those under `solvency`.
        markets: Today's market under the rules of today, and then under those of each year end.
        portfolios: What the plan buys and writes.
        shapes: A scenario like each that the plan will meet. Only the tenors of their moves count.
    """

    sheet: BalanceSheet
    settings: SolvencySettings
    markets: Sequence[MarketState]
    portfolios: PlanPortfolios
    shapes: Sequence[Scenario] = ()

    @cached_property
    def today(self) -> MarketState:
        """The market from which all paths start."""
        return self._with_prices(self.markets[0])

    @cached_property
    def opening(self) -> YearEnd:
        """Today, as the end of year 0."""
        books = Books(self._in_force)
        nothing = np.array(0.0)
        position, capital = self._assess(books, self.today, self.settings)
        return YearEnd(self.today, books, position, capital, Cash(nothing, nothing), nothing)

    @cached_property
    def quick_opening(self) -> YearEnd:
        """As `opening`, for many paths: each reacting liability is valued by its fitted stand-in from here on."""
        fitted = zip(self.sheet.books, self.sheet.quick.reacting, strict=True)
        in_force = replace(self._in_force, reacting=[HeldBook(book, quick=quick) for book, quick in fitted])
        return replace(self.opening, books=Books(in_force))

    @cached_property
    def central_moves(self) -> list[Scenario]:
        """From today's market to that of each year end of the central path."""
        years = range(1, len(self.markets))
        if self.settings.plan.central == "unchanged":
            return [Scenario() for _ in years]
        return [forward_scenario(self.today, year) for year in years]

    def market_at(self, year: int, move: Scenario) -> MarketState:
        """A year end's market, under the law of its date."""
        return self._with_prices(self.markets[year]).years_later(year).after(move)

    def follow(self, moves: Sequence[Scenario], strike: Strike | None = None, quick: bool = False) -> Iterator[YearEnd]:
        """Each year end in turn, as today's market makes these moves. Each is a batch with a row for each path."""
        last = self.quick_opening if quick else self.opening
        for year, move in enumerate(moves, 1):
            market = self.market_at(year, strike.on(move, year) if strike else move)
            last = self._next_year_end(last, year, market)
            yield last

    def worth_a_year_on(self, books: Books, start: MarketState, end: MarketState) -> Floats:
        """Assets less best estimate at a year's end, before any deal."""
        left, cash = books.a_year_on(start, end, self._yields)
        return left.surplus(end) + cash.net

    def gain_on_new_business(self, year: int, market: MarketState) -> Floats:
        """What a year's new business brings at once, less its best estimate."""
        if self._policies is None:
            return np.array(0.0)
        return self._volume(year) * self._policies.worth(market)

    @cached_property
    def investment(self) -> Investment:
        """Where net cash goes."""
        if self.portfolios.mix is None:
            return Investment.in_zero_bonds(self.settings.reinvestment, self._cohort)
        shares = [purchase.share for purchase in self.settings.plan.mix]
        return Investment.in_mix(self.portfolios.mix, shares, self._cohort)

    @property
    def ledgers(self) -> list[Ledger]:
        """Today's portfolio, and each thing that net cash buys."""
        return [self.sheet.run_off.ledger, *(cohort.run_off.ledger for cohort, _ in self.investment.mix)]

    def _next_year_end(self, last: YearEnd, year: int, market: MarketState) -> YearEnd:
        books, cash = last.books.a_year_on(last.market, market, self._yields)
        books, from_deals = self._deal_in_business(books, year, market)
        cash = cash._replace(net=cash.net + from_deals)
        books = self.investment.invest(books, cash.net, market)

        position, capital = self._assess(books, market, self._settings_by_year[year - 1])
        intended = intended_dividend(self.settings, year, gain=position.own_funds - last.position.own_funds)
        dividend = affordable_dividend(self.settings, intended, position)
        position = position._replace(own_funds=position.own_funds - dividend)
        return YearEnd(market, replace(books, dividend=dividend), position, capital, cash, intended)

    def _deal_in_business(self, books: Books, year: int, market: MarketState) -> tuple[Books, Floats]:
        """The books once constant business is renewed and new business written, and the cash from both."""
        cash = np.array(0.0)
        if self.settings.business == "constant":
            books, cash = books.renewed(market)
        if self._policies is not None:
            books, received = self._policies.write(books, self._volume(year), market)
            cash = cash + received
        return books, cash

    def _assess(
        self, books: Books, market: MarketState, settings: SolvencySettings
    ) -> tuple[SolvencyPosition, Capital]:
        today = self._in_force.exposure
        business = [Business(today, books.opening.exposure, books.opening.age)]
        business += [Business(entry.cohort.aged(0), entry.exposure, entry.age, entry.units) for entry in books.written]
        margin = RiskMargin.of(settings).of_business(market, today, business)
        formula = StandardFormula(market.rulebook, settings)
        return position_of(books.lots(), market, formula, margin, self._todays_benefits)

    @cached_property
    def _settings_by_year(self) -> list[SolvencySettings]:
        years = range(1, len(self.markets))
        return [settings_in(self.settings, year, self._central_growth(year)) for year in years]

    def _central_growth(self, year: int) -> float:
        """The benefits' value at a year end of the central plan, over today's."""
        if not (self.settings.plan.charges and self._todays_benefits):
            return 1.0
        age = 0 if self.settings.business == "constant" else year
        opening = Entry(self._todays, age=age, reacting=[HeldBook(book, age) for book in self.sheet.books])
        written = []
        if self._policies is not None:
            written = [Entry(self._policies.later, self._volume(sold), year - sold) for sold in range(1, year + 1)]
        benefits = benefits_of(
            Books(opening, written=written).lots(), self.market_at(year, self.central_moves[year - 1])
        )
        return float(benefits.item() / self._todays_benefits)

    @cached_property
    def _todays_benefits(self) -> float:
        return float(benefits_of(Books(self._in_force).lots(), self.today))

    @cached_property
    def _in_force(self) -> Entry:
        return Entry(self._todays, reacting=[HeldBook(book) for book in self.sheet.books])

    @cached_property
    def _todays(self) -> Cohort:
        return self._defaulting(self.sheet.run_off.ledger)

    @cached_property
    def _policies(self) -> Policies | None:
        portfolio = self.portfolios.new_business
        return None if portfolio is None else Policies.of(portfolio, self._cohort)

    def _cohort(self, portfolio: pd.DataFrame) -> Cohort:
        return self._defaulting(Ledger(portfolio.reset_index(drop=True), self.sheet.as_of, self.today))

    def _defaulting(self, ledger: Ledger) -> Cohort:
        rates = np.nan_to_num(default_rates(ledger, self.settings.plan))
        return Cohort(RunOff(ledger, rates if rates.any() else None), self._bends)

    @cached_property
    def _bends(self) -> Floats:
        return np.unique(np.concatenate([self.today.bends(shape) for shape in (Scenario(), *self.shapes)]))

    def _with_prices(self, market: MarketState) -> MarketState:
        mix = self.portfolios.mix
        return self.sheet.market_or_own(market).with_prices([] if mix is None else price_names_in(mix))

    def _volume(self, year: int) -> float:
        new_business = self.settings.plan.new_business
        return in_year(new_business.volumes, year) if new_business else 1.0

    @property
    def _yields(self) -> dict[str, float]:
        return {str(kind): rate for kind, rate in self.settings.plan.yields.items()}
