"""The tables whose declarations ask for a section, and that need no code of their own to be shown."""

from collections.abc import Iterable

import pandas as pd

from curvecast.report.render._blocks import Part, Section, Table
from curvecast.report.render._tables import whole_table
from curvecast.report.sections._wording import money_of
from curvecast.results import RunView
from curvecast.schemas.results import BALANCE_SHEET, ResultTable, declared_tables
from curvecast.schemas.results.units import Notation


def with_declared_tables(parts: Iterable[Part], results: RunView) -> list[Part]:
    """The parts, each section followed by the tables that name its title. Other titles make a further part."""
    shown: dict[str, list[Table]] = {}
    declarations = declared_tables()
    for name, rows in results.tables.items():
        declared = declarations.get(name)
        if declared and declared.section and len(rows):
            shown.setdefault(declared.section, []).append(_as_it_is(results, declared, rows))
    completed = []
    for part in parts:
        sections = [Section(own.title, [*own.blocks, *shown.pop(own.title, [])]) for own in part.sections]
        completed.append(Part(part.title, sections))
    return [*completed, Part("Further results", [Section(title, tables) for title, tables in shown.items()])]


def _as_it_is(results: RunView, declared: ResultTable, rows: pd.DataFrame) -> Table:
    if not (_has_amounts(declared) and results.has(BALANCE_SHEET)):
        return whole_table(declared.meaning, rows, declared)
    money = money_of(results)
    caption = f"{declared.meaning} Amounts are in {money.unit}." if money.unit else declared.meaning
    return whole_table(caption, rows, declared, money=money)


def _has_amounts(declared: ResultTable) -> bool:
    columns = [*declared.columns.values(), *filter(None, [declared.other_columns])]
    return any(unit.notation is Notation.MONEY for column in columns for unit in column.possible_units)
