"""Figures from the balance sheet, and from its change since last month."""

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
    """The change since last month. A `figure` is `own_funds`, `charge` or `value_at_risk`."""

    DECLARED = MOVEMENT

    def change(self, figure: str) -> float:
        """This month's figure less last month's."""
        return float(self.at(Step.THIS_MONTH)[figure] - self.at(Step.LAST_MONTH)[figure])

    @property
    def main_cause(self) -> Step:
        """The step that moved own funds furthest in the direction in which they went."""
        causes = self.rows[self.rows["step"].isin(_CAUSES_OF_OWN_FUNDS)]
        parts = causes.set_index("step")["own_funds"]
        return Step(parts.idxmax() if self.change("own_funds") > 0 else parts.idxmin())
