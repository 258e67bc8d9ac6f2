"""A run's tables as one object, with the figures that take more than one of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import pandas as pd

from curvecast.results._backtests import ForecastsView, OwnFundsBacktestView, ScoreboardView, ScoresView
from curvecast.results._balance_sheet import BalanceSheetView, MovementView
from curvecast.results._fits import CalibrationView, ComponentsView
from curvecast.results._keyed import KeyedTable, MissingResultError, TableView
from curvecast.results._scenarios import (
    SOLVENCY_LEVEL,
    ContributionsView,
    MartingaleTestsView,
    RiskView,
    ScenarioQuantilesView,
)
from curvecast.results._solvency import (
    BreachesView,
    PlanView,
    ProjectionView,
    ShockRecordView,
    SolvencyView,
    StandardFormulaView,
)
from curvecast.results._stresses import RateProfileView, StressesView
from curvecast.schemas.results import RISK, RUN, SOLVENCY, Fact, ResultTable, SheetItem

Tables = Mapping[str, pd.DataFrame]
_View = TypeVar("_View", bound=TableView)

_NOTABLE_MULTIPLE = 1.1  # of the charge


@dataclass(frozen=True, eq=False, repr=False)
class RunView:
    """The tables of a run or a backtest, of this release or an earlier one, read by key.

    `results.breaches.at(Threshold.SCR, year=3)` is a row, and `results.own_funds` a figure. Which tables a run has
    depends on its inputs: ask with `has`. Amounts are in the portfolio's currency, and a loss is positive.
    """

    tables: Tables

    def __repr__(self) -> str:
        return f"<RunView of {len(self.tables)} tables>"

    def has(self, declared: ResultTable) -> bool:
        return declared.name in self.tables

    def table(self, declared: ResultTable) -> KeyedTable:
        """Any declared table. Those with figures of their own are attributes too."""
        if not self.has(declared):
            raise MissingResultError(f"The run has no table {declared.name}. It has: {', '.join(self.tables)}.")
        return KeyedTable(declared, self.tables[declared.name])

    @cached_property
    def facts(self) -> Mapping[str, str]:
        """The table `run`, by `Fact`. A run has only the facts of the stages that gave results."""
        rows = self.table(RUN).rows
        return dict(zip(rows["item"], rows["value"], strict=True))

    @property
    def regime(self) -> str:
        """The name of the rules in force."""
        return self.facts[Fact.REGIME]

    @property
    def headline_model(self) -> str:
        return self.facts[Fact.HEADLINE_MODEL]

    @property
    def solvency_in_force(self) -> pd.Series:
        """The row of `solvency` under the rules in force."""
        return self.solvency.at(self.regime)

    @property
    def own_funds(self) -> float:
        """After the risk margin, which the first release's `balance_sheet` did not deduct."""
        if self.has(SOLVENCY):
            return float(self.solvency_in_force["own_funds"])
        return self.balance_sheet.value(SheetItem.OWN_FUNDS)

    def share_of_own_funds(self, amount: float) -> float | None:
        """An amount over own funds. None unless they are positive."""
        return amount / self.own_funds if self.own_funds > 0 else None

    @property
    def one_year_risk(self) -> pd.Series | None:
        """The headline model's row of `risk` for a year at 99.5%, if it can be set against the standard formula."""
        if not (self.has(SOLVENCY) and self.has(RISK)):
            return None
        if "interest_value_at_risk" not in self.risk.rows:  # the first release did not compute it
            return None
        horizon = self.risk.one_year_horizon(self.headline_model)
        return self.risk.at(self.headline_model, horizon, SOLVENCY_LEVEL) if horizon else None

    @property
    def charge_multiple(self) -> float | None:
        """The firm's own one-year 99.5% loss from interest rates, over the standard formula's charge in force.

        None unless there are both a loss and a charge.
        """
        risk = self.one_year_risk
        if risk is None:
            return None
        loss = risk["interest_value_at_risk"]
        charge = self.solvency_in_force["charge"]
        return float(loss / charge) if loss > 0 and charge > 0 else None

    @property
    def charge_understates_risk(self) -> bool:
        """Whether the firm's own loss is over the charge by more than a tenth."""
        multiple = self.charge_multiple
        return multiple is not None and multiple > _NOTABLE_MULTIPLE

    def _view(self, kind: type[_View]) -> _View:
        return kind.of(self.table(kind.DECLARED).rows)

    @property
    def balance_sheet(self) -> BalanceSheetView:
        return self._view(BalanceSheetView)

    @property
    def movement(self) -> MovementView:
        return self._view(MovementView)

    @property
    def solvency(self) -> SolvencyView:
        return self._view(SolvencyView)

    @property
    def standard_formula(self) -> StandardFormulaView:
        return self._view(StandardFormulaView)

    @property
    def shock_record(self) -> ShockRecordView:
        return self._view(ShockRecordView)

    @property
    def projection(self) -> ProjectionView:
        return self._view(ProjectionView)

    @property
    def plan(self) -> PlanView:
        return self._view(PlanView)

    @property
    def breaches(self) -> BreachesView:
        return self._view(BreachesView)

    @property
    def risk(self) -> RiskView:
        return self._view(RiskView)

    @property
    def scenario_quantiles(self) -> ScenarioQuantilesView:
        return self._view(ScenarioQuantilesView)

    @property
    def contributions(self) -> ContributionsView:
        return self._view(ContributionsView)

    @property
    def martingale_tests(self) -> MartingaleTestsView:
        return self._view(MartingaleTestsView)

    @property
    def stresses(self) -> StressesView:
        return self._view(StressesView)

    @property
    def rate_profile(self) -> RateProfileView:
        return self._view(RateProfileView)

    @property
    def scoreboard(self) -> ScoreboardView:
        return self._view(ScoreboardView)

    @property
    def scores(self) -> ScoresView:
        return self._view(ScoresView)

    @property
    def forecasts(self) -> ForecastsView:
        return self._view(ForecastsView)

    @property
    def own_funds_backtest(self) -> OwnFundsBacktestView:
        return self._view(OwnFundsBacktestView)

    @property
    def components(self) -> ComponentsView:
        return self._view(ComponentsView)

    @property
    def calibration(self) -> CalibrationView:
        return self._view(CalibrationView)
