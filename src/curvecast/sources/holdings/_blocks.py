"""A sheet's rows, sorted into headings, positions, totals and remarks. No row with a number is passed over."""

import re
from dataclasses import dataclass, field
from operator import itemgetter
from typing import NamedTuple

from curvecast.findings import Finding
from curvecast.schemas import HoldingsSettings
from curvecast.sources.formats import Cell, Sheet, is_date, is_missing, is_number, text_of
from curvecast.sources.holdings._figures import is_figure
from curvecast.sources.holdings._headings import ISIN, is_heading_row, usual_word
from curvecast.sources.holdings._layouts import TOTAL, Header, Layout, heading_key, read_header
from curvecast.sources.holdings._statements import read_statement
from curvecast.sources.holdings._styles import Formats
from curvecast.sources.holdings._times import is_line_named_like_times, is_time, time_unit
from curvecast.sources.holdings._wording import read_wording
from curvecast.sources.layout import plain

_ERROR_CELL = re.compile(r"(?i)#(n/a|nv|[a-zäöü/0]+[!?]|#{3,})|err:\d+")
_CAPTION = re.compile(r"\b(date|as (of|at)|year|version|page|stand|stichtag|datum|\w*jahr|seite|annee|exercice)\b")
_AMOUNT_WITH_UNIT = re.compile(r"(?i)([a-z]{3} )?-?\d[\d.,' ]*(k|m|mio\.?|tsd\.?|bn|[a-z]{3,4})( ?[€$£]| [a-z]{3})?")
MAY_BE_TOTAL = re.compile(r"(?i)tota|sum|gesamt|somme|ergebnis|net assets|fondsverm|actif net")  # a quick first test
_NET_ASSETS = re.compile(r"net assets|fondsvermoe?gen|actif net")
_SIZES = ("amount", "market_value", "clean_value", "weight", "quantity")
_LONGEST_TITLE = 160  # characters; beyond it a fund provider's line is legal small print


class Remark(NamedTuple):
    """A row of text."""

    text: str
    place: str


@dataclass(eq=False)
class Block:
    """A row of headings and the rows under it. Rows and columns are indices into the sheet."""

    sheet: Sheet
    formats: Formats
    top: int  # the row of headings
    header: Header
    mapping: HoldingsSettings
    titles: list[Remark]  # just above the headings
    rows: list[int] = field(default_factory=list)  # the positions
    totals: list[int] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)  # among and below the positions
    unit_row: int | None = None  # a second row of headings, of units alone
    _taken: dict[int, list[Cell]] = field(default_factory=dict, init=False)  # the columns that were asked for

    @property
    def layout(self) -> Layout:
        return self.header.layout

    @property
    def columns(self) -> dict[str, int]:
        return self.header.columns

    @property
    def headings(self) -> list[Cell]:
        return self.sheet.rows[self.top]

    @property
    def place(self) -> str:
        return self.sheet.at(self.top)

    def has(self, name: str) -> bool:
        """Whether a column stands in the file, or has a default."""
        return name in self.columns or name in self.mapping.defaults

    def is_ignored(self, index: int) -> bool:
        return heading_key(self.headings[index]) in map(heading_key, self.mapping.ignore)

    def column(self, index: int) -> list[Cell]:
        """Each position's cell in a column of the sheet. Call it only once all rows are sorted."""
        if index not in self._taken:
            self._taken[index] = list(map(itemgetter(index), map(self.sheet.rows.__getitem__, self.rows)))
        return self._taken[index]

    def cells(self, name: str) -> list[Cell]:
        """A column's cell for each position, in the mapping's words and with its default; else empty."""
        default = self.mapping.defaults.get(name, "")
        if name not in self.columns:
            return [default] * len(self.rows)
        cells = self.column(self.columns[name])
        if not default and name not in self.mapping.values:
            return cells
        words = {heading_key(written): word for written, word in self.mapping.values.get(name, {}).items()}
        read = {
            cell: words.get(heading_key(cell), default if default and is_gap(cell) else cell) for cell in set(cells)
        }
        return [read[cell] for cell in cells]

    def number_formats(self, name: str) -> list[str]:
        """A workbook's format for each position's cell; else empty."""
        if not self.formats or name not in self.columns:
            return [""] * len(self.rows)
        return [self.formats.get((self.sheet.numbers[row], self.columns[name]), "") for row in self.rows]

    def heading(self, name: str) -> str:
        """What messages call a column: in our template by our name, and elsewhere by the file's."""
        if self.layout is Layout.TEMPLATE or name not in self.columns:
            return name
        return " ".join(text_of(self.headings[self.columns[name]]).split())

    def at(self, position: int, name: str) -> str:
        return self.sheet.at(self.rows[position], self.heading(name))

    def at_heading(self, name: str) -> str:
        return self.sheet.at(self.top, self.heading(name))

    def qualifier(self, name: str) -> str:
        """What a column's heading says besides its name, or the unit that the mapping gives it."""
        if name in self.mapping.units:
            return self.mapping.units[name]
        if name not in self.columns:
            return ""
        below = "" if self.unit_row is None else text_of(self.sheet.rows[self.unit_row][self.columns[name]])
        return f"{self.header.qualifiers.get(name, '')} {below}".strip()


