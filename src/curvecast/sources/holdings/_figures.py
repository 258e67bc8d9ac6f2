"""Long columns of numbers, read as `formats` reads them but faster. Nearly all amounts differ, so no cache helps."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from curvecast.sources.formats import Cell, Numbers, evident_mark, is_number, read_numbers

# The usual spellings that have one reading only. 1.250 has two, and is left to `read_numbers`.
_USUAL = re.compile(
    r"-?(?:(?P<whole>\d{1,20})"
    r"|(?P<point>\d{1,20}\.(?:\d\d?|\d{4,20})|\d{4,20}\.\d{3}|[1-9]\d{0,2}(?:,\d{3}){1,6}(?:,\d{3}|\.\d{1,20}))"
    r"|(?P<comma>\d{1,20},(?:\d\d?|\d{4,20})|\d{4,20},\d{3}|[1-9]\d{0,2}(?:\.\d{3}){1,6}(?:\.\d{3}|,\d{1,20})))",
    re.ASCII,
)


def is_figure(cell: Cell) -> bool:
    """What `is_number` says."""
    return isinstance(cell, float) or (cell != "" and (_USUAL.fullmatch(cell) is not None or is_number(cell)))


def decimal_mark_in(cells: Iterable[Cell]) -> str | None:
    """What `evident_mark` says."""
    examples: dict[str | None, str] = {}
    for cell in set(cells):
        if isinstance(cell, str):
            usual = _USUAL.fullmatch(cell)
            examples[usual.lastgroup if usual else f"'{cell}'"] = cell
    return evident_mark(examples.values())


def read_figures(cells: Sequence[Cell], mark: str | None, place: Callable[[int], str]) -> Numbers:
    """What `read_numbers` gives."""
    values = np.full(len(cells), np.nan)
    others = []
    examples = {}  # a row of each usual spelling, as evidence of the column's decimal mark
    for row, cell in enumerate(cells):
        if isinstance(cell, float):
            values[row] = cell
        elif usual := _USUAL.fullmatch(cell):
            has_comma = usual.lastgroup == "comma"
            values[row] = float(cell.replace(".", "").replace(",", ".") if has_comma else cell.replace(",", ""))
            examples[usual.lastgroup] = row
        elif cell:
            others.append(row)

    rows = [*others, *examples.values()]
    numbers = read_numbers([cells[row] for row in rows], mark, lambda index: place(rows[index]))
    values[rows] = numbers.values
    in_percent = np.zeros(len(cells), dtype=bool)
    in_percent[rows] = numbers.in_percent
    return Numbers(values, in_percent, None if numbers.unsure is None else rows[numbers.unsure])
