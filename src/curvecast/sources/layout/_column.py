"""A series as a file holds it, before anything is known of its meaning."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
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

    def assume(self, place: str, message: str, doubtful: bool = False) -> None:
        self.findings.append(Finding("warning" if doubtful else "note", "assumed", place, message))

    def ignores(self, code: str) -> bool:
        return code in self.settings.series and self.settings.series[code].quote == "ignore"

    def decimal_mark(self, sheet: Sheet, rows: Sequence[int], columns: Sequence[int]) -> str | None:
        return self.settings.decimal_mark or evident_mark(sheet.rows[row][i] for row in rows[:300] for i in columns)


@dataclass(frozen=True, eq=False)
class Column:
    """The arrays have an entry per value that is present."""

    sheet: Sheet
    code: str
    rows: Ints
    dates: Dates  # NaT in an undated table
    values: Floats  # as written
    in_percent: Flags
    about: Mapping[str, str]  # what the file says: title, context, unit, currency, curve, quote, tenor...

    def at(self, position: int) -> str:
        return self.sheet.at(int(self.rows[position]), self.code)


def read_column(
    sheet: Sheet,
    code: str,
    rows: Sequence[int],
    position: int,
    dates: Dates,
    mark: str | None,
    about: Mapping[str, str],
) -> Column:
    cells = [sheet.rows[row][position] for row in rows]
    numbers = read_numbers(cells, mark, lambda i: sheet.at(rows[i], code))
    if numbers.unsure is not None and (sheet.separator == ";") != ("," in str(cells[numbers.unsure])):
        about = {**about, "unsure": f"{sheet.at(rows[numbers.unsure], code)}: '{cells[numbers.unsure]}'"}
    present = ~np.isnan(numbers.values)
    return Column(
        sheet,
        code,
        np.array(rows)[present],
        dates[present],
        numbers.values[present],
        numbers.in_percent[present],
        about,
    )