@dataclass(eq=False)
class SortedSheet:
    """A sheet's tables from the top, the rows with numbers that belong to none, and what was passed over."""

    sheet: Sheet
    blocks: list[Block] = field(default_factory=list)
    strays: list[int] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def is_error(cell: Cell) -> bool:
    """Whether a formula failed here, as in #N/A or #BEZUG!."""
    return isinstance(cell, str) and bool(_ERROR_CELL.fullmatch(cell))


def is_gap(cell: Cell) -> bool:
    """Whether a cell is left empty on purpose."""
    return is_missing(cell) and not is_error(cell)


def row_text(sheet: Sheet, row: int) -> str:
    return " ".join(text_of(cell) for cell in sheet.rows[row] if cell != "")


def sort_rows(sheet: Sheet, formats: Formats, mapping: HoldingsSettings) -> SortedSheet:
    """The sheet's tables. A sheet of text alone has none."""
    found = SortedSheet(sheet)
    block = None
    loose: list[int] = []  # the rows since the last position
    for row, cells in enumerate(sheet.rows):
        if block and not loose and _continues(row, block):
            block.rows.append(row)
        elif _is_comment(cells, block, mapping):
            loose.append(row)
        elif not _is_line(row, block) and (header := read_header(cells, sheet.rows[row + 1 : row + 4], mapping)):
            if block and row == block.top + 1 and block.header.times_across and header.times_across:
                continue  # the same times again, such as counted years under calendar years
            block = Block(sheet, formats, row, header, mapping, _remarks(loose, header, found, are_titles=True))
            found.blocks.append(block)
            loose = []
        elif block and row == block.top + 1 and _holds_units(cells, block):
            block.unit_row = row
        elif block and _is_total(cells, block):
            block.totals.append(row)
        elif block and _is_position(cells, block):
            block.rows.append(row)
            block.remarks += _remarks(loose, block.header, found)
            loose = []
        else:
            loose.append(row)
    remarks = _remarks(loose, block.header if block else None, found)
    if block:
        block.remarks += remarks
    return found


def _remarks(rows: list[int], header: Header | None, found: SortedSheet, are_titles: bool = False) -> list[Remark]:
    """The text among rows that are no positions. Those with numbers are strays, unless they caption another's table."""
    sheet = found.sheet
    layout = header.layout if header else None
    remarks = []
    for row in rows:
        cells = [cell for cell in sheet.rows[row] if cell != ""]
        text = row_text(sheet, row)
        is_caption = are_titles and layout is not Layout.TEMPLATE and _is_caption(cells)
        if text.startswith("#") and not is_error(cells[0]):
            if any(map(is_number, cells)):
                found.findings.append(Finding("note", "not read", sheet.at(row), "it begins with #, and is not read."))
        elif _holds_figures(cells):
            if is_caption:
                message = f"'{text[:60]}' stands above the headings, and is not read as a position."
                is_usual = layout in (Layout.PROVIDER, Layout.TPT)
                found.findings.append(Finding("note" if is_usual else "warning", "not read", sheet.at(row), message))
            else:
                found.strays.append(row)
            continue
        if layout is not Layout.PROVIDER or len(text) <= _LONGEST_TITLE:
            remarks.append(Remark(text, sheet.at(row)))
    return remarks


def _is_caption(cells: list[Cell]) -> bool:
    """Such as `Shares outstanding, 271350000`."""
    return len(cells) <= 4 and not is_number(cells[0]) and sum(map(is_number, cells)) <= 1


