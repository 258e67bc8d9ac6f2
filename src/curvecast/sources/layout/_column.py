"""A series as a file holds it, before anything is known of its meaning."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from curvecast._numeric import Dates, Flags, Floats, Ints
from curvecast.findings import Finding
from curvecast.schemas import MarketSettings
from curvecast.sources.formats import Sheet, evident_mark, read_numbers


@dataclass(frozen=True)
class Reading:
    """The settings of one reading, and what it has noticed."""

    settings: MarketSettings
    as_of: date | None = None
    findings: list[Finding] = field(default_factory=list)

    def assume(self, place: str, message: str, *, doubtful: bool = False) -> None:
        """Record an assumption: as a note, or as a warning if it is doubtful."""
        self.findings.append(Finding("warning" if doubtful else "note", "assumed", place, message))

    def ignores(self, code: str) -> bool:
        """Whether the settings leave this series out."""
        return code in self.settings.series and self.settings.series[code].quote == "ignore"

    def decimal_mark(self, sheet: Sheet, rows: Sequence[int], columns: Sequence[int]) -> str | None:
        """`point` or `comma`, from the settings or else the first of these rows. None if neither tells."""
        return self.settings.decimal_mark or evident_mark(sheet.rows[row][i] for row in rows[:300] for i in columns)


@dataclass(frozen=True, eq=False)
class Column:
    """One series as a sheet holds it. The arrays have an entry for each value that is present.

    `about` is what the file says of the series, in its own words. Any of these keys may be absent:

    - `title`: the other cells above this column, a line for each
    - `remarks`: the lines of the title that stand in a row of notes, which few columns fill
    - `heading`: in a long table, the heading of the column of values
    - `corner`: the heading of the dates in a wide table, and of the tenors in a long one
    - `context` and `notes`: the lines above the table, and those among and below its rows
    - `group`: the name that parts its curve from others in the file, such as a currency
    - `side`: in a long table, the word that says whether the row is a bid or an ask
    - `tenor`, `curve`, `quote`, `compounding`, `currency`, `unit`, `multiplier` and `provider`
    """

    sheet: Sheet
    code: str  # the series' name
    rows: Ints  # indices into the sheet's rows
    dates: Dates  # NaT in an undated table
    values: Floats  # as written
    in_percent: Flags  # written with % or bp; the value is then in percent
    about: Mapping[str, str]
    unsure_cell: str = ""  # the place and text of the first cell that could hold decimals or thousands
    eiopa: Mapping[str, float] = field(default_factory=dict)  # the parameters printed above a curve of EIOPA's

    def at(self, position: int) -> str:
        """A value's place in words."""
        return self.sheet.at(int(self.rows[position]), self.code)

    def take(self, keep: Flags) -> "Column":
        """The column with only some of its values."""
        return replace(
            self,
            rows=self.rows[keep],
            dates=self.dates[keep],
            values=self.values[keep],
            in_percent=self.in_percent[keep],
        )


def read_column(
    sheet: Sheet,
    code: str,
    rows: Sequence[int],
    position: int,
    dates: Dates,
    mark: str | None,
    about: Mapping[str, str],
) -> Column:
    """The numbers in these `rows` of the sheet's column `position`, without the gaps. `dates` has one for each row."""
    cells = [sheet.rows[row][position] for row in rows]
    numbers = read_numbers(cells, mark, lambda i: sheet.at(rows[i], code))
    unsure_cell = ""
    if numbers.unsure is not None:
        cell = cells[numbers.unsure]
        # Decimal commas go with semicolons, and decimal points with any other separator.
        has_usual_mark = ("," in str(cell)) == (sheet.separator == ";")
        if not has_usual_mark:
            unsure_cell = f"{sheet.at(rows[numbers.unsure], code)}: '{cell}'"
    column = Column(sheet, code, np.array(rows), dates, numbers.values, numbers.in_percent, about, unsure_cell)
    return column.take(~np.isnan(numbers.values))
