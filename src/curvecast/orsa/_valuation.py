"""A run's portfolio on its valuation date's market: what most stages start from."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from weakref import WeakKeyDictionary

import pandas as pd

from curvecast.curves import curve_names
from curvecast.errors import InputError
from curvecast.instruments import price_names_in
from curvecast.liabilities import ReactingLiability
from curvecast.market import MarketState, MarketStates
from curvecast.orsa._following import series_of
from curvecast.orsa._holding_findings import holding_findings
from curvecast.orsa._inputs import Inputs
from curvecast.orsa._markets import market_states
from curvecast.orsa._reacting import reacting_books
from curvecast.orsa._results import Results, facts
from curvecast.schemas import SolvencySettings
from curvecast.valuation import BalanceSheet, RiskMargin, SolvencyAssessment, keep_unmodellable


@dataclass(frozen=True, eq=False, repr=False)
class Valuation:
    """A portfolio on one date's market, under each regime.

    Attributes:
        portfolio: A row for each position.
        as_of: The valuation date.
        bases: That date's market by regime; read it as `markets`. It is empty where the files hold only prices.
        settings: The charges, limits and plan configured under `solvency`.
        assumed: The tables and findings on how the curves were built, and the books.
        reacting: The books of liabilities that react to the market.
    """

    portfolio: pd.DataFrame
    as_of: date
    bases: dict[str, MarketState]
    settings: SolvencySettings
    assumed: Results
    reacting: tuple[ReactingLiability, ...] = ()

    def __repr__(self) -> str:
        return f"Valuation({len(self.portfolio):,} positions on {self.as_of})"

    @property
    def has_rates(self) -> bool:
        """False where the files hold only prices, so that there is no curve and no regime."""
        return bool(self.bases)

    @cached_property
    def markets(self) -> MarketStates:
        """The market under each regime."""
        return MarketStates.of(self.bases)

    @property
    def regime(self) -> str:
        """The name of the regime in force."""
        return self.markets.regime_in_force

    @cached_property
    def sheet(self) -> BalanceSheet:
        """The balance sheet under the regime in force."""
        if not self.has_rates:
            return BalanceSheet(self.portfolio, self.as_of, None)
        margin = RiskMargin.of(self.settings)
        return BalanceSheet(self.portfolio, self.as_of, self.markets.in_force, margin, self.reacting)

    @cached_property
    def assessment(self) -> SolvencyAssessment:
        """Own funds against the requirement, today or after a scenario."""
        return SolvencyAssessment(self.sheet, self.settings)


# A command values its inputs to check them, and its stages then find that valuation here.
_valued: WeakKeyDictionary[Inputs, Valuation] = WeakKeyDictionary()


def value_inputs(inputs: Inputs) -> Valuation:
    """Build the valuation date's curves, and value the portfolio once, so that a bad position stops the run here."""
    if inputs not in _valued:
        _valued[inputs] = _value_with_books(inputs)
    return _valued[inputs]


def _value_with_books(inputs: Inputs) -> Valuation:
    valuation = value_portfolio(inputs)
    books, results = reacting_books(inputs, valuation.sheet.market, list(valuation.bases.values()))
    if books:
        valuation = replace(valuation, reacting=books, assumed=Results.join([valuation.assumed, results]))
        valuation.sheet.values()
    return valuation


def value_portfolio(inputs: Inputs) -> Valuation:
    """As `value_inputs`, without the books of liabilities that react to the market."""
    prices = series_of(inputs.market, "price")
    for name in price_names_in(inputs.portfolio):
        if name not in prices:
            raise InputError(
                f"portfolio, position {name}: no file holds prices of that name. Add them, or name the series "
                "in `curve`."
            )
    if prices and not curve_names(inputs.market, inputs.config.curve):
        if inputs.config.currencies:
            raise InputError("currencies: a run in several currencies needs a curve in its own. Add rate files.")
        markets = MarketStates({}, regime_in_force="")
        assumed = Results(facts(currency=inputs.market.currency or ""))
    else:
        markets, assumed = market_states(inputs.config, inputs.market, inputs.as_of)
    noted = holding_findings(inputs.portfolio, ", ".join(file.name for file in inputs.files["portfolio"]))
    assumed = replace(assumed, findings=(*assumed.findings, *noted))
    valuation = Valuation(inputs.portfolio, inputs.as_of, markets, inputs.config.solvency, assumed)
    valuation = _with_unmodellable_kept(valuation)
    valuation.sheet.values()
    return valuation


def _with_unmodellable_kept(valuation: Valuation) -> Valuation:
    portfolio = keep_unmodellable(valuation.sheet)
    return valuation if portfolio is valuation.portfolio else replace(valuation, portfolio=portfolio)