def _continues(row: int, block: Block) -> bool:
    """Whether a row is plainly one more position. This spares most rows every other test."""
    sheet = block.sheet
    if not block.rows and not block.header.times_across and _holds_units(sheet.rows[row], block):
        return False
    if sheet.numbers[row] != sheet.numbers[block.rows[-1] if block.rows else block.top] + 1:
        return False
    cells = sheet.rows[row]
    columns = block.columns
    is_ours = "side" in columns and "kind" in columns and not block.header.is_list
    if is_ours and usual_word("side", cells[columns["side"]]) and usual_word("kind", cells[columns["kind"]]):
        return True
    has_code = "code" in columns and ISIN.fullmatch(str(cells[columns["code"]])) is not None
    if has_code and not str(cells[0]).startswith("#") and cells.count("") < len(cells) - 2:
        return True
    first = text_of(next(cell for cell in cells if cell != ""))
    if first.startswith("#") or (block.layout is Layout.CASH_FLOWS and time_unit(first) is not None):
        return False
    return not _is_total(cells, block) and _has_size(cells, block) and _is_position(cells, block)


def _is_line(row: int, block: Block | None) -> bool:
    """Whether a row that looks like headings is a line of a table whose times run across."""
    if not block or not block.header.times_across:
        return False
    follows_gap = block.sheet.numbers[row] > block.sheet.numbers[row - 1] + 1
    return is_line_named_like_times(block.sheet.rows[row], block.header.times_across, follows_gap)


def _is_comment(cells: list[Cell], block: Block | None, mapping: HoldingsSettings) -> bool:
    first = next(text_of(cell) for cell in cells if cell != "")
    if not first.startswith("#") or is_error(first):
        return False
    if block and (usual_word("side", _cell(cells, block, "side")) or is_number(_cell(cells, block, "maturity"))):
        return False  # an id such as #12
    if block and block.layout is not Layout.TEMPLATE and re.match(r"#\d", first):
        return False
    return not is_heading_row(cells) and not (first == "#" and read_header(cells, [], mapping))


def _cell(cells: list[Cell], block: Block, name: str) -> Cell:
    return cells[block.columns[name]] if name in block.columns else ""


def _holds_units(cells: list[Cell], block: Block) -> bool:
    if block.layout is Layout.CASH_FLOWS:
        return all(isinstance(cell, str) and not read_wording(cell).rest for cell in cells)
    names = {index: name for name, index in block.columns.items()}
    return _cell(cells, block, "id") == "" and all(
        not read_wording(text_of(cells[index]), name).rest and not isinstance(cells[index], float)
        for index, name in names.items()
    )


def _is_total(cells: list[Cell], block: Block) -> bool:
    if block.header.times_across:
        return False  # a line like any other, until it is held against them
    if block.layout is Layout.CASH_FLOWS:
        time = _cell(cells, block, "maturity")
        is_named = any(
            isinstance(cell, str) and MAY_BE_TOTAL.search(cell) and TOTAL.search(plain(cell)) for cell in cells
        )
        return is_named and not is_time(time) and any(map(is_number, cells))
    describing = ("code", "maturity") if block.header.is_list else ("kind", "maturity")
    for name in describing:
        cell = text_of(_cell(cells, block, name))
        if not is_missing(cell) and not (MAY_BE_TOTAL.search(cell) and TOTAL.search(plain(cell))):
            return False
    if not any(map(is_figure, cells)):
        return False
    if block.header.is_list and all(_cell(cells, block, name) == "" for name in ("id", "code", "kind", "issuer")):
        return True  # a sum without a name
    words = [plain(cell) for cell in cells if isinstance(cell, str) and MAY_BE_TOTAL.search(cell)]
    return any(TOTAL.search(text) or (block.header.is_list and _NET_ASSETS.fullmatch(text)) for text in words)


def _has_size(cells: list[Cell], block: Block) -> bool:
    """Whether a row has a number where its table keeps amounts."""
    if block.layout is Layout.CASH_FLOWS:
        return any(map(is_figure, cells))
    return any(is_figure(_cell(cells, block, name)) for name in _SIZES)


def _is_position(cells: list[Cell], block: Block) -> bool:
    if cells.count("") == len(cells) - 1:
        return False  # such as "Assets" over a section
    if block.header.times_across:
        return any(is_figure(cells[index]) or is_error(cells[index]) for index in block.header.times_across)
    maturity = _cell(cells, block, "maturity")
    if block.layout is Layout.CASH_FLOWS:
        return is_figure(maturity) or is_time(maturity)
    if _has_size(cells, block) or is_number(maturity):
        return True
    if block.header.is_list:  # a title such as `Holdings as of, 31 Dec 2025` may have a date in any column
        return len(cells) - cells.count("") > 2 and (is_date(maturity) or _cell(cells, block, "code") != "")
    return bool(usual_word("side", _cell(cells, block, "side")) or usual_word("kind", _cell(cells, block, "kind")))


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
