"""A closer look at some stresses, side by side: what each moves, where it loses, and what it then needs."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from curvecast.report.render._blocks import Block, Table
from curvecast.report.render._formats import Money, written
from curvecast.report.render._tables import Headings, Shown, table
from curvecast.report.sections._wording import money_of
from curvecast.results import RunView, StressMethod, units
from curvecast.schemas.results import (
    REVERSE_STRESSES,
    STRESS_CAPITAL,
    STRESS_LOSSES,
    STRESS_MOVES,
    UNMOVED_RISKS,
    MoveKind,
    ResultTable,
)

_SIDE_BY_SIDE = 4
_KIND_WORDS = {
    MoveKind.RATE: "Rate, {}",
    MoveKind.SPREAD: "Spread, {}",
    MoveKind.PRICE: "Price, {}",
    MoveKind.EXCHANGE_RATE: "Exchange rate, {}",
    MoveKind.LAPSES: "{}",
    MoveKind.PARAMETER: "{}",
}
_MODULE_WORDS = {
    "interest": "interest rates",
    "market": "market risk, diversified",
    "bscr": "basic requirement",
    "absorption": "loss absorption in all",
    "by_provisions": "absorbed by provisions",
    "deferred_tax": "absorbed by deferred tax",
    "non_life": "non-life",
    "other_risks": "other risks",
    "scr": "requirement (SCR)",
    "mcr": "minimum (MCR)",
}
_REVERSE = (
    "A reverse stress starts from the harm, and finds the most plausible move that does it. It searches over all the "
    "rates, spreads, prices and exchange rates that have a history, and judges a move by how they have moved together. "
    "The volatility adjustment and the symmetric adjustment are held, as they are in a past episode."
)


def stress_details(results: RunView) -> list[Block]:
    """Of the firm's combined stresses and episodes, and of the worst past episode."""
    if not results.has(STRESS_MOVES):
        return []
    chosen = results.stresses.worth_a_closer_look()
    if chosen.empty:
        return []
    introduction = (
        "The next tables show your combined stresses and episodes, and the worst episode of the history. Each figure "
        "is a change from today; for a regulatory parameter the level that it reaches stands beside it. What is not "
        "listed stays as it is."
    )
    return [introduction, *_side_by_side(results, chosen, "each stress")]


def reverse_stress_details(results: RunView) -> list[Block]:
    """How plausible each reverse stress is, what it moves, and which risks it cannot move."""
    if not results.has(REVERSE_STRESSES):
        return []
    headings = {
        "scenario": "To a",
        "standard_deviations": "Standard deviations",
        "exceeded_share": "Past changes that would have",
    }
    caption = "Reverse stresses: the most plausible move that gets there"
    plausibility = table(caption, results.table(REVERSE_STRESSES).rows, REVERSE_STRESSES, headings)
    if not results.has(STRESS_MOVES):
        return [plausibility]
    ranked = results.stresses.ranked()
    reverse = ranked[ranked["method"] == StressMethod.REVERSE]
    return [_REVERSE, plausibility, *_side_by_side(results, reverse, "each reverse stress")]


def unmoved_risks_table(results: RunView) -> list[Block]:
    """What the stresses from the history cannot move."""
    if not results.has(UNMOVED_RISKS):
        return []
    money = money_of(results)
    caption = f"Risks without a history, which no past episode or reverse stress moves, {money.unit}"
    headings: Headings = {"risk": Shown("Risk", capitalised), "positions": "Positions", "value": "Their value"}
    return [table(caption, results.table(UNMOVED_RISKS).rows, UNMOVED_RISKS, headings, money=money)]


def capitalised(label: str) -> str:
    """With a capital first letter, and the others as they are."""
    return label[0].upper() + label[1:]


def _side_by_side(results: RunView, chosen: pd.DataFrame, subject: str) -> Iterator[Table]:
    money = money_of(results)
    for first in range(0, len(chosen), _SIDE_BY_SIDE):
        shown = chosen.iloc[first : first + _SIDE_BY_SIDE]
        yield _move_table(f"What {subject} moves", shown, _rows_of_each(results, STRESS_MOVES, shown))
        losses = [_losses(rows, money) for rows in _rows_of_each(results, STRESS_LOSSES, shown)]
        yield _across(f"The loss in {subject}, by risk alone, {money.unit}", "Risk", shown, losses)
        charges = [_charges(rows, money) for rows in _rows_of_each(results, STRESS_CAPITAL, shown)]
        caption = f"The requirement after {subject}, and its change from today, {money.unit}"
        yield _across(caption, "Module", shown, charges)


def _rows_of_each(results: RunView, declared: ResultTable, stresses: pd.DataFrame) -> list[pd.DataFrame]:
    rows = results.table(declared).rows
    return [rows[(rows["method"] == own.method) & (rows["scenario"] == own.scenario)] for own in stresses.itertuples()]


def _move_table(caption: str, stresses: pd.DataFrame, moves: list[pd.DataFrame]) -> Table:
    """One kind of risk factor after another."""
    by_kind = [
        _across(caption, "Risk factor", stresses, [_moves(rows[rows["kind"] == kind]) for rows in moves])
        for kind in MoveKind
    ]
    return replace(by_kind[0], rows=[row for part in by_kind for row in part.rows])


def _moves(rows: pd.DataFrame) -> dict[str, str]:
    changes = table("", rows, STRESS_MOVES, {"change": "", "level": ""}).rows if len(rows) else []
    return {
        _KIND_WORDS[move.kind].format(move.factor): f"by {change}, to {level}" if level else change
        for move, (change, level) in zip(rows.itertuples(), changes, strict=True)
    }


def _losses(rows: pd.DataFrame, money: Money) -> dict[str, str]:
    return {row.risk: written(row.loss, units.MONEY, money) for row in rows.dropna().itertuples()}


def _charges(rows: pd.DataFrame, money: Money) -> dict[str, str]:
    cells = {}
    for row in rows.dropna().itertuples():
        charge = written(row.charge, units.MONEY, money)
        change = written(row.change, units.CHANGE_IN_MONEY, money)
        cells[_MODULE_WORDS.get(row.module, row.module)] = f"{charge} ({change})"
    return cells


def _across(caption: str, heading: str, stresses: pd.DataFrame, columns: list[dict[str, str]]) -> Table:
    """Each stress's cells by label, as a column."""
    rows = [[capitalised(label), *(column.get(label, "") for column in columns)] for label in _labels(columns)]
    return Table(caption, [heading, *stresses["scenario"]], rows, numeric=[False, *(True for _ in columns)])


def _labels(columns: list[dict[str, str]]) -> list[str]:
    """The labels of all columns. One that the earlier columns lack comes before whatever follows it in its own."""
    labels: list[str] = []
    for column in columns:
        place = len(labels)
        for label in reversed(column):
            if label in labels:
                place = labels.index(label)
            else:
                labels.insert(place, label)
    return labels
