"""Figures from the balance sheet, and from its change since last month."""

import numpy as np
import pandas as pd

from curvecast.results._keyed import TableView
from curvecast.schemas.results import BALANCE_SHEET, MOVEMENT, SheetItem, Step

_BASIS_POINTS_A_POINT = 100
# A new fit of the model moves the value at risk alone.
_CAUSES_OF_OWN_FUNDS = (Step.RULES, Step.TIME, Step.CURVE, Step.OTHER_MARKETS, Step.PORTFOLIO)


class BalanceSheetView(TableView):
    """Today's balance sheet. Amounts are in the portfolio's currency."""

    DECLARED = BALANCE_SHEET

    def value(self, item: SheetItem) -> float:
        return float(self.at(item)["value"])

    @property
    def largest_amount(self) -> float:
        """The size of the largest item, whatever its sign."""
        return float(self.rows["value"].abs().max())

    @property
    def own_funds_per_point(self) -> float:
        """The change in own funds for a parallel rise in rates of one percentage point, to first order."""
        return _BASIS_POINTS_A_POINT * float(self.at(SheetItem.OWN_FUNDS)["change_per_bp"])

    @property
    def effective_durations(self) -> dict[SheetItem, float]:
        """In years, of the assets and of the liabilities. A side that is worth nothing has none."""
        durations = self.rows.set_index("item")["effective_duration"].dropna()
        sides = (SheetItem.ASSETS, SheetItem.LIABILITIES)
        return {side: float(durations[side]) for side in sides if side in durations}


class MovementView(TableView):
    """The change since last month. A `figure` is one of its columns, such as `own_funds`."""

    DECLARED = MOVEMENT

    def change(self, figure: str) -> float:
        """This month's figure less last month's."""
        return float(self.at(Step.THIS_MONTH)[figure] - self.at(Step.LAST_MONTH)[figure])

    @property
    def causes(self) -> pd.DataFrame:
        """The rows of the steps that can move own funds and the ratio, in the order in which they are taken."""
        by_step = self.rows.set_index("step")
        return by_step.loc[[step.value for step in _CAUSES_OF_OWN_FUNDS if step in by_step.index]].reset_index()

    @property
    def has_ratios(self) -> bool:
        """Whether every step has a solvency ratio. Earlier releases kept none, and there is none without a charge."""
        return "solvency_ratio" in self.rows and bool(np.isfinite(self.rows["solvency_ratio"]).all())

    @property
    def main_cause(self) -> Step:
        """The step that moved own funds furthest in the direction in which they went."""
        parts = self.causes.set_index("step")["own_funds"]
        return Step(parts.idxmax() if self.change("own_funds") > 0 else parts.idxmin())
