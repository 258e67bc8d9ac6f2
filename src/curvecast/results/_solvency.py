"""Figures from the standard formula, and from solvency today and over the plan."""

import pandas as pd

from curvecast.results._keyed import TableView
from curvecast.schemas import CENTRAL_PLAN
from curvecast.schemas.results import (
    BREACHES,
    PLAN,
    PROJECTION,
    SHOCK_RECORD,
    SOLVENCY,
    STANDARD_FORMULA,
    Measure,
    Rules,
    Shock,
    quantile_name,
)


class SolvencyView(TableView):
    """Today's solvency, by regime."""

    DECLARED = SOLVENCY

    @property
    def regimes(self) -> list[str]:
        return list(self.rows["regime"])

    def effect_of_2027_rules(self, measure: Measure) -> float:
        """A figure under the 2027 rules, less the same under the Smith-Wilson rules."""
        return float(self.at(Rules.SOLVENCY2_2027)[measure] - self.at(Rules.SMITH_WILSON)[measure])


class StandardFormulaView(TableView):
    """The balance sheet under the interest-rate shocks, by regime."""

    DECLARED = STANDARD_FORMULA

    def binding_shock(self, regime: str) -> Shock:
        """The shock that loses most; `Shock.NONE` where neither loses anything."""
        losses = {shock: self.at(regime, shock)["loss"] for shock in (Shock.UP, Shock.DOWN)}
        if max(losses.values()) <= 0:
            return Shock.NONE
        return Shock.UP if losses[Shock.UP] >= losses[Shock.DOWN] else Shock.DOWN

    def charge(self, regime: str) -> float:
        """The interest-rate charge: the loss under the binding shock."""
        return float(self.at(regime, self.binding_shock(regime))["loss"])


class ShockRecordView(TableView):
    """How the standard formula's shocks have fared against history."""

    DECLARED = SHOCK_RECORD

    @property
    def tenor_count(self) -> int:
        return int(self.rows["tenor"].nunique())

    def shares_beyond(self) -> pd.DataFrame:
        """A row per `regime`: the shares of all tenors' outcomes `below` the down shock and `above` the up shock.

        `months` counts the month ends of the tenor with the longest record.
        """
        by_regime = self.rows.groupby("regime", sort=False)
        totals = by_regime[["origins", "below", "above"]].sum()
        shares = {
            "months": by_regime["origins"].max(),
            "below": totals["below"] / totals["origins"],
            "above": totals["above"] / totals["origins"],
        }
        return pd.DataFrame(shares).reset_index()


class ProjectionView(TableView):
    """Quantiles of solvency at each year end of the plan."""

    DECLARED = PROJECTION

    def highest_median(self, measure: Measure) -> float:
        """The largest of a figure's medians, over the years of the plan."""
        return float(self.where(measure=measure)[quantile_name(0.5)].max())

    @property
    def year_of_2027_rules(self) -> int | None:
        """The year of the plan from which the 2027 rules apply. None if the rules stay as they are today."""
        years = self.where(regime=Rules.SOLVENCY2_2027)["year"]
        if years.empty or years.min() == 0:
            return None
        return int(years.min())


class PlanView(TableView):
    """Solvency at each year end of the central plan, and of that plan under each stress."""

    DECLARED = PLAN

    @property
    def central(self) -> pd.DataFrame:
        """The central plan's rows, from today on."""
        return self.where(plan=CENTRAL_PLAN).sort_values("year")

    def first_year_ends_below(self, ratio: float) -> pd.DataFrame:
        """Of each plan whose ratio falls under a level, the first such row. The central plan's comes first."""
        below = self.rows[(self.rows["solvency_ratio"] < ratio) & (self.rows["year"] > 0)]
        firsts = below.sort_values(["year", "solvency_ratio", "plan"]).drop_duplicates("plan")
        return firsts.sort_values("plan", key=lambda names: names != CENTRAL_PLAN, kind="stable")


class BreachesView(TableView):
    """The chances of falling below each threshold, by year of the plan."""

    DECLARED = BREACHES

    @property
    def plan_years(self) -> int:
        return int(self.rows["year"].max())
