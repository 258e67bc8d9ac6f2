"""Own funds against the capital requirement: today, after a scenario, and along paths over the business plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.history import History
from curvecast.market import MarketState, Scenario
from curvecast.regulation import StandardFormula
from curvecast.schemas import SolvencySettings
from curvecast.valuation._balance_sheet import BalanceSheet
from curvecast.valuation._plan import Books
from curvecast.valuation._risk_margin import RiskMargin


class SolvencyPosition(NamedTuple):
    """Own funds and what they must cover, in the portfolio's currency.

    Each is a number, or an array by scenario with NaN where the regulatory curve cannot be extrapolated.
    """

    own_funds: Floats  # after the risk margin
    risk_margin: Floats
    charge: Floats  # for interest-rate risk
    requirement: Floats  # for all the risks

    @property
    def ratio(self) -> Floats:
        """Own funds over the requirement; infinite where nothing is required."""
        nothing_required = self.requirement <= 1e-9 * np.abs(self.own_funds)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(nothing_required, np.copysign(np.inf, self.own_funds), self.own_funds / self.requirement)


@dataclass(frozen=True, eq=False)
class SolvencyAssessment:
    """The solvency of one balance sheet.

    Its methods take today's market under some regime's rules; by default under the balance sheet's own.
    """

    sheet: BalanceSheet
    settings: SolvencySettings

    def today(self, market: MarketState | None = None) -> SolvencyPosition:
        """On the valuation date."""
        market = self.sheet.market_or_own(market)
        exposure = self.sheet.exposure
        return self._position(market, Books(exposure), self._margin.value(market, exposure))

    def after(self, scenario: Scenario, market: MarketState | None = None) -> SolvencyPosition:
        """(scenarios,), after moves that happen at once."""
        market = self.sheet.market_or_own(market)
        exposure = self.sheet.exposure.condensed(market, market.bends(scenario))
        moved = market.after(scenario)
        return self._position(moved, Books(exposure), self._margin.value(moved, exposure))

    def project(self, history: History, year_ends: Floats, markets: Sequence[MarketState]) -> SolvencyPosition:
        """(paths, years), as the history's series pass through (paths, years, series) levels.

        `markets` holds today's market under the rules of today, and then under those of each year end.
        """
        from curvecast.valuation._projection import project  # which computes each year's position with this module

        return project(self, history, year_ends, markets)

    def _position(self, market: MarketState, books: Books, margin: Floats) -> SolvencyPosition:
        surplus = books.surplus(market)
        up_loss = surplus - books.surplus(market.after_shock("up"))
        down_loss = surplus - books.surplus(market.after_shock("down"))
        requirement = StandardFormula(market.rulebook, self.settings).requirement(up_loss, down_loss)
        figures = np.broadcast_arrays(surplus - margin, margin, requirement.interest_charge, requirement.total)
        return SolvencyPosition(*figures)

    @property
    def _margin(self) -> RiskMargin:
        return RiskMargin.of(self.settings)
