"""The lines of a table of cash flows, held against each other: totals, breakdowns and units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources.holdings._blocks import Block
from curvecast.sources.holdings._columns import Columns
from curvecast.sources.holdings._line_names import Direction, direction_of, is_breakdown, is_sum
from curvecast.sources.holdings._mapping import quoted, snippet
from curvecast.sources.holdings._sides import side_in
from curvecast.sources.holdings._statements import read_statement
from curvecast.sources.holdings._units import titles
from curvecast.sources.holdings._wording import read_wording
from curvecast.sources.layout import plain

_MAY_BE_SUM = re.compile(
    r"\b(all|alle|aggregate\w*|combined|overall|ensemble|portfolio|company|bestand|cash ?flows?"
    r"|result|profit|balance)\b"
)


@dataclass(frozen=True, eq=False)
class Line:
    """A column of payments, with an entry for each row of the table."""

    name: str
    columns: Columns  # reads it as the column `amount`
    amounts: Floats  # as written, in units of currency; NaN for a gap
    income_title: str  # the title that says that the whole table comes in; else empty

    @property
    def is_incoming(self) -> bool:
        return direction_of(self.name) is Direction.IN


def refuse_units_of_some(block: Block, lines: list[Line]) -> None:
    """In `Annuities (EUR m), Endowments` the unit may be meant for both."""
    if abs(block.mapping.scale or 1) in (1e3, 1e6, 1e9) or any(read_statement(text).scales for text in titles(block)):
        return
    scaled = []
    unstated = []
    for line in lines:
        qualifier = line.columns.block.qualifier("amount")
        wording = read_wording(qualifier, "amount")
        statement = read_statement(line.name)
        if wording.scales or statement.scales:
            scaled.append(line)
        elif not (wording.currencies or statement.currencies or "units" in plain(qualifier).split()):
            unstated.append(line)
    if scaled and unstated:
        name = unstated[0].name
        raise InputError(
            f"{unstated[0].columns.block.at_heading('amount')}: it is not clear whether the unit of '{scaled[0].name}' "
            f"applies to this line. Put the unit in each heading, like '{name} (millions)' or '{name} (units)'."
        )


def without_breakdowns(lines: list[Line], findings: list[Finding]) -> list[Line]:
    """A line such as `of which guaranteed` is part of one before it, and is not read."""
    kept: list[Line] = []
    follows_breakdown = False
    for line in lines:
        place = line.columns.block.at_heading("amount")
        if not is_breakdown(line.name):
            if follows_breakdown and _completes(line, kept[-1], lines):
                raise InputError(
                    f"{place}: it seems to be one more part of '{kept[-1].name}', which would count twice. Put "
                    "'of which' in its heading. If it is a line of its own, move it before that one."
                )
            kept.append(line)
        elif kept:
            findings.append(Finding("note", "not read", place, f"it is part of '{kept[-1].name}', and is not read."))
        else:
            raise InputError(f"{place}: it is part of a line that is not read. Put that line before it, or rename it.")
        follows_breakdown = is_breakdown(line.name)
    return kept


def _completes(part: Line, whole: Line, lines: list[Line]) -> bool:
    """Whether the breakdown that follows a line falls short of it, until it takes in this part and those after it."""
    first = lines.index(whole) + 1
    ends = range(lines.index(part), len(lines) + 1)
    fits = [_adds_up(whole, lines[first:end]) for end in ends]
    return any(fits) and not fits[0] and not is_sum(part.name)


def without_sums(lines: list[Line], findings: list[Finding]) -> list[Line]:
    """A total or a net column is held against the others, and is not read. Alone, it is the table's one line."""
    named_sums = [line for line in lines if is_sum(line.name, [other.name for other in lines])]
    parts = [line for line in lines if line not in named_sums]
    kept = []
    for line in lines:
        others = [other for other in lines if other is not line]
        if line in named_sums and parts:
            is_total = _is_sum(line, parts) or _is_sum(line, others)
            if not is_total:
                raise InputError(
                    f"{line.columns.block.at_heading('amount')}: it is not the sum of the lines beside it. Add the "
                    f"missing ones; or rename it, if it is a line of its own; or leave it out:"
                    + ignoring(line.columns.block, line.name)
                )
        else:  # as in `Total benefits, Total premiums, Total`, or under a name such as `All`
            adds_up = len(others) > 1 and line is lines[-1] and _adds_up(line, others)
            is_total = adds_up and (line in named_sums or bool(_MAY_BE_SUM.search(plain(line.name))))
            if adds_up and not is_total:
                message = "it equals the sum of the other lines, and is counted too. If it is their total, call it so."
                findings.append(Finding("warning", "repeated", line.columns.block.at_heading("amount"), message))
        if is_total:
            place = line.columns.block.at_heading("amount")
            findings.append(Finding("note", "not read", place, "it is a total, and is not read."))
        else:
            kept.append(line)
    return kept


def _is_sum(total: Line, parts: Sequence[Line]) -> bool:
    """Whether it adds up all the parts, or a run of them that ends or begins beside it."""
    place = total.columns.block.columns["amount"]
    split = sum(part.columns.block.columns["amount"] < place for part in parts)
    runs = [parts[start:split] for start in range(split)] + [
        parts[split:end] for end in range(split + 1, len(parts) + 1)
    ]
    return any(_adds_up(total, run) for run in [parts, *runs])


def _adds_up(total: Line, parts: Sequence[Line]) -> bool:
    """As they are written, or with premiums or assets set against the rest. Each part may be rounded."""
    amounts = np.nan_to_num([part.amounts for part in parts])
    stated = np.nan_to_num(total.amounts)
    is_incoming = np.array([part.is_incoming or side_in(part.name) == "asset" for part in parts])
    rounding = min(0.5 * len(parts), 0.002 * np.abs(stated).max()) + 1e-3 * np.abs(amounts).max(axis=0)
    sums = (amounts.sum(axis=0), np.where(is_incoming, -1, 1) @ amounts)
    return any((np.abs(sign * added - stated) <= rounding).all() for added in sums for sign in (1, -1))


def refuse_other_figures(lines: list[Line]) -> None:
    """Rates or factors under a heading that is not known are far smaller than the payments beside them."""
    largest = [np.nanmax(np.abs(line.amounts)) for line in lines]
    for line, size in zip(lines, largest, strict=True):
        if 0 < size < 20 and max(largest) > 1e4:
            block = line.columns.block
            raise InputError(
                f"{block.at_heading('amount')}: its numbers are too small for payments like those beside it. If the "
                f"file lists bonds, map its columns under holdings. Else ignore it:{ignoring(block, line.name)}"
            )


def ignoring(block: Block, heading: str) -> str:
    ignored = [*block.mapping.ignore, heading]
    return snippet(block.sheet, ["ignore:", *(f"  - {quoted(text)}" for text in ignored)])
