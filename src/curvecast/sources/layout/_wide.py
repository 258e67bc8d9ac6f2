"""Dates down and series across, under any number of heading rows."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from curvecast._numeric import Dates
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources._catalogue import look_up
from curvecast.sources.formats import Cell, Sheet, check_series, is_date, is_missing, is_number, read_dates, text_of
from curvecast.sources.layout._column import Column, Reading, read_column
from curvecast.sources.layout._curve_groups import heading_groups, in_groups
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


def wide_columns(sheet: Sheet, dates_at: int, bare: bool, reading: Reading, above: str = "") -> list[Column] | None:
    dated = [row for row, cells in enumerate(sheet.rows) if is_date(cells[dates_at], bare)]
    start = next((row for row in dated if any(map(is_number, sheet.rows[row][dates_at + 1 :]))), None)
    if start is None:
        return None
    while start and is_date(sheet.rows[start - 1][dates_at], bare):
        start -= 1
    if not start:
        if bare and len(dated) < len(sheet.rows) / 2:
            return None
        raise InputError(f"{sheet.at(0)}: no heading says what the columns are. Add a row such as date,1Y,10Y.")
    header = _header_row(sheet, start, dates_at)
    check_series(sheet.place, sum(cell != "" for cell in sheet.rows[header]) - 1)
    # Datastream can repeat the date column, with other dates in each.
    starts = [i for i in range(dates_at, sheet.width) if i == dates_at or _holds_dates(sheet, header, start, i, bare)]
    body, notes = _body(sheet, header, start, starts, bare, reading)
    context = "\n".join([above, *_titles(sheet, header, start, dates_at)])
    shared = {"context": context, "notes": notes, "corner": text_of(sheet.rows[header][dates_at])}
    labels = _labels(sheet, body, dates_at)
    columns, places = [], []
    for first, end in zip(starts, [*starts[1:], sheet.width], strict=True):
        rows = [row for row in body if sheet.rows[row][first] != ""]
        positions = [i for i in range(first + 1, end) if _is_series(sheet, header, start, rows, i, reading)]
        if not (positions and rows):
            continue
        dates, mark = (_dates(sheet, header, rows, first, reading), reading.decimal_mark(sheet, rows, positions))
        for i in positions:
            code, about = _heading(sheet, header, start, dates_at, i, context)
            columns.append(read_column(sheet, code, rows, i, dates, mark, shared | labels | about))
        places += positions
    if names := heading_groups(sheet, header, start, places):
        return in_groups(columns, names, "the headings above the tenors", sheet.place, reading)
    return columns or None


def _label(sheet: Sheet, row: int, dates_at: int) -> str:
    return plain(sheet.rows[row][dates_at]) or plain(sheet.rows[row][0])


def heading_fact(label: str) -> str | None:
    return next((fact for fact, pattern in _FACT_ROWS.items() if re.fullmatch(pattern, label)), None)


def _header_row(sheet: Sheet, start: int, dates_at: int) -> int:
    """The row above the data that names the series best."""

    def merit(row: int) -> tuple[int, ...]:
        cells = [text_of(cell) for cell in sheet.rows[row][dates_at + 1 : dates_at + 60] if cell != ""]
        label = _label(sheet, row, dates_at)
        units_only = all(len(cell) < 16 and stated_unit(cell) and not tenor_label(cell) for cell in cells)
        return (
            bool(cells) and not heading_fact(label) and not units_only,
            bool(_CODE_ROW.fullmatch(label)),
            sum(look_up(cell) is not None for cell in cells),
            len(cells),
            sum(tenor_label(cell) is not None for cell in cells)
            or sum(bare_number(cell) is not None for cell in cells),
            row,
        )

    header = max(range(max(start - 40, 0), start), key=merit)
    for row in range(max(start - 3, 1), start):
        cells = sheet.rows[row]
        valued = any(map(is_number, cells[dates_at + 1 :])) and not heading_fact(_label(sheet, row, dates_at))
        lost = re.search(r"\d\d\D\d", text_of(cells[dates_at])) or (row > header and cells[dates_at] == "")
        if valued and lost:
            raise InputError(f"{sheet.at(row)}: '{cells[dates_at]}' is not a date. Write it like 2025-12-31.")
    return header


def _holds_dates(sheet: Sheet, header: int, start: int, position: int, bare: bool) -> bool:
    heading = sheet.rows[header]
    repeats = bare and (heading[position] in heading[:1] or plain(heading[position]) in ("date", "code", "name"))
    cells = [row[position] for row in sheet.rows[start : start + 5] if row[position] != ""]
    return bool(cells) and all(is_date(cell, repeats) for cell in cells[:2])


def _body(
    sheet: Sheet, header: int, start: int, starts: list[int], bare: bool, reading: Reading
) -> tuple[list[int], str]:
    """The rows of data, and the text of the notes among and under them."""
    body, others, first = [], [], starts[0]
    for row in range(start, len(sheet.rows)):
        cells = sheet.rows[row]
        if any(is_date(cells[i], bare) for i in starts):
            body.append(row)
        elif cells not in sheet.rows[header:start]:
            others.append(row)
    for row in others:
        cells, label = sheet.rows[row], text_of(sheet.rows[row][first])
        if row < body[-1] and sum(
            bool(tenor_label(text_of(cell)) or look_up(text_of(cell))) for cell in cells[first + 1 :]
        ):
            raise InputError(f"{sheet.at(row)}: a second table starts here. Give each table its own file or sheet.")
        if any(map(is_number, cells[first + 1 :])) and not label.startswith("#"):
            if row < body[-1] or not re.match(r"\W*[^\W\d]{3}", label) or is_date(label, True):
                raise InputError(f"{sheet.at(row)}: '{label[:40]}' is not a date. Write it like 2025-12-31.")
            message = f"the row '{label[:40]}' under the data has no date, and is not read."
            reading.findings.append(Finding("note", "not read", sheet.at(row), message))
    return body, " ".join(text_of(cell) for row in others[:20] for cell in sheet.rows[row] if cell != "")


def _titles(sheet: Sheet, header: int, start: int, dates_at: int) -> list[str]:
    """The lines above the data that speak of the whole table."""
    full = sum(cell != "" for cell in sheet.rows[header][dates_at + 1 :])
    lines = [[text_of(cell) for cell in cells if cell != ""] for cells in sheet.rows[:start]]
    return [
        " ".join(line)
        for row, line in enumerate(lines)
        if row != header and (len(line) < full or (full == 1 and row < header))
    ]


def _labels(sheet: Sheet, body: Sequence[int], dates_at: int) -> dict[str, str]:
    """A currency that fills a column before the dates."""
    for i in range(dates_at):
        values = {text_of(sheet.rows[row][i]) for row in body}
        if len(values) == 1 and re.fullmatch("[A-Z]{3}", value := values.pop()):
            return {"currency": value}
    return {}


def _is_series(sheet: Sheet, header: int, start: int, rows: Sequence[int], position: int, reading: Reading) -> bool:
    heading = text_of(sheet.rows[header][position])
    if any(str(cells[position]).startswith(("#ERROR", "$$")) for cells in sheet.rows[: start + 1]):
        message = f"series {position} is a failed Datastream request, and is not read. Check its code."
        reading.findings.append(Finding("warning", "failed column", sheet.place, message))
        return False
    if reading.ignores(heading) or (heading and _NO_SERIES.fullmatch(plain(heading)) and not tenor_label(heading)):
        return False
    numbered = next((row for row in rows if is_number(sheet.rows[row][position])), None)
    if numbered is not None and not heading:
        raise InputError(
            f"{sheet.at(numbered)}: '{text_of(sheet.rows[numbered][position])}' stands under no heading. Name its "
            "column; or, if commas serve as both separator and decimal mark, save the file with semicolons."
        )
    if numbered is not None or look_up(heading) or tenor_label(heading):
        return True
    if heading and not all(is_missing(sheet.rows[row][position]) for row in rows):
        message = f"the column '{heading[:40]}' holds text, and is not read."
        reading.findings.append(Finding("note", "not read", sheet.place, message))
    return False


def _dates(sheet: Sheet, header: int, rows: Sequence[int], position: int, reading: Reading) -> Dates:
    headings = [text_of(cell) for cell in sheet.rows[header]]
    spelt = re.search(r"(?i)\b(dd|tt|jj|mm)\W(?:mm|dd)\W", headings[position])
    order: str | None = reading.settings.date_order
    if spelt and not order:
        order = "month-first" if spelt[1].lower() == "mm" else "day-first"
    if re.search(r"(?i)\b(yy|jj)\Wmm\W(dd|tt)\b", headings[position]):
        order = "year-first"
    cells: list[Cell] = [sheet.rows[row][position] for row in rows]
    if not order and {"6 Mo", "1 Yr", "10 Yr"} <= set(headings) and "/" in str(cells[0]):
        order = "month-first"  # the US Treasury's own layout
    return read_dates(cells, order, lambda i: sheet.at(rows[i]), history=True)


def _heading(
    sheet: Sheet, header: int, start: int, dates_at: int, position: int, context: str
) -> tuple[str, dict[str, str]]:
    code, about, words = text_of(sheet.rows[header][position]), {}, []
    for row in range(max(header - 8, 0), start):
        label, cell = _label(sheet, row, dates_at), text_of(sheet.rows[row][position])
        if fact := heading_fact(label):
            about[fact] = cell
        elif row != header and sum(other != "" for other in sheet.rows[row][:60]) > (row < header):
            words.append(cell)
    if key := re.fullmatch(r"(.*)\(([A-Z0-9_]+(?:\.[A-Z0-9_]+){3,})\)", code):  # the ECB's portal
        code, words = key[2], [key[1]]
    if plain(code) == "value":  # FRED's oldest files
        named = re.search(r"Series ID:\s*(\w+)", context)
        code, about["provider"] = named[1] if named else series_in_name(sheet.file), "fred"
    if sheet.rows[header][dates_at] in ("DATE", "observation_date"):
        about["provider"] = "fred"
    return code, about | {"title": "\n".join(words)}


def series_in_name(file: str) -> str:
    """`DGS10` from `DGS10 (1).csv` or `api_DGS10.json`."""
    stem = PurePosixPath(file).name.split(".")[0]
    words = re.findall(r"[A-Za-z0-9]+(?:_(?:CHG|CH1|PCH|PC1|PCA|CCH|CCA|LOG)\b)?", stem)
    return next((word.upper() for word in words if look_up(word.upper())), stem)
