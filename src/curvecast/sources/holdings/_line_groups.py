"""Names that cover several lines of a table of cash flows: upper headings, section rows and titles."""

import re
from dataclasses import replace
from pathlib import PurePath

from curvecast.errors import InputError
from curvecast.sources.formats import text_of
from curvecast.sources.holdings._blocks import Block, row_text
from curvecast.sources.holdings._line_names import (
    Direction,
    direction_of,
    is_alternative,
    is_base_case,
    is_breakdown,
    is_sum,
    names_only_income,
)
from curvecast.sources.holdings._sides import plain_side
from curvecast.sources.layout import plain

_CAPTION = re.compile(r"(?i).*:|currency|ccy|währung|devise|units?|einheit|unité")
_MOST_WORDS = 4  # of a group's name; a longer text is a remark


def with_upper_headings(block: Block) -> Block:
    """A table whose times run down, with `Life` under the upper heading `Inflows` headed `Inflows Life`.

    An upper heading reaches to the right as far as the next, as a merged cell does.
    """
    sheet = block.sheet
    taken = [*block.columns.values(), *block.header.rivals.get("maturity", ())]
    lines = [index for index, cell in enumerate(block.headings) if cell != "" and index not in taken]
    headings = list(block.headings)
    titles = block.titles
    for row in reversed(range(block.top)):
        is_adjacent = sheet.numbers[block.top] - sheet.numbers[row] == block.top - row
        is_title = any(title.place == sheet.at(row) for title in titles)
        groups = _groups(block, row, lines) if lines and is_adjacent and is_title else {}
        if not groups:
            break
        titles = [title for title in titles if title.place != sheet.at(row)]
        for index in lines:
            starts = [start for start in groups if start <= index]
            if starts and not block.is_ignored(index):
                headings[index] = f"{groups[max(starts)]} {text_of(headings[index])}"
    if titles is block.titles:
        return block
    rows = [*sheet.rows[: block.top], headings, *sheet.rows[block.top + 1 :]]
    return replace(block, sheet=replace(sheet, rows=rows), titles=titles)


def _groups(block: Block, row: int, lines: list[int]) -> dict[int, str]:
    """A row's upper headings by the column where each begins. A title such as `Currency, EUR` has none."""
    texts = {index: text_of(cell) for index, cell in enumerate(block.sheet.rows[row]) if cell != ""}
    groups = {index: text for index, text in texts.items() if index in lines}
    is_only_over_lines = len(groups) == len(texts)
    if any(map(_CAPTION.fullmatch, groups.values())):
        return {}
    if len(groups) > 1:
        repeats_headings = len({block.headings[index] for index in lines}) < len(lines)
        return groups if is_only_over_lines or repeats_headings or all(map(_changes_meaning, groups.values())) else {}
    is_over_some = is_only_over_lines and lines[0] not in groups
    return groups if is_over_some and all(map(_changes_meaning, groups.values())) else {}


def sections(block: Block) -> list[str]:
    """For each row of payments, the section row above it, such as `Inflows`; empty where it would change nothing.

    A section ends at the next, or at a total that names it.
    """
    sheet = block.sheet
    positions = set(block.rows)
    section = ""
    is_sure = True  # that the section reaches this far, and is no line without payments
    begins_with_section = any(_is_section(block, row) for row in range(block.top + 1, block.rows[0]))
    found = []
    for row in range(block.top + 1, block.rows[-1] + 1):
        if row not in positions and _is_section(block, row):
            text = row_text(sheet, row)
            section = text if _changes_meaning(text) or is_base_case(section) else ""
            is_sure = begins_with_section
            continue
        text = row_text(sheet, row) if section else ""
        if row - 1 in positions and sheet.numbers[row] > sheet.numbers[row - 1] + 1:
            is_sure = False
        if row in positions:
            if not is_sure and direction_of(section) is Direction.IN and direction_of(text) is not Direction.IN:
                raise InputError(
                    f"{sheet.at(row)}: it is not clear whether '{section}' above it covers this row. Begin each group "
                    "of rows with a row such as 'Inflows' or 'Outflows', and write 0 in a line without payments."
                )
            found.append(section)
        if is_sum(text) and not is_sum(section) and plain(section) in plain(text):
            section = ""
    return found


def _is_section(block: Block, row: int) -> bool:
    text = row_text(block.sheet, row)
    is_one_cell = sum(cell != "" for cell in block.sheet.rows[row]) == 1
    return is_one_cell and not text.startswith("#") and len(text.split()) <= _MOST_WORDS


def title_of_income(block: Block) -> str:
    """The title, sheet's name or file's name that says that the whole table comes in; else empty."""
    names = [*(title.text for title in block.titles), block.sheet.name, PurePath(block.sheet.file).stem]
    return next(filter(names_only_income, names), "")


def _changes_meaning(group: str) -> bool:
    if len(group.split()) > _MOST_WORDS:
        return False
    restates = is_alternative(group) or is_base_case(group) or is_sum(group) or is_breakdown(group)
    return restates or bool(plain_side(group)) or direction_of(group) is not Direction.UNSTATED
