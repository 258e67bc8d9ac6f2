"""What a portfolio holds that a stress can move, and what the history cannot."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from curvecast.findings import Finding, Severity
from curvecast.history import History
from curvecast.instruments import FOLLOWS, is_of_kind, kinds_in, takes_spread, with_all_columns
from curvecast.market import CreditGrade, Scenario
from curvecast.orsa.stages._risks import risks_left_out
from curvecast.schemas.results import RISKS_LEFT_OUT
from curvecast.valuation import BalanceSheet
from curvecast.valuation._book_markets import PRICE_RISKS

_GOVERNMENT_SPREADS = "spreads of EEA governments"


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
        price_risks: Of `shares`, `funds` and `property`, those that it holds, or that a value follows.
        has_lapses: Whether some book follows a stress of lapse rates.
    """

    home: str
    currencies: set[str]
    discounted_currencies: set[str]
    liability_currencies: set[str]
    by_grade: dict[CreditGrade, float]
    without_class: float
    kept_at_value: float
    price_risks: set[str]
    has_lapses: bool

    @property
    def has_shares(self) -> bool:
        """Whether it holds shares or funds, or anything whose value follows them."""
        return bool(self.price_risks & {"shares", "funds"})

    @property
    def has_property(self) -> bool:
        """Likewise for property."""
        return "property" in self.price_risks

    @classmethod
    def of(cls, sheet: BalanceSheet) -> "Reach":
        """Of today's positions, and of the books that react to the market."""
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
        risks |= {risk for risk in PRICE_RISKS for book in sheet.books if book.follows(risk)}
        market = sheet.market
        currencies = set(ledger.currencies)
        currencies |= {
            code for code in market.foreign for book in sheet.books if book.follows(market.exchange_rate_name(code))
        }
        of_books = {market.currency} if sheet.reacting else set()
        return cls(
            home=market.currency,
            currencies=currencies | of_books,
            discounted_currencies=set(ledger.currencies[has_maturity]) | of_books,
            liability_currencies=set(ledger.currencies[has_maturity & is_liability]) | of_books,
            by_grade=by_grade,
            without_class=float(values[takes_spread(portfolio) & np.asarray(portfolio["class"] == "")].sum()),
            kept_at_value=float(values[np.asarray(portfolio["unmodelled"] != "") & ~is_liability].sum()),
            price_risks=risks,
            has_lapses=any(book.follows_lapses for book in sheet.reacting),
        )


def moves_a_book(sheet: BalanceSheet, scenario: Scenario) -> bool:
    """Whether the scenario changes the best estimate of any book that reacts to the market."""
    if not sheet.reacting:
        return False
    moved = sheet.market.after(scenario)
    return not all(
        np.allclose(book.best_estimate(moved), book.best_estimate(sheet.market), rtol=1e-10, atol=0)
        for book in sheet.reacting
    )


def unmoved_risks(sheet: BalanceSheet, history: History) -> pd.DataFrame:
    """`risk, positions, value`: those that the value at risk leaves out, and the spreads of EEA governments."""
    left_out = risks_left_out(sheet, history).tables.get(RISKS_LEFT_OUT.name)
    rows = [] if left_out is None else list(left_out[["risk", "positions", "value"]].itertuples(index=False))
    portfolio = with_all_columns(sheet.portfolio)
    is_unmoved = takes_spread(portfolio) & np.asarray(portfolio["class"] == "eea-government")
    if FOLLOWS in portfolio:
        is_unmoved &= ~portfolio[FOLLOWS].isin(history.names).to_numpy()
    if is_unmoved.any():
        rows.append((_GOVERNMENT_SPREADS, int(is_unmoved.sum()), sheet.positions()["value"][is_unmoved].sum()))
    return pd.DataFrame([*map(tuple, rows)], columns=["risk", "positions", "value"])


def unmoved_findings(unmoved: pd.DataFrame) -> tuple[Finding, ...]:
    """One that names them all. It is only a note for governments' spreads, which the standard formula ignores too."""
    if unmoved.empty:
        return ()
    listed = ", ".join(f"{row.risk} (on {row.value:,.0f})" for row in unmoved.itertuples())
    message = (
        f"past episodes and reverse stresses do not move risks that have no history: {listed}. Give a series for "
        "each, or type their moves under stress.scenarios."
    )
    severity: Severity = "note" if (unmoved["risk"] == _GOVERNMENT_SPREADS).all() else "warning"
    return (Finding(severity, "not stressed", "stress", message),)
