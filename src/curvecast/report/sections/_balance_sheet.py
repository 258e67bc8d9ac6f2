"""The balance sheet and the standard formula."""

from functools import partial

import numpy as np
import pandas as pd

from curvecast.report.render._blocks import Block, Section, Table
from curvecast.report.render._charts import chart
from curvecast.report.render._formats import Money, capitalised, written
from curvecast.report.render._panel import Panel
from curvecast.report.render._tables import Headings, Shown, table
from curvecast.report.sections._wording import RULES_COLUMN, money_of
from curvecast.results import Measure, RunView, SheetItem, units
from curvecast.schemas.results import BALANCE_SHEET, BOOKS, CASH_FLOWS, POSITIONS, STANDARD_FORMULA

_MOST_POSITIONS = 100
_VALUATION = (
    "Assets are valued on the market curve, plus a spread where a market value is given; liabilities on the "
    "regulatory curve. Effective duration moves the liquid curve and extrapolates it again, so for long "
    "liabilities it is shorter than the mean term."
)
_BOOKS = (
    "The liabilities include books whose payments react to the market. Each is valued again in every shock, stress "
    "and scenario. Its mean term and its cash flows by year are those of its expected payments."
)


def balance_sheet_section(results: RunView) -> Section:
    money = money_of(results)
    blocks: list[Block] = [_VALUATION, _values_table(results, money)]
    if results.has(BOOKS):
        blocks += [_BOOKS, _books_table(results, money)]
    if results.has(STANDARD_FORMULA):
        blocks += [_shocks_table(results, money), _new_rules_sentence(results, money)]
    flows = results.table(CASH_FLOWS).rows
    if len(flows) > 1:
        blocks.append(chart("Cash flows by year, undiscounted", partial(_draw_cash_flows, flows, money)))
    blocks.append(_positions_table(results.table(POSITIONS).rows, money))
    return Section("Balance sheet", blocks)


def _values_table(results: RunView, money: Money) -> Table:
    """Own funds come last. They show no duration, since a ratio to a difference says little."""
    rows = results.balance_sheet.rows
    is_own_funds = rows["item"] == SheetItem.OWN_FUNDS
    ordered = pd.concat([rows[~is_own_funds], rows[is_own_funds].assign(effective_duration=np.nan)])
    headings: Headings = {
        "item": Shown("", capitalised),
        "value": "Value",
        "duration": "Mean term, years",
        "effective_duration": "Effective duration",
        "change_per_bp": "Change for +1 bp",
    }
    return table(f"Values, {money.unit}", ordered, BALANCE_SHEET, headings, money=money)


def _books_table(results: RunView, money: Money) -> Table:
    rows = results.table(BOOKS).rows
    headings = {
        "book": "Book",
        "best_estimate": "Best estimate",
        "expected_payments": "Expected payments, discounted",
        "residual": "Residual",
        "discretionary": "Of the best estimate, future bonuses",
        "unit_linked": "Unit-linked",
    }
    known = {column: heading for column, heading in headings.items() if rows[column].notna().any()}
    return table(f"Liabilities that react to the market, {money.unit}", rows, BOOKS, known, money=money)


def _shocks_table(results: RunView, money: Money) -> Table:
    rows = results.standard_formula.rows
    headings: dict[str, str | Shown] = {
        "regime": RULES_COLUMN,
        "shock": "Shock",
        "assets": "Assets",
        "liabilities": "Liabilities",
    }
    if "risk_margin" in rows and rows["risk_margin"].any():  # the first release had no such column
        headings["risk_margin"] = "Risk margin"
    headings |= {"own_funds": "Own funds", "loss": "Loss"}
    caption = f"Standard formula, {money.unit}. The charge is the larger loss."
    return table(caption, rows, STANDARD_FORMULA, headings, money=money)


def _new_rules_sentence(results: RunView, money: Money) -> str:
    own_funds = written(results.solvency.effect_of_2027_rules(Measure.OWN_FUNDS), units.CHANGE_IN_MONEY, money)
    charge = written(results.solvency.effect_of_2027_rules(Measure.CHARGE), units.CHANGE_IN_MONEY, money)
    return (
        f"The 2027 rules change own funds by {own_funds} and the charge by {charge} ({money.unit}). They are built "
        "from transcriptions, not from the legal text."
    )


def _draw_cash_flows(flows: pd.DataFrame, money: Money, axes: Panel) -> None:
    for side, offset in (("assets", -0.2), ("liabilities", 0.2)):
        axes.bars(flows["year"] + offset, flows[side] * money.scale, 0.4, label=side.capitalize())
    axes.set(xlabel="Year", ylabel=money.unit)


def _positions_table(positions: pd.DataFrame, money: Money) -> Table:
    largest = positions.sort_values("value", key=abs, ascending=False, kind="stable").head(_MOST_POSITIONS)
    headings = {
        "id": "Position",
        "side": "Side",
        "kind": "Kind",
        "amount": "Amount",
        "value": "Value",
        "spread": "Spread, bp",
        "duration": "Mean term",
    }
    descriptions = {"class": "Class", "rating": "Credit quality step", "issuer": "Issuer"}
    headings |= {name: heading for name, heading in descriptions.items() if name in positions}
    caption = f"Positions, largest first ({len(largest)} of {len(positions):,}), {money.unit}"
    return table(caption, largest, POSITIONS, headings, money=money, folded=True)
