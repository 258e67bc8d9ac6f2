"""Tell a table of text that was cut off from one that merely lacks its last line break.

A cut from 4.65 to 4.6 leaves a number, so only the rows above can show it.
"""

import re
from collections.abc import Sequence

from curvecast.sources.formats._dates import is_date
from curvecast.sources.formats._numbers import is_number

Row = Sequence[str]

ROWS_COMPARED = 300
_LEAST_DATED_ROWS = 3  # that set a pattern in a history
_LEAST_OTHER_ROWS = 20  # short tables without dates are typed by hand, and follow none
_MANY_VALUES = 40  # of so many, some would be shorter if zeros at the end were dropped
_PLAIN_NUMBER = re.compile(r"[-+]?\d+(?:[.,](\d*))?")


def sign_of_cut(rows: Sequence[Row], last_line: str) -> str | None:
    """In words, what shows that the last of `rows` is cut. `last_line` is its text, which no line break ends."""
    *above, last = rows
    if not above:
        return None
    if is_date(above[-1][0], bare=True) or is_date(last[0]):
        if not (is_date(last[0], bare=True) or re.fullmatch(r"[\d./-]+", last_line)):
            return None  # a note under the table
        above = [row for row in above if is_date(row[0], bare=True)]
        has_pattern = len(above) >= _LEAST_DATED_ROWS
    else:
        above = [row for row in above if any(map(is_number, row))]
        if not _begins_like_another(last, above):
            return None  # a note or a total
        has_pattern = len(above) >= _LEAST_OTHER_ROWS

    if sign := _unfinished_cell(above, last, last_line):
        return sign
    return _broken_pattern(above, last, last_line) if has_pattern else None


def _begins_like_another(last: Row, above: Sequence[Row]) -> bool:
    """Whether the cells before the last one are gaps, numbers and text in the same places as in a row above."""
    whole_cells = last[:-1]
    return bool(whole_cells) and any(_kinds(row[: len(whole_cells)]) == _kinds(whole_cells) for row in above)


def _unfinished_cell(above: Sequence[Row], last: Row, last_line: str) -> str | None:
    """A sign in the last cell itself: an open quotation mark, or a decimal mark with nothing after it."""
    cell = last[-1]
    has_open_quote = last_line.count('"') % 2 == 1
    if is_number(cell) and has_open_quote and last_line.endswith(f'"{cell}'):
        return f"the quotation mark before '{cell}' is not closed"
    stops_at_mark = _decimals(cell) == 0 and _ends_in_mark(cell) and not _is_closed(last_line)
    if stops_at_mark and not any(map(_ends_in_mark, _cells_above(above, last))):
        return f"it ends in '{cell}', in the middle of a number"
    return None


def _broken_pattern(above: Sequence[Row], last: Row, last_line: str) -> str | None:
    """A sign that only the rows above can give: too few cells, a lone minus sign, or too few decimals."""
    width = min(map(len, above))
    if len(last) < width:
        return f"it ends after {len(last)} of {width} cells"
    if _is_closed(last_line):
        return None
    cell = last[-1]
    column = _cells_above(above, last)
    if cell == "-" and cell not in column and column[-1:] and column[-1].startswith("-"):
        return "it ends in a minus sign"
    written = _decimals(cell)
    fixed = _fixed_decimals(column, above)
    if written is not None and written < fixed:
        return f"it ends in '{cell}', and the numbers above all have {fixed} decimals"
    return None


def _is_closed(line: str) -> bool:
    """Whether something follows the last cell, which is then whole."""
    return line.endswith(('"', " "))


def ends_in_whole_number(rows: Sequence[Row]) -> bool:
    """Whether the last row is as long as the one above, and its last number has as many decimals as any there."""
    *above, last = rows
    counts = [count for cell in _cells_above(above, last) if (count := _decimals(cell)) is not None]
    written = _decimals(last[-1])
    return bool(counts and written and written >= max(counts) and len(last) >= len(above[-1]))


def _cells_above(above: Sequence[Row], last: Row) -> list[str]:
    return [row[len(last) - 1] for row in above if len(row) >= len(last)]


def _kinds(cells: Row) -> list[tuple[bool, bool]]:
    return [(cell == "", is_number(cell)) for cell in cells]


def _ends_in_mark(cell: str) -> bool:
    return bool(re.search(r"\d[.,]$", cell))


def _decimals(cell: str) -> int | None:
    """How many decimals a plain number is written with; None for anything else."""
    match = _PLAIN_NUMBER.fullmatch(cell)
    return len(match[1] or "") if match else None


def _fixed_decimals(column: Sequence[str], rows: Sequence[Row]) -> int:
    """The decimals that a column is evidently padded to, or 0."""
    numbers = [cell for cell in column if _decimals(cell) is not None]
    counts = {_decimals(cell) for cell in numbers}
    if len(numbers) < _LEAST_DATED_ROWS or len(counts) > 1:
        return 0
    count = counts.pop() or 0
    keeps_zeros = any(cell.endswith("0") and _decimals(cell) == count for row in rows for cell in row[1:])
    return count if keeps_zeros or len(set(numbers)) >= _MANY_VALUES else 0
