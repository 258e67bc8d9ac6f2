"""Dates down and series across, under any number of heading rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import PurePosixPath

from curvecast._numeric import Dates
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources.catalogue import look_up
from curvecast.sources.formats import Sheet, check_series, is_date, is_missing, is_number, read_dates, text_of
from curvecast.sources.layout._column import Column, Reading, read_column
from curvecast.sources.layout._curve_groups import heading_groups, parted
from curvecast.sources.layout._headings import bare_number, plain, stated_unit, tenor_label

_CODE_ROW = re.compile(r"code|time period|series id|mnemonic|ticker|years")
_FACT_ROWS = {
    "unit": r"units?|einheit",
    "currency": r"currency|wahrung",
    "multiplier": r"(unit )?multiplier|dimension",
    "other": r"start|end|frequency|decimals|dezimalstellen|last update|stand vom|(time )?format.*|category|kategorie"
    r"|comment.*|kommentar.*|source|quelle|unique identifier|publication date",
}
_NO_SERIES = re.compile(
    r"(.* )?(flags?|status|comments?|remarks?|notes?|kommentar|bemerkung)|weekday|error|source|index level 0 "
    r"|unnamed \d+"
)
TREASURY_HEADINGS = {"6 Mo", "1 Yr", "10 Yr"}  # these mark the US Treasury's own layout


@dataclass(frozen=True)
class _Table:
    """Where a wide table stands. Rows and columns are indices into the sheet."""

    sheet: Sheet
    header: int  # the row that names the series
    start: int  # the first row of data
    dates_at: int  # the first column of dates
    bare: bool  # whether plain numbers such as 20240131 count as dates

    @property
    def headings(self) -> list[str]:
        return [text_of(cell) for cell in self.sheet.rows[self.header]]

    def heading(self, position: int) -> str:
        return text_of(self.sheet.rows[self.header][position])


def wide_columns(sheet: Sheet, dates_at: int, bare: bool, reading: Reading, above: str = "") -> list[Column] | None:
    """The series to the right of the column of dates `dates_at`, or None if there are none.

    `bare` lets plain numbers count as dates. `above` is the text that was cut off when the sheet was transposed.
    """
    table = _find_table(sheet, dates_at, bare)
    if table is None:
        return None
    check_series(sheet.place, sum(heading != "" for heading in table.headings) - 1)
    # Datastream can repeat the date column, with other dates in each.
    date_columns = [i for i in range(dates_at, sheet.width) if i == dates_at or _holds_dates(table, i)]
    body, notes = _body(table, date_columns, reading)
    context = "\n".join([above, *_titles(table)])
    shared = {"context": context, "notes": notes, "corner": table.heading(dates_at)}
    if currency := _currency_before_dates(table, body):
        shared["currency"] = currency

    columns = []
    all_positions = []
    for date_column, end in pairwise([*date_columns, sheet.width]):
        rows = [row for row in body if sheet.rows[row][date_column] != ""]
        positions = [i for i in range(date_column + 1, end) if _is_series(table, rows, i, reading)]
        if not (positions and rows):
            continue
        dates = _dates(table, rows, date_column, reading)
        mark = reading.decimal_mark(sheet, rows, positions)
        for position in positions:
            code, about = _describe(table, position, context)
            columns.append(read_column(sheet, code, rows, position, dates, mark, shared | about))
        all_positions += positions
    if names := heading_groups(sheet, table.header, table.start, all_positions):
        return parted(columns, names, "the headings above the tenors", sheet.place, reading)
    return columns or None


def _find_table(sheet: Sheet, dates_at: int, bare: bool) -> _Table | None:
    """The data starts with the first run of dated rows that holds a number."""
    dated = [row for row, cells in enumerate(sheet.rows) if is_date(cells[dates_at], bare)]
    start = next((row for row in dated if any(map(is_number, sheet.rows[row][dates_at + 1 :]))), None)
    if start is None:
        return None
    while start > 0 and is_date(sheet.rows[start - 1][dates_at], bare):
        start -= 1
    if start == 0:
        if bare and len(dated) < len(sheet.rows) / 2:
            return None
        raise InputError(f"{sheet.at(0)}: no heading says what the columns are. Add a row such as date,1Y,10Y.")
    header = max(range(max(start - 40, 0), start), key=lambda row: _merit_as_header(sheet, row, dates_at))
    table = _Table(sheet, header, start, dates_at, bare)
    _check_first_dates(table)
    return table


def _row_label(sheet: Sheet, row: int, dates_at: int) -> str:
    return plain(sheet.rows[row][dates_at]) or plain(sheet.rows[row][0])


def heading_fact(label: str) -> str | None:
    """What a row with this label states of each series: `unit`, `currency`, `multiplier`, `other`, or nothing."""
    return next((fact for fact, pattern in _FACT_ROWS.items() if re.fullmatch(pattern, label)), None)


def _merit_as_header(sheet: Sheet, row: int, dates_at: int) -> tuple[int, ...]:
    """How well a row names the series, as a key to sort by. On a tie, the lower row is better."""
    cells = [text_of(cell) for cell in sheet.rows[row][dates_at + 1 : dates_at + 60] if cell != ""]
    label = _row_label(sheet, row, dates_at)
    holds_only_units = all(len(cell) < 16 and stated_unit(cell) and not tenor_label(cell) for cell in cells)
    may_name_series = not all(map(is_missing, cells)) and not heading_fact(label) and not holds_only_units
    is_labelled_as_codes = bool(_CODE_ROW.fullmatch(label))
    known_codes = sum(look_up(cell) is not None for cell in cells)
    tenors = sum(tenor_label(cell) is not None for cell in cells)
    bare_tenors = sum(bare_number(cell) is not None for cell in cells)
    return may_name_series, is_labelled_as_codes, known_codes, len(cells), tenors or bare_tenors, row


def _check_first_dates(table: _Table) -> None:
    """Refuse a row of values just above the data whose date is mistyped or missing. It would pass for a heading."""
    sheet = table.sheet
    for row in range(max(table.start - 3, 1), table.start):
        day, *values = sheet.rows[row][table.dates_at :]
        has_values = any(map(is_number, values)) and not heading_fact(_row_label(sheet, row, table.dates_at))
        is_mistyped = re.search(r"\d\d\D\d", text_of(day))
        is_left_out = row > table.header and day == ""
        if has_values and (is_mistyped or is_left_out):
            raise InputError(f"{sheet.at(row)}: '{day}' is not a date. Write it like 2025-12-31.")


def _holds_dates(table: _Table, position: int) -> bool:
    """Whether a later column holds dates too. Plain numbers count only under a heading like that of the first."""
    headings = table.sheet.rows[table.header]
    is_headed_as_dates = headings[position] == headings[0] or plain(headings[position]) in ("date", "code", "name")
    first_rows = table.sheet.rows[table.start : table.start + 5]
    cells = [row[position] for row in first_rows if row[position] != ""]
    return bool(cells) and all(is_date(cell, table.bare and is_headed_as_dates) for cell in cells[:2])


def _body(table: _Table, date_columns: list[int], reading: Reading) -> tuple[list[int], str]:
    """The rows of data, and the text of the notes among and under them. Repeated headings are neither."""
    sheet = table.sheet
    heading_rows = sheet.rows[table.header : table.start]
    body = []
    undated = []
    for row in range(table.start, len(sheet.rows)):
        cells = sheet.rows[row]
        if any(is_date(cells[i], table.bare) for i in date_columns):
            body.append(row)
        elif cells not in heading_rows:
            undated.append(row)
    for row in undated:
        _check_undated_row(table, row, row < body[-1], reading)
    notes = " ".join(text_of(cell) for row in undated[:20] for cell in sheet.rows[row] if cell != "")
    return body, notes


def _check_undated_row(table: _Table, row: int, is_among_data: bool, reading: Reading) -> None:
    """A row without a date may hold numbers only as a comment, or under the data with a word such as `Mean`."""
    place = table.sheet.at(row)
    first, *others = table.sheet.rows[row][table.dates_at :]
    label = text_of(first)
    if is_among_data and any(tenor_label(text) or look_up(text) for text in map(text_of, others)):
        raise InputError(f"{place}: a second table starts here. Give each table its own file or sheet.")
    if label.startswith("#") or not any(map(is_number, others)):
        return
    is_word = re.match(r"\W*[^\W\d]{3}", label) and not is_date(label, bare=True)
    if is_among_data or not is_word:
        raise InputError(f"{place}: '{label[:40]}' is not a date. Write it like 2025-12-31.")
    message = f"the row '{label[:40]}' under the data has no date, and is not read."
    reading.findings.append(Finding("note", "not read", place, message))


def _titles(table: _Table) -> list[str]:
    """The lines above the data that speak of the whole table, as they have fewer cells than there are series."""
    series_count = sum(heading != "" for heading in table.headings[table.dates_at + 1 :])
    titles = []
    for row, cells in enumerate(table.sheet.rows[: table.start]):
        texts = [text_of(cell) for cell in cells if cell != ""]
        is_above_only_series = series_count == 1 and row < table.header
        if row != table.header and (len(texts) < series_count or is_above_only_series):
            titles.append(" ".join(texts))
    return titles


def _currency_before_dates(table: _Table, body: Sequence[int]) -> str | None:
    """A currency that fills a column before the dates."""
    for position in range(table.dates_at):
        texts = {text_of(table.sheet.rows[row][position]) for row in body}
        if len(texts) == 1 and re.fullmatch("[A-Z]{3}", text := texts.pop()):
            return text
    return None


def _is_series(table: _Table, rows: Sequence[int], position: int, reading: Reading) -> bool:
    """Whether a column is to be read. One of text or a failed request gets a finding; numbers need a heading."""
    sheet = table.sheet
    heading = table.heading(position)
    if any(str(cells[position]).startswith(("#ERROR", "$$")) for cells in sheet.rows[: table.start + 1]):
        message = f"series {position} is a failed Datastream request, and is not read. Check its code."
        reading.findings.append(Finding("warning", "failed column", sheet.place, message))
        return False
    holds_remarks = _NO_SERIES.fullmatch(plain(heading)) and not tenor_label(heading)
    if reading.ignores(heading) or holds_remarks:
        return False
    row_with_number = next((row for row in rows if is_number(sheet.rows[row][position])), None)
    if row_with_number is not None and not heading:
        raise _without_heading(sheet, row_with_number, position)
    if row_with_number is not None or look_up(heading) or tenor_label(heading):
        return True
    if heading and not all(is_missing(sheet.rows[row][position]) for row in rows):
        message = f"the column '{heading[:40]}' holds text, and is not read."
        reading.findings.append(Finding("note", "not read", sheet.place, message))
    return False


def _without_heading(sheet: Sheet, row: int, position: int) -> InputError:
    """The error for a number in a column that has no heading, with the remedy that fits the file."""
    cause = f"{sheet.at(row)}: '{text_of(sheet.rows[row][position])}' stands under no heading"
    follows_empty_column = all(cells[position - 1] == "" for cells in sheet.rows)
    if follows_empty_column:
        return InputError(
            f"{cause}, in what seems a second table beside the first. Give each table its own file or sheet, with "
            "dates down and tenors (3M, 10Y) across, or the two columns tenor and rate."
        )
    if sheet.separator == ",":
        return InputError(
            f"{cause}. Name its column; or, if commas serve as both separator and decimal mark, save the file with "
            "semicolons."
        )
    return InputError(f"{cause}. Name its column, or clear it.")


def _dates(table: _Table, rows: Sequence[int], position: int, reading: Reading) -> Dates:
    cells = [table.sheet.rows[row][position] for row in rows]
    order = _date_order(table.heading(position), reading)
    if not order and set(table.headings) >= TREASURY_HEADINGS and "/" in str(cells[0]):
        order = "month-first"
    return read_dates(cells, order, lambda i: table.sheet.at(rows[i]), history=True)


def _date_order(heading: str, reading: Reading) -> str | None:
    """From the settings, or a heading such as `Date (dd/mm/yyyy)`. Only a heading can put the year first."""
    if re.search(r"(?i)\b(yy|jj)\Wmm\W(dd|tt)\b", heading):
        return "year-first"
    if reading.settings.date_order:
        return reading.settings.date_order
    if spelt := re.search(r"(?i)\b(dd|tt|jj|mm)\W(?:mm|dd)\W", heading):
        return "month-first" if spelt[1].lower() == "mm" else "day-first"
    return None


def _describe(table: _Table, position: int, context: str) -> tuple[str, dict[str, str]]:
    """A series' code, and what the rows of headings say of it, under the keys of `Column.about`."""
    sheet = table.sheet
    code = table.heading(position)
    about = {}
    title_lines = []
    remarks = []
    for row in range(max(table.header - 8, 0), table.start):
        text = text_of(sheet.rows[row][position])
        filled = sum(cell != "" for cell in sheet.rows[row][:60])
        least_filled = 2 if row < table.header else 1  # a lone cell above the headings is the whole table's title
        if fact := heading_fact(_row_label(sheet, row, table.dates_at)):
            about[fact] = text
        elif row != table.header and filled >= least_filled:
            title_lines.append(text)
            if text and _holds_remarks(table, row):
                remarks.append(text)
    if titled_key := re.fullmatch(r"(.*)\(([A-Z0-9_]+(?:\.[A-Z0-9_]+){3,})\)", code):  # the ECB's portal
        title_lines = [titled_key[1]]
        code = titled_key[2]
    if plain(code) == "value":  # FRED's oldest files
        named = re.search(r"Series ID:\s*(\w+)", context)
        code = named[1] if named else series_in_name(sheet.file)
        about["provider"] = "fred"
    if table.heading(table.dates_at) in ("DATE", "observation_date"):
        about["provider"] = "fred"
    about["title"] = "\n".join(title_lines)
    about["remarks"] = "\n".join(remarks)
    return code, about


def _holds_remarks(table: _Table, row: int) -> bool:
    """Whether a row of headings is one of notes: by its label, or because most series and the first have no entry."""
    if _NO_SERIES.fullmatch(_row_label(table.sheet, row, table.dates_at)):
        return True
    series = slice(table.dates_at + 1, table.dates_at + 60)
    named = zip(table.sheet.rows[row][series], table.sheet.rows[table.header][series], strict=True)
    cells = [cell for cell, heading in named if heading != ""]
    return bool(cells) and cells[0] == "" and 2 * cells.count("") > len(cells)


def series_in_name(file: str) -> str:
    """The series that a file is named after: `DGS10` from `DGS10 (1).csv` or `api_DGS10.json`."""
    stem = PurePosixPath(file).name.split(".")[0]
    words = re.findall(r"[A-Za-z0-9]+(?:_(?:CHG|CH1|PCH|PC1|PCA|CCH|CCA|LOG)\b)?", stem)
    return next((word.upper() for word in words if look_up(word.upper())), stem)
