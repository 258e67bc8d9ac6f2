"""Overall solvency needs today."""

from curvecast.report.render._blocks import Block, Section, Table
from curvecast.report.render._tables import Headings, table
from curvecast.report.sections._wording import RULES_COLUMN, money_of
from curvecast.results import Fact, RunView
from curvecast.schemas.results import SOLVENCY

_TITLE = "Solvency needs"


def solvency_section(results: RunView) -> Section:
    if not results.has(SOLVENCY):
        return Section(_TITLE)
    blocks: list[Block] = []
    if lacking := results.facts.get(Fact.REQUIREMENT_LACKS):
        blocks.append(
            f"The requirement lacks these modules, which are neither given nor can be computed: {lacking}. "
            "For a firm that bears those risks, every ratio here is too high."
        )
    blocks.append(_today_table(results))
    return Section(_TITLE, blocks)


def _today_table(results: RunView) -> Table:
    money = money_of(results)
    headings: Headings = {
        "regime": RULES_COLUMN,
        "risk_margin": "Risk margin",
        "own_funds": "Own funds",
        "charge": "Interest-rate charge",
        "requirement": "Capital requirement",
        "solvency_ratio": "Solvency ratio",
    }
    return table(f"Today, {money.unit}", results.solvency.rows, SOLVENCY, headings, money=money)
