"""A file that holds one table under a row of headings, and its columns as numbers."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Flags, Floats
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import MarketSettings
from curvecast.sources.formats import Cell, Sheet, SourceFile, evident_mark, read_numbers, read_sheets, text_of, unpack

_UNIT = re.compile(r"[\s_]*[(\[]?\s*(?:\bin\s+)?(%|percent|‰|per[ _]mille|(?<![a-z])bps?)\s*[)\]]?$")
_PER_UNIT = {"%": 100.0, "percent": 100.0, "bp": 1e4, "bps": 1e4}  # any other is per mille
_ROWS_SEARCHED = 20  # for the headings, below a title


@dataclass(frozen=True, eq=False)
class HeadedTable:
    """The rows below a sheet's headings. Columns go by their headings in lower case, without any unit."""

    sheet: Sheet
    heading_row: int
    mark: str | None  # the decimal mark, where a column's own cells leave it open

    @classmethod
    def of(
        cls, file: SourceFile, needed: Collection[str], settings: MarketSettings, findings: list[Finding]
    ) -> "HeadedTable":
        """The one table in the file that has the needed headings."""
        sheets = [sheet for member in unpack(file) for sheet in read_sheets(member, findings)]
        rows = [(sheet, row) for sheet in sheets for row in range(min(len(sheet.rows), _ROWS_SEARCHED))]
        lacking = [[name for name in needed if name not in map(name_of, sheet.rows[row])] for sheet, row in rows]
        found = [place for place, names in zip(rows, lacking, strict=True) if not names]
        if not found:
            fewest = min(lacking, key=len, default=list(needed))
            raise InputError(
                f"{file.name}: it has no column {', '.join(fewest)}. It needs the headings {', '.join(needed)}."
            )
        sheet, row = found[0]
        if other := next((each for each, _ in found if each is not sheet), None):
            raise InputError(f"{sheet.place} and {other.place} both hold such a table. Put all rows in one.")
        mark = settings.decimal_mark or evident_mark(cell for cells in sheet.rows[row + 1 :] for cell in cells)
        table = cls(sheet, row, mark)
        table._check_shape()
        findings += [
            Finding("note", "not read", each.place, f"it lacks the headings {', '.join(needed)}, so it is not read.")
            for each in sheets
            if each is not sheet
        ]
        return table

    def __len__(self) -> int:
        return len(self.sheet.rows) - self.heading_row - 1

    @property
    def names(self) -> list[str]:
        return [name_of(cell) for cell in self.sheet.rows[self.heading_row]]

    def at(self, row: int, name: str = "") -> str:
        """A cell's place in words. Row 0 is the first below the headings."""
        return self.sheet.at(self.heading_row + 1 + row, name)

    def cells(self, name: str) -> list[Cell]:
        """A column's cells; empty ones if there is no such column."""
        if name not in self.names:
            return [""] * len(self)
        column = self.names.index(name)
        return [cells[column] for cells in self.sheet.rows[self.heading_row + 1 :]]

    def texts(self, name: str) -> list[str]:
        return [text_of(cell).strip() for cell in self.cells(name)]

    def amounts(self, name: str) -> Floats:
        """A column of plain numbers, with NaN for an empty cell."""
        values, has_unit = self._numbers(name)
        self.refuse(has_unit, name, "is a rate, where a plain number belongs. Write the number itself")
        return values

    def rates(self, name: str) -> Floats:
        """A column as decimals, with NaN for an empty cell. A cell or its heading may give another unit."""
        values, has_unit = self._numbers(name)
        heading = text_of(self.sheet.rows[self.heading_row][self.names.index(name)]) if name in self.names else ""
        unit = _UNIT.search(heading.lower())
        return np.asarray(values / np.where(has_unit, 100.0, _PER_UNIT.get(unit[1], 1e3) if unit else 1.0))

    def refuse(self, is_faulty: Flags, name: str, fault: str) -> None:
        """Raise for the first faulty cell of a column. `fault` follows the cell's text."""
        if is_faulty.any():
            row = int(is_faulty.argmax())
            text = self.texts(name)[row]
            others = f" ({is_faulty.sum() - 1:,} more rows are alike.)" if is_faulty.sum() > 1 else ""
            raise InputError(f"{self.at(row, name)}: {repr(text[:40]) if text else 'an empty cell'} {fault}.{others}")

    def _numbers(self, name: str) -> tuple[Floats, Flags]:
        cells = self.cells(name)
        numbers = read_numbers(cells, self.mark, lambda row: self.at(row, name))
        is_unsure = np.arange(len(self)) == numbers.unsure
        self.refuse(is_unsure, name, "could hold decimals or thousands. Write it without a separator of thousands")
        is_gap = np.isnan(numbers.values) & np.array([cell not in ("", "-") for cell in cells])
        self.refuse(is_gap, name, "is not a number. Correct it, or empty the cell")
        return numbers.values, numbers.in_percent

    def _check_shape(self) -> None:
        if not len(self):
            raise InputError(f"{self.sheet.place}: it has headings, and no rows below them. Add the rows.")
        names = self.names
        for column, name in enumerate(names):
            if name and names.count(name) > 1:
                raise InputError(f"{self.sheet.place}: two columns are named {name}. Remove or rename one.")
            filled = [] if name else [row for row, cells in enumerate(self.sheet.rows) if cells[column] != ""]
            if filled and filled[-1] > self.heading_row:
                raise InputError(
                    f"{self.sheet.at(filled[-1])}: a value stands in a column without a heading. Check the row for a "
                    "stray separator, or name the column."
                )


def name_of(heading: Cell) -> str:
    """`Guaranteed rate (%)` is `guaranteed_rate`."""
    return re.sub(r"[\s_-]+", "_", _UNIT.sub("", text_of(heading).strip().lower()))
