"""A sheet's rows, sorted into headings, positions, totals and remarks. No row with a number is passed over."""

import re
from dataclasses import dataclass, field

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources.formats import Cell, Sheet, is_missing, is_number, text_of
from curvecast.sources.holdings._headings import REQUIRED, find_columns, is_heading_row, read_heading, usual_word
from curvecast.sources.holdings._statements import read_statement
from curvecast.sources.holdings._styles import Formats
from curvecast.sources.holdings._wording import read_wording
from curvecast.sources.layout import plain

TOTAL = re.compile(r"\b((sub|grand)?total[se]?|totaux|sum|\w*summe|(ins)?gesamt\w*|somme|ergebnis)\b")
_ERROR_CELL = re.compile(r"(?i)#(n/a|nv|[a-zäöü/0]+[!?]|#{3,})|err:\d+")
_CAPTION = re.compile(r"\b(date|as (of|at)|year|version|page|stand|stichtag|datum|\w*jahr|seite|annee|exercice)\b")
_AMOUNT_WITH_UNIT = re.compile(r"(?i)([a-z]{3} )?-?\d[\d.,' ]*(k|m|mio\.?|tsd\.?|bn|[a-z]{3,4})( ?[€$£]| [a-z]{3})?")


@dataclass(eq=False)
class Block:
    """A row of headings and the rows under it. Rows and columns are indices into the sheet."""

    sheet: Sheet
    formats: Formats
    header: int
    columns: dict[str, int]
    titles: list[int]  # the rows of text just above the headings
    rows: list[int] = field(default_factory=list)  # the positions
    totals: list[int] = field(default_factory=list)
    remarks: list[int] = field(default_factory=list)  # the rows of text among and below the positions
    unit_row: int | None = None  # a second row of headings, of units alone

    def cells(self, name: str) -> list[Cell]:
        """A column's cell for each position; all empty if there is no such column."""
        if name not in self.columns:
            return [""] * len(self.rows)
        return [self.sheet.rows[row][self.columns[name]] for row in self.rows]

    def at(self, position: int, name: str) -> str:
        return self.sheet.at(self.rows[position], name)

    def qualifier(self, name: str) -> str:
        """What a column's heading says besides its name."""
        if name not in self.columns:
            return ""
        heading = read_heading(self.sheet.rows[self.header][self.columns[name]])
        below = "" if self.unit_row is None else text_of(self.sheet.rows[self.unit_row][self.columns[name]])
        return f"{heading.qualifier if heading else ''} {below}".strip()


def is_error(cell: Cell) -> bool:
    """Whether a formula failed here, as in #N/A or #BEZUG!."""
    return isinstance(cell, str) and bool(_ERROR_CELL.fullmatch(cell))


def row_text(sheet: Sheet, row: int) -> str:
    return " ".join(text_of(cell) for cell in sheet.rows[row] if cell != "")


def find_blocks(sheet: Sheet, formats: Formats, findings: list[Finding]) -> list[Block]:
    """The sheet's tables, from the top. A sheet of text alone has none."""
    blocks: list[Block] = []
    texts: list[int] = []
    for row, cells in enumerate(sheet.rows):
        block = blocks[-1] if blocks else None
        if _is_comment(cells, block):
            texts.append(row)
            if any(map(is_number, cells)):
                findings.append(Finding("note", "not read", sheet.at(row), "it begins with #, and is not read."))
        elif not any(map(is_number, cells)) and is_heading_row(cells):
            blocks.append(Block(sheet, formats, row, find_columns(cells, sheet.at(row)), texts))
            texts = []
        elif block and row == block.header + 1 and _holds_units(cells, block):
            block.unit_row = row
        elif block and _is_total(cells, block):
            block.totals.append(row)
        elif block and _is_position(cells, block):
            block.rows.append(row)
            block.remarks += texts
            texts = []
        elif _holds_figures(cells):
            raise InputError(
                f"{sheet.at(row)}: '{row_text(sheet, row)[:60]}' holds numbers or errors, but is no position under "
                f"the headings {', '.join(REQUIRED)}. Give it those, remove it, or begin the row or the sheet's "
                "name with #."
            )
        else:
            texts.append(row)
    if blocks:
        blocks[-1].remarks += texts
    return blocks


def _is_comment(cells: list[Cell], block: Block | None) -> bool:
    first = next(text_of(cell) for cell in cells if cell != "")
    if not first.startswith("#") or is_error(first):
        return False
    if block and (usual_word("side", cells[block.columns["side"]]) or is_number(cells[block.columns["maturity"]])):
        return False  # an id such as #12
    return not is_heading_row(cells)


def _holds_units(cells: list[Cell], block: Block) -> bool:
    names = {index: name for name, index in block.columns.items()}
    return cells[block.columns["id"]] == "" and all(
        not read_wording(text_of(cells[index]), name).rest and not isinstance(cells[index], float)
        for index, name in names.items()
    )


def _is_total(cells: list[Cell], block: Block) -> bool:
    described = [cells[block.columns[name]] for name in ("kind", "maturity")]
    if any(not is_missing(cell) and not TOTAL.search(plain(cell)) for cell in described):
        return False
    return any(map(is_number, cells)) and any(TOTAL.search(plain(cell)) for cell in cells)


def _is_position(cells: list[Cell], block: Block) -> bool:
    side, kind, maturity, amount = (cells[block.columns[name]] for name in REQUIRED[1:])
    if sum(cell != "" for cell in cells) == 1:
        return False  # such as "Assets" over a section
    return bool(usual_word("side", side) or usual_word("kind", kind)) or is_number(maturity) or is_number(amount)


def _holds_figures(cells: list[Cell]) -> bool:
    """A caption such as `Year, 2025` or `Version, 3` holds none."""
    figures = [
        text_of(cell)
        for cell in cells
        if is_number(cell) or is_error(cell) or _AMOUNT_WITH_UNIT.fullmatch(text_of(cell))
    ]
    if len(figures) != 1:
        return bool(figures)
    words = " ".join(plain(cell) for cell in cells if cell != "")
    if re.fullmatch(r"20\d\d", words) or (not is_number(figures[0]) and read_statement(figures[0]).scales):
        return False
    return not (_CAPTION.search(words) and re.fullmatch(r"\d{1,2}(\.\d+)?|20\d\d(\d{4})?|[45]\d{4}", figures[0]))
