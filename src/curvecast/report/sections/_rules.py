"""What the ratio owes to the volatility adjustment, and what the 2027 rules do to it."""

from collections.abc import Iterator
from dataclasses import replace

from curvecast.report.render._blocks import Block, Section
from curvecast.report.render._formats import capitalised, written
from curvecast.report.render._tables import Headings, Shown, table
from curvecast.report.sections._wording import RULES_COLUMN, money_of, rules_name
from curvecast.results import Rules, RunView, units
from curvecast.schemas.results import RULES_CHANGE, VOLATILITY_ADJUSTMENT


def rules_section(results: RunView) -> Section:
    blocks: list[Block] = []
    if results.has(VOLATILITY_ADJUSTMENT):
        blocks += _volatility_adjustment(results)
    if results.has(RULES_CHANGE):
        blocks += _rules_change(results)
    return Section("The volatility adjustment and the 2027 rules", blocks)


def _volatility_adjustment(results: RunView) -> Iterator[Block]:
    cases = results.table(VOLATILITY_ADJUSTMENT)
    if not cases.rows["va"].any() and cases.rows.groupby("regime")["own_funds"].nunique().max() == 1:
        yield "No volatility adjustment is used."
        return
    money = money_of(results)
    headings: dict[str, str | Shown] = {
        "regime": RULES_COLUMN,
        "case": Shown("Adjustment", capitalised),
        "va": "VA, bp",
        "own_funds": "Own funds",
        "requirement": "SCR",
    }
    if cases.rows["minimum"].notna().any():
        headings["minimum"] = "MCR"
    headings["solvency_ratio"] = "Solvency ratio"
    caption = f"With and without the volatility adjustment, {money.unit}"
    yield table(caption, cases.rows, VOLATILITY_ADJUSTMENT, headings, money=money)
    yield "Both regimes use the configured adjustment. The firm's own under the 2027 rules may differ from it."


def _rules_change(results: RunView) -> Iterator[Block]:
    money = money_of(results)
    headings: Headings = {
        "cause": Shown("After the change of", _cause),
        "own_funds": "Own funds",
        "own_funds_change": "Change",
        "requirement": "SCR",
        "requirement_change": "Change",
        "solvency_ratio": "Solvency ratio",
        "solvency_ratio_change": Shown("Change, points", _points),
    }
    caption = f"From the {rules_name(Rules.SMITH_WILSON)} to the {rules_name(Rules.SOLVENCY2_2027)}, {money.unit}"
    yield table(caption, results.table(RULES_CHANGE).rows, RULES_CHANGE, headings, money=money)
    yield "Each cause is measured with those above it in place, so another order would split the same total otherwise."


def _cause(cause: str) -> str:
    return f"Nothing ({rules_name(Rules.SMITH_WILSON)})" if cause == "start" else capitalised(cause)


def _points(change: float) -> str:
    return written(change, replace(units.RETURN, is_signed=True)).removesuffix("%")
