"""Rows that divide a table: the names of its sections, and subtotals that are not called so."""

import re
from dataclasses import replace

import numpy as np

from curvecast._numeric import Flags, Floats
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources.formats import is_missing, text_of
from curvecast.sources.holdings._blocks import Block
from curvecast.sources.holdings._columns import Columns
from curvecast.sources.holdings._figures import is_figure
from curvecast.sources.holdings._layouts import Layout
from curvecast.sources.holdings._sides import OWED, plain_side, side_in

_LONGEST_NAME = 5  # words; a longer text is a remark
_STILL_ASSETS = re.compile(r"(?i)issued (by|in)|match|driven|hedg|back|cover")  # as in `Liability matching`
_TERMS = ("code", "maturity", "coupon", "price")  # a subtotal has none of them
_CASH = r"\b(cash|bank|deposits?|accounts?|kasse|\w*guthaben|\w*konto|liquidit\w+|tresorerie)\b"
_ROUNDING = 2e-6  # of a subtotal


def refuse_sections_of_other_side(block: Block, side: str) -> None:
    """In a table of one `side`. Among assets, what is owed may stand with a minus sign, as in a fund's accounts."""
    between = sorted(set(range(block.top + 1, block.rows[-1])) - {*block.rows, *block.totals})
    sections = {row: named for row in between if (named := _side_of_section(_label(block, row)))}
    for row, named in sections.items():
        if named != side:
            end = min((later for later in sections if later > row), default=len(block.sheet.rows))
            under = [below for below in block.rows if row < below < end]
            if not all(side == "asset" and _is_negative(block, below) for below in under):
                raise _mixed_sides(block, row, side)


def _mixed_sides(block: Block, row: int, side: str) -> InputError:
    return InputError(
        f"{block.sheet.at(row)}: '{_label(block, row)}' names a section of another side, but each row's side would be "
        f"{side}. Add the columns 'side' and 'kind', or give each side a file of its own."
    )


def _label(block: Block, row: int) -> str:
    return " ".join(text_of(cell) for cell in block.sheet.rows[row] if cell != "" and not is_figure(cell))


def _side_of_section(label: str) -> str | None:
    if label.startswith("#") or len(label.split()) > _LONGEST_NAME:
        return None
    is_owed = OWED.search(label) and side_in(label) == "liability" and not _STILL_ASSETS.search(label)
    return plain_side(label) or ("liability" if is_owed else None)


def _is_negative(block: Block, row: int) -> bool:
    cells = block.sheet.rows[row]
    names = ("market_value", "clean_value", "amount", "weight")
    sizes = [text_of(cells[block.columns[name]]) for name in names if name in block.columns]
    return any(re.search("[-(\u2212]", size) and is_figure(size) for size in sizes)


def without_subtotals(columns: Columns) -> Columns:
    """A list less the rows that have a name and a value alone, and add up a whole group of securities beside them.

    A row that only may be such a sum is kept. Each of either draws a warning.
    """
    block = columns.block
    valued = [name for name in ("market_value", "clean_value") if name in block.columns]
    if not block.header.is_list or block.layout is Layout.TPT or not valued:
        return columns
    is_bare = np.logical_and.reduce([_is_empty(columns, name) for name in _TERMS])
    if not is_bare.any():
        return columns
    columns.refuse_errors(valued[0])
    values = np.nan_to_num(columns.numbers(valued[0]).values)
    says_kind = ~_is_empty(columns, "kind") | columns.matches("id", _CASH)

    for position in np.flatnonzero(is_bare & ~says_kind & (values > 0)):
        if not block.has("side") and _side_of_section(_label(block, block.rows[position])) == "liability":
            raise _mixed_sides(block, block.rows[position], "asset")

    kept = np.arange(len(columns))
    while True:  # a sum of subtotals shows once they are gone
        sums = _sums_of_neighbours(values[kept], is_bare[kept])
        sure = [at for at, group in sums.items() if not says_kind[kept[at]] and _is_group(group, is_bare[kept])]
        if not sure:
            break
        for position in kept[sure]:
            _warn(columns, position, "is taken for their subtotal, and is not read. If it is held, give its kind.")
        kept = np.delete(kept, sure)
    for at, group in sums.items():
        if len(group) > 1 or not says_kind[kept[at]]:
            _warn(columns, kept[at], "is counted too. If it is their subtotal, put 'Total' in its name, and no kind.")
    return replace(columns, block=replace(block, rows=[block.rows[position] for position in kept]))


def _is_empty(columns: Columns, name: str) -> Flags:
    if name not in columns.block.columns:
        return np.ones(len(columns), dtype=bool)
    return np.array(list(map(is_missing, columns.block.column(columns.block.columns[name]))))


def _sums_of_neighbours(values: Floats, is_bare: Flags) -> dict[int, range]:
    """For each bare row whose value is the sum of a run of rows just above or below it, the longest such run."""
    running = np.concatenate([[0.0], np.cumsum(values)])
    order = np.argsort(running)
    ordered = running[order]

    def edges(level: float, tolerance: float) -> list[int]:
        """The places between rows at which the running sum has this level."""
        low, high = np.searchsorted(ordered, [level - tolerance, level + tolerance])
        return list(order[low:high].tolist())

    sums = {}
    for at in np.flatnonzero(is_bare & (values != 0)).tolist():
        tolerance = _ROUNDING * abs(values[at])
        above = [range(start, at) for start in edges(running[at] - values[at], tolerance)]
        below = [range(at + 1, end) for end in edges(running[at + 1] + values[at], tolerance)]
        if runs := [run for run in above + below if run]:
            sums[at] = max(runs, key=lambda run: (_is_group(run, is_bare), len(run)))
    return sums


def _is_group(run: range, is_bare: Flags) -> bool:
    """Whether a run has several rows, some of them securities, and lies between bare rows or the table's ends."""
    is_bounded = all(is_bare[at] for at in (run.start - 1, run.stop) if 0 <= at < len(is_bare))
    return len(run) > 1 and is_bounded and not is_bare[run.start : run.stop].all()


def _warn(columns: Columns, position: int, outcome: str) -> None:
    row = columns.block.rows[position]
    message = f"'{_label(columns.block, row)[:60]}' equals the sum of the rows next to it, and {outcome}"
    columns.findings.append(Finding("warning", "total", columns.block.sheet.at(row), message))
