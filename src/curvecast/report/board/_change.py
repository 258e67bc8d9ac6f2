"""What changed since last month, and why."""

from dataclasses import replace

import pandas as pd

from curvecast.report.render._blocks import Block, Note, Section, Table
from curvecast.report.render._formats import Money, capitalised, written
from curvecast.report.sections._wording import money_of
from curvecast.results import Fact, Origin, RunView, Step, units
from curvecast.schemas.results import MOVEMENT

_TITLE = "What changed, and why"
_CAUSES: dict[str, str] = {
    Step.RULES: "the change of rules",
    Step.TIME: "the passing of time",
    Step.CURVE: "interest rates",
    Step.OTHER_MARKETS: "prices and spreads",
    Step.PORTFOLIO: "changes in the portfolio",
}
_UNCHANGED = "did not change"
_RATIO = units.SOLVENCY_RATIO.with_digits(1)  # a month moves it little
_POINTS = replace(_RATIO, is_signed=True)


def change_section(results: RunView) -> Section:
    if not results.has(MOVEMENT):
        return Section(_TITLE, ["This run has no figures for last month, so nothing is compared."], is_half=True)
    money = money_of(results)
    blocks: list[Block] = [_sentence(results, money), _steps_table(results, money)]
    if results.facts[Fact.PREVIOUS_PORTFOLIO] == Origin.SAME:
        blocks.append(Note("Last month is recomputed with today's portfolio, so trades and new business do not show."))
    else:
        blocks.append(Note("Last month is recomputed from its portfolio, with today's settings."))
    return Section(_TITLE, blocks, is_half=True)


def _sentence(results: RunView, money: Money) -> str:
    movement = results.movement
    own_funds = _moved(movement.change("own_funds"), money)
    if own_funds != _UNCHANGED:
        own_funds += f", mostly through {_CAUSES[movement.main_cause]},"
    value_at_risk = _moved(movement.change("value_at_risk"), money)
    return f"Since {results.facts[Fact.LAST_MONTH]}, own funds {own_funds} and the value at risk {value_at_risk}."


def _moved(change: float, money: Money) -> str:
    """A change that is too small to show counts as none."""
    if money.number(abs(change)) == money.number(0):
        return _UNCHANGED
    return f"{'rose' if change > 0 else 'fell'} by {money.words(abs(change))}"


def _steps_table(results: RunView, money: Money) -> Table:
    """The two months, and between them each cause that is large enough to show."""
    movement = results.movement
    columns = {"own_funds": "Own funds"}
    if movement.has_ratios:
        columns |= {"requirement": "SCR", "solvency_ratio": "Ratio"}

    def level(row: pd.Series) -> list[str]:
        return [written(row[name], _RATIO if "ratio" in name else units.MONEY, money) for name in columns]

    def part(row: pd.Series) -> list[str]:
        return [written(row[name], _POINTS if "ratio" in name else units.CHANGE_IN_MONEY, money) for name in columns]

    nothing = part(pd.Series(0.0, list(columns)))
    causes = [
        [capitalised(_CAUSES[row["step"]].removeprefix("the ")), *(cell.replace("%", " pts") for cell in part(row))]
        for _, row in movement.causes.iterrows()
        if part(row) != nothing
    ]
    rows = [
        ["Last month", *level(movement.at(Step.LAST_MONTH))],
        *causes,
        ["Today", *level(movement.at(Step.THIS_MONTH))],
    ]
    return Table("", [money.unit, *columns.values()], rows, numeric=[False, *(True for _ in columns)])
