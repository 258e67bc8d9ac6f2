"""What a portfolio holds that a stress can move."""

from dataclasses import dataclass

import numpy as np

from curvecast.instruments import is_of_kind, kinds_in, takes_spread, with_all_columns
from curvecast.market import CreditGrade
from curvecast.valuation import BalanceSheet


@dataclass(frozen=True)
class Reach:
    """The risks that a portfolio bears. Values are in the home currency.

    Attributes:
        home: The code of the home currency.
        currencies: Those of all its positions.
        discounted_currencies: Those of the positions that have a maturity.
        liability_currencies: Those of the liabilities that have one.
        by_grade: The value of the assets that bear a credit spread, by class and rating.
        without_class: The value of those among them that give no class.
        kept_at_value: The value of the assets that are not modelled, which only an exchange rate moves.
        has_shares: Whether it holds shares or funds, or anything whose value follows them.
        has_property: Likewise for property.
    """

    home: str
    currencies: set[str]
    discounted_currencies: set[str]
    liability_currencies: set[str]
    by_grade: dict[CreditGrade, float]
    without_class: float
    kept_at_value: float
    has_shares: bool
    has_property: bool

    @classmethod
    def of(cls, sheet: BalanceSheet) -> "Reach":
        """Of today's positions."""
        portfolio = with_all_columns(sheet.portfolio)
        ledger = sheet.run_off.ledger
        values = sheet.positions()["value"].to_numpy()
        numbers, groups = ledger.spread_groups
        by_grade: dict[CreditGrade, float] = {}
        for group, value in zip(groups, np.bincount(numbers, values, len(groups)), strict=True):
            if group.grade is not None:
                by_grade[group.grade] = by_grade.get(group.grade, 0.0) + float(value)
        has_maturity = is_of_kind(portfolio, lambda kind: kind.has_maturity)
        is_liability = np.asarray(portfolio["side"] == "liability")
        risks = {kind.risk for kind, _ in kinds_in(portfolio) if kind.follows_price}
        return cls(
            home=sheet.market.currency,
            currencies=set(ledger.currencies),
            discounted_currencies=set(ledger.currencies[has_maturity]),
            liability_currencies=set(ledger.currencies[has_maturity & is_liability]),
            by_grade=by_grade,
            without_class=float(values[takes_spread(portfolio) & np.asarray(portfolio["class"] == "")].sum()),
            kept_at_value=float(values[np.asarray(portfolio["unmodelled"] != "") & ~is_liability].sum()),
            has_shares=bool(risks & {"shares", "funds"}),
            has_property="property" in risks,
        )
