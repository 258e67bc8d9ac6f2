"""The grid of cells that every format becomes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from curvecast.sources.formats._files import check_cells, check_columns

Cell = str | float  # a float is a number that the format itself typed; dates are ISO text


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows of equal length, without the empty ones."""

    file: str
    name: str  # empty unless the file is a workbook
    rows: list[list[Cell]]
    numbers: Sequence[int]  # of the rows, as an editor shows them
    separator: str = ""
    transposed: bool = False

    @classmethod
    def of(cls, file: str, rows: Iterable[tuple[int, list[Cell]]], name: str = "", separator: str = "") -> "Sheet":
        kept = [(number, row) for number, row in rows if row.count("") < len(row)]
        width = max((len(row) for _, row in kept), default=0)
        check_cells(file, width * len(kept))
        check_columns(file, width)
        padded = [row if len(row) == width else row + [""] * (width - len(row)) for _, row in kept]
        return cls(file, name, padded, [number for number, _ in kept], separator)

    @property
    def place(self) -> str:
        return f"{self.file}, sheet {self.name}" if self.name else self.file

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def at(self, row: int, series: str = "") -> str:
        """A cell's place in words."""
        along, across = ("column", "row") if self.transposed else ("row", "column")
        return f"{self.place}, {along} {self.numbers[row]}" + (f", {across} {series}" if series else "")

    def text_above(self, row: int) -> str:
        return "\n".join(" ".join(text_of(cell) for cell in cells if cell != "") for cells in self.rows[:row])

    def transpose(self, first_row: int) -> "Sheet":
        rows = [list(column) for column in zip(*self.rows[first_row:], strict=True)]
        return replace(Sheet.of(self.file, enumerate(rows, 1), self.name, self.separator), transposed=True)


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def to_cell(value: object) -> Cell:
    """A typed value from a workbook, Parquet or JSON."""
    if isinstance(value, str):
        return value.strip()
    if value is None or value != value:
        return ""
    if isinstance(value, float | int) and not isinstance(value, bool):
        return float(value) if abs(value) < 1e300 else "overflow"
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    return str(value)
