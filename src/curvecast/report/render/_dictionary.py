"""The data dictionary, written from the tables' declarations: a sheet of the workbook, and a page of the docs."""

from collections.abc import Mapping

import pandas as pd

from curvecast.schemas.results import Column, ResultTable, declaration_of, declared_tables

_HEADINGS = ["table", "column", "key", "type", "unit", "meaning"]
_INTRODUCTION = """\
# Result tables

A run stores each table as `tables/NAME.parquet`, and as a sheet of `results.xlsx`. The workbook's sheet `dictionary`
holds the descriptions on this page. Which tables a run has depends on its inputs. A model of your own may add tables
named `model_NAME`, which are stored as it gives them.

Rates are stored as decimals, and amounts are in the portfolio's currency. A loss is positive, and an empty cell means
that there is no figure. The columns in **bold** are a table's keys, which together tell its rows apart.

| For | Start with |
|---|---|
| Today's position | [solvency](#solvency), [balance_sheet](#balance_sheet), [positions](#positions) |
| The capital requirement | [capital](#capital), [capital_by_holding](#capital_by_holding) |
| The change since last month | [movement](#movement) |
| Value at risk | [risk](#risk), [risk_split](#risk_split) |
| Stresses | [stresses](#stresses), [ratio_sensitivities](#ratio_sensitivities) |
| The business plan | [plan](#plan), [projection](#projection), [breaches](#breaches) |
| The models' record | [scoreboard](#scoreboard), [own_funds_coverage](#own_funds_coverage) |
| What was read and assumed | [findings](#findings), [reconciliation](#reconciliation), [inputs](#inputs) |

`make references` writes this page from the declarations in `schemas/results`.
"""


def dictionary_table(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """For each of a run's tables, a row on what it holds and then a row for each of its columns."""
    rows = []
    for name, table in tables.items():
        declared = declaration_of(name, table)
        meaning = declared.meaning if declared else "It is not declared, so its units are not known."
        rows.append({"table": name, "meaning": meaning})
        if declared:
            rows += [{"table": name} | _entry(declared, column) for column in table]
    return pd.DataFrame(rows, columns=_HEADINGS)


def dictionary_page() -> str:
    """Every declared table, in Markdown and by name."""
    entries = [_page_entry(declared) for _, declared in sorted(declared_tables().items())]
    return "\n".join([_INTRODUCTION, *entries])


def _entry(declared: ResultTable, name: str) -> dict[str, str]:
    column = declared.column(name)
    assert column is not None
    return {
        "column": name,
        "key": "key" if name in declared.key_names else "",
        "type": str(column.unit.cell_type),
        "unit": column.unit.words,
        "meaning": column.meaning,
    }


def _page_entry(declared: ResultTable) -> str:
    values = [*declared.values, declared.other_columns] if declared.other_columns else declared.values
    lines = [
        f"## {declared.name}",
        "",
        declared.meaning,
        "",
        "| Column | Type | Unit | Meaning |",
        "|---|---|---|---|",
        *(_page_line(f"**`{key.name}`**", key) for key in declared.keys),
        *(_page_line(f"`{column.name}`", column) for column in values),
    ]
    return "\n".join(lines) + "\n"


def _page_line(label: str, column: Column) -> str:
    return f"| {label} | {column.unit.cell_type} | {column.unit.words} | {column.meaning} |"
