"""The grid of cells that every format becomes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from curvecast.sources.formats._files import check_cells, check_columns

Cell = str | float  # a float is a number that the format itself typed; dates are ISO text


@dataclass(frozen=True, eq=False)
class Sheet:
    """One table's worth of a file, as rows of cells. The rows are of equal length, and none is empty."""

    file: str
    name: str  # empty unless the file is a workbook
    rows: list[list[Cell]]
    numbers: Sequence[int]  # of the rows, as an editor shows them
    separator: str = ""  # empty unless the file is delimited text
    transposed: bool = False  # whether these rows are the file's columns

    @classmethod
    def of(cls, file: str, rows: Iterable[tuple[int, list[Cell]]], name: str = "", separator: str = "") -> "Sheet":
        """A sheet from numbered rows. Empty rows are dropped, and short ones padded."""
        kept = [(number, row) for number, row in rows if row.count("") < len(row)]
        width = max((len(row) for _, row in kept), default=0)
        check_cells(file, width * len(kept))
        check_columns(file, width)
        padded = [row if len(row) == width else row + [""] * (width - len(row)) for _, row in kept]
        return cls(file, name, padded, [number for number, _ in kept], separator)

    @property
    def place(self) -> str:
        """The file, and the sheet of a workbook, in words."""
        return f"{self.file}, sheet {self.name}" if self.name else self.file

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def at(self, row: int, series: str = "") -> str:
        """A cell's place in words. `row` is an index into `rows`, and `series` the column's name."""
        along = "column" if self.transposed else "row"
        across = "row" if self.transposed else "column"
        return f"{self.place}, {along} {self.numbers[row]}" + (f", {across} {series}" if series else "")

    def text_above(self, row: int) -> str:
        """The rows above `row`, a line for each."""
        return "\n".join(" ".join(text_of(cell) for cell in cells if cell != "") for cells in self.rows[:row])

    def transpose(self, first_row: int) -> "Sheet":
        """The rows from `first_row` on, turned into columns."""
        rows = [list(column) for column in zip(*self.rows[first_row:], strict=True)]
        return replace(Sheet.of(self.file, enumerate(rows, 1), self.name, self.separator), transposed=True)


def text_of(cell: Cell) -> str:
    """A cell as text; a number to 15 digits, as Excel shows it."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def to_cell(value: object) -> Cell:
    """A typed value from a workbook, Parquet or JSON, as a cell. A date loses its time of day."""
    if isinstance(value, str):
        return value.strip()
    if value is None or value != value:  # NaN and NaT
        return ""
    if isinstance(value, float | int) and not isinstance(value, bool):
        return float(value) if abs(value) < 1e300 else "overflow"
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    return str(value)
