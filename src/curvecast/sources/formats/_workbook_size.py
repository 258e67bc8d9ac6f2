"""What a zipped workbook would expand to, measured from its XML.

The library that reads it allocates each sheet's whole rectangle, and ends the process if that fails.
"""

import re
import zipfile
from collections.abc import Callable
from xml.parsers import expat

from curvecast.errors import InputError
from curvecast.sources.formats._files import MOST_BYTES, MOST_CELLS, check_cells, check_rows, check_size

MOST_REPEATS = 100_000  # filled cells that an ODS file's repeats may add, beyond those allowed per written cell
_REPEATS_PER_CELL = 10
_ODS_CELLS = ("table-cell", "covered-table-cell")
# A reference from column AAA or row 10,000 on, or a cell that gives none.
_MAY_BE_FAR = re.compile(rb"""\sr\s*=\s*["'](?:[A-Za-z]{3}|[A-Za-z]*\d{5})|<c(?: [^r]|>)|:c[ >]""")
_SHARED_STRING = re.compile(rb"""t=["']s["'][^<]*<(?:\w+:)?v>(\d{1,9})<""")


def check_workbook_size(name: str, archive: zipfile.ZipFile) -> None:
    """Refuse an .ods or .xlsx file whose cells or text, in all sheets together, would pass the limits."""
    parts = archive.namelist()
    if "content.xml" in parts:
        ods = _OdsSize(name)
        _scan(name, archive.read("content.xml"), ods.start, ods.end, ods.text)
    lengths = [
        len(item)
        for part in parts
        if part.lower().endswith("sharedstrings.xml")
        for item in re.split(rb"<(?:\w+:)?si\b", _bounded(name, archive.read(part)))[1:]
    ]
    longest = max(lengths, default=0)
    cells = 0
    text = 0
    for part in parts:
        xml = archive.read(part)
        if b"sheetData" not in xml or part.endswith(".bin"):
            continue
        if _MAY_BE_FAR.search(xml):
            sheet = _XlsxExtent()
            _scan(name, xml, sheet.start)
            check_rows(name, sheet.last_listed_row)
            cells += sheet.rows * sheet.columns
            check_cells(name, cells)
        if longest * len(xml) > MOST_BYTES:
            used = (int(match[1]) for match in _SHARED_STRING.finditer(xml))
            text += sum(lengths[number] for number in used if number < len(lengths))
            check_size(name, text)


def _bounded(name: str, xml: bytes) -> bytes:
    """The XML itself, unless it has too many elements to go through."""
    if xml.count(b"<") - xml.count(b"</") > MOST_CELLS:
        raise InputError(f"{name}: a part of it has over {MOST_CELLS:,} XML elements, the limit. Split it.")
    return xml


def _scan(
    name: str,
    xml: bytes,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Call `start`, `end` and `text` on each element of the XML in turn, without building its tree."""

    def refuse_entities(*_: object) -> None:
        raise InputError(f"{name}: XML with entities is not read. Save it again as .xlsx.")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse_entities
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text
    parser.Parse(_bounded(name, xml), True)


def _local(tag: str) -> str:
    """A tag without its namespace."""
    return tag.rpartition(":")[2]


class _XlsxExtent:
    """The last row and column of a sheet that hold a value, counted from 1."""

    def __init__(self) -> None:
        self.rows = 0
        self.columns = 0
        self.last_listed_row = 0  # even if it is empty
        self._row = 0
        self._column = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = _local(tag)
        if tag == "row":
            self._row = int(attributes.get("r", self._row + 1))
            self.last_listed_row = max(self.last_listed_row, self._row)
            self._column = 0
        elif tag == "c" and (reference := re.fullmatch(r"([A-Z]{1,9})(\d+)", attributes.get("r", "").upper())):
            self._row = int(reference[2])
            self._column = sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reference[1][::-1]))
        elif tag == "c":
            self._column += 1
        elif tag in ("v", "is", "f"):
            self.rows = max(self.rows, self._row)
            self.columns = max(self.columns, self._column)


class _OdsSize:
    """Counts an ODS file's cells and text with their repeats. The empty ones that pad a sheet's end cost nothing."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._earlier_sheets = 0  # cells in their rectangles
        self._height = 0  # of this sheet, up to its last filled cell
        self._width = 0
        self._row = 0  # the last one that the open element covers
        self._column = 0
        self._row_repeats = 1
        self._copies = 1  # of the open cell
        self._written = 0  # filled cells
        self._repeated = 0
        self._characters = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = _local(tag)
        values = {_local(key): value for key, value in attributes.items()}
        if tag == "table-row":
            self._row_repeats = max(int(values.get("number-rows-repeated", 1)), 1)
            self._row += self._row_repeats
            self._column = 0
        elif tag in _ODS_CELLS:
            repeats = max(int(values.get("number-columns-repeated", 1)), 1)
            self._column += repeats
            self._copies = repeats * self._row_repeats
            if any(key.endswith(("value", "value-type", "formula")) for key in values):
                self._fill()
                self.text(values.get("string-value", "") + values.get("formula", ""))
        elif tag == "s":  # so many spaces
            self._add_characters(max(int(values.get("c", 1)), 1))

    def end(self, tag: str) -> None:
        tag = _local(tag)
        if tag in _ODS_CELLS:
            self._copies = 1
        elif tag == "table":
            self._earlier_sheets += self._height * self._width
            self._height = 0
            self._width = 0
            self._row = 0

    def text(self, text: str) -> None:
        self._add_characters(len(text))

    def _add_characters(self, count: int) -> None:
        self._characters += count * self._copies
        check_size(self._name, self._characters)

    def _fill(self) -> None:
        self._height = self._row
        self._width = max(self._width, self._column)
        check_cells(self._name, self._earlier_sheets + self._height * self._width)
        self._written += 1
        self._repeated += self._copies - 1
        if self._repeated > MOST_REPEATS + _REPEATS_PER_CELL * self._written:
            raise InputError(
                f"{self._name}: its repeated rows or columns add over {MOST_REPEATS:,} cells, the limit. Remove the "
                "repeats, or save it as CSV."
            )
