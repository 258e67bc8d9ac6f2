"""Own funds against the capital requirement: today, after a scenario, and along paths over the business plan."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from curvecast._numeric import Floats
from curvecast.history import History
from curvecast.market import MarketState, Scenario
from curvecast.regulation import Capital, MarketLosses, StandardFormula, Volumes
from curvecast.schemas import SolvencySettings
from curvecast.valuation._balance_sheet import BalanceSheet
from curvecast.valuation._exposure import Exposure
from curvecast.valuation._lot import Lot
from curvecast.valuation._risk_margin import RiskMargin
from curvecast.valuation.capital._books import Books
from curvecast.valuation.capital._losses import losses_of
from curvecast.valuation.capital._position import SolvencyPosition, position_of, volumes_of
from curvecast.valuation.plan import Paths, Plan, PlanPortfolios, along_paths

_VALUES_AT_A_TIME = 10_000_000  # holdings times scenarios
_MOST_SCENARIOS = 2000  # at a time
_MOST_KEPT = 8  # markets, and sets of bends for each, whose work is kept between calls


@dataclass(frozen=True, eq=False)
class SolvencyAssessment:
    """The solvency of one balance sheet.

    Its methods take today's market under some regime's rules; by default under the balance sheet's own. What does not
    depend on the scenario is kept between calls, so keep the assessment for a search.
    """

    sheet: BalanceSheet
    settings: SolvencySettings
    _starts: dict[MarketState | None, "_Start"] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def quick(self) -> "SolvencyAssessment":
        """The same for thousands of scenarios, as in a search: see `BalanceSheet.quick`."""
        return self if self.sheet.quick is self.sheet else SolvencyAssessment(self.sheet.quick, self.settings)

    def today(self, market: MarketState | None = None) -> SolvencyPosition:
        """On the valuation date."""
        start = self._start(market)
        margin = start.margin.value(start.market, self.sheet.exposure)
        return SolvencyPosition.of(start.books.surplus, margin, start.capital)

    def capital(self, market: MarketState | None = None) -> Capital:
        """Each module's charge on the valuation date."""
        return self._start(market).capital

    def losses(self, market: MarketState | None = None) -> MarketLosses:
        """The falls in own funds under each market shock, on the valuation date."""
        return self._start(market).losses

    def volumes(self, market: MarketState | None = None) -> Volumes:
        """The size of the insurance business on the valuation date."""
        return self._start(market).volumes

    def after(self, scenario: Scenario, market: MarketState | None = None) -> SolvencyPosition:
        """(scenarios,), after moves that happen at once."""
        parts = [self.with_capital_after(part, market)[0] for part in self._in_parts(scenario)]
        return parts[0] if len(parts) == 1 else SolvencyPosition(*np.concatenate(parts, axis=1))

    def with_capital_after(
        self, scenario: Scenario, market: MarketState | None = None
    ) -> tuple[SolvencyPosition, Capital]:
        """As `after`, with each module's charge. The whole batch is held in memory at once."""
        start = self._start(market)
        exposure = start.condensed(scenario)
        moved = start.market.after(scenario)
        margin = start.margin.value(moved, exposure)
        return position_of([Lot(self.sheet.run_off, exposure)], moved, start.formula, margin, start.books.benefits)

    def own_funds_after(self, scenario: Scenario, market: MarketState | None = None) -> Floats:
        """The own funds of `after` alone, which cost far less than the requirement."""
        start = self._start(market)
        exposure = start.condensed(scenario)
        moved = (start.market.after(part) for part in self._in_parts(scenario))
        parts = [exposure.value_on(each).surplus - start.margin.value(each, exposure) for each in moved]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def project(self, history: History, year_ends: Floats, markets: Sequence[MarketState]) -> SolvencyPosition:
        """(paths, years), as the history's series pass through (paths, years, series) levels.

        `markets` holds today's market under the rules of today, and then under those of each year end.
        """
        portfolios = PlanPortfolios.as_typed(self.settings.plan)
        plan = Plan(self.sheet, self.settings, markets, portfolios, [Scenario.to_levels(history, year_ends[:1, 0])])
        return along_paths(plan, history, [Paths(year_ends)])[0]

    def _in_parts(self, scenario: Scenario) -> list[Scenario]:
        size = int(np.clip(_VALUES_AT_A_TIME // max(len(self.sheet.portfolio), 1), 1, _MOST_SCENARIOS))
        if len(scenario) <= size:
            return [scenario]
        return [scenario.rows(slice(first, first + size)) for first in range(0, len(scenario), size)]

    def _start(self, market: MarketState | None) -> "_Start":
        key = None if market is self.sheet.basis else market
        start = self._starts.get(key)
        if start is None:
            if len(self._starts) >= _MOST_KEPT:
                self._starts.clear()
            start = self._starts[key] = _Start(self.sheet, self.settings, self.sheet.market_or_own(key))
        return start


@dataclass(frozen=True, eq=False)
class _Start:
    """A balance sheet on today's market under one regime's rules: what every scenario starts from."""

    sheet: BalanceSheet
    settings: SolvencySettings
    market: MarketState
    _condensed: dict[bytes, Exposure] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def formula(self) -> StandardFormula:
        return StandardFormula(self.market.rulebook, self.settings)

    @cached_property
    def margin(self) -> RiskMargin:
        return RiskMargin.of(self.settings)

    @cached_property
    def books(self) -> Books:
        return Books([Lot(self.sheet.run_off, self.sheet.exposure)], self.market)

    @cached_property
    def losses(self) -> MarketLosses:
        return losses_of(self.books, self.formula.parameters)

    @cached_property
    def volumes(self) -> Volumes:
        return volumes_of(self.books, None)

    @cached_property
    def capital(self) -> Capital:
        return self.formula.capital(self.losses, self.volumes)

    def condensed(self, scenario: Scenario) -> Exposure:
        """The portfolio in the form that is quickest to value after this scenario."""
        bends = self.market.bends(scenario)
        exposure = self._condensed.get(bends.tobytes())
        if exposure is None:
            if len(self._condensed) >= _MOST_KEPT:
                self._condensed.clear()
            exposure = self._condensed[bends.tobytes()] = self.sheet.exposure.condensed(self.market, bends)
        return exposure
