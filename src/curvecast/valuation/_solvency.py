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
from curvecast.valuation._plan import Books, Plan
from curvecast.valuation._risk_margin import RiskMargin

_PATHS_AT_A_TIME = 1000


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
        markets = [self.sheet.market_or_own(market) for market in markets]
        today = markets[0]
        bends = today.bends(Scenario.to_levels(history, year_ends[:1, 0]))
        plan = Plan(self.sheet.run_off, self.settings, today, bends)
        parts = [
            self._follow_paths(plan, history, year_ends[start : start + _PATHS_AT_A_TIME], markets)
            for start in range(0, len(year_ends), _PATHS_AT_A_TIME)
        ]
        return SolvencyPosition(*np.concatenate(parts, axis=1))

    def _follow_paths(self, plan: Plan, history: History, year_ends: Floats, markets: Sequence[MarketState]) -> Floats:
        """(a position's fields, paths, years)."""
        start = plan.today
        books = Books(self.sheet.exposure)
        todays_business = plan.aged(0)
        positions = []
        for year in range(1, year_ends.shape[1] + 1):
            unmoved = markets[year].years_later(year)
            end = unmoved.after(unmoved.scenario_to(history, year_ends[:, year - 1]))
            books = plan.roll(books, year, start, end)
            margin = self._margin.value(end, todays_business, plan.age(year), books.exposure)
            positions.append(self._position(end, books, margin))
            start = end
        return np.stack(positions, axis=-1)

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
