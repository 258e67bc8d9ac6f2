"""What a workbook shows and its values do not hold: error cells, and units in number formats."""

import html
import io
import re
import warnings
import zipfile
from dataclasses import replace

from curvecast.errors import InputError
from curvecast.sources.formats import Sheet, SourceFile

Formats = dict[tuple[int, int], str]  # by row, as an editor numbers it, and column from 0


def with_styles(file: SourceFile, sheet: Sheet) -> tuple[Sheet, Formats]:
    """The sheet with its error cells as text, and its numbers' formats. Only .xlsx files give them."""
    if not _is_xlsx(file) or not _may_show_more(file):
        return sheet, {}
    import openpyxl

    rows = {number: list(cells) for number, cells in zip(sheet.numbers, sheet.rows, strict=True)}
    formats: Formats = {}
    try:
        with warnings.catch_warnings(action="ignore"):  # about features that openpyxl would drop on saving
            styled = openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=True)[sheet.name]
            styled.reset_dimensions()
            previous = None
            for number, cells in enumerate(styled.iter_rows(max_col=sheet.width), 1):
                if cells is previous:
                    continue  # one empty row stands for all in a gap, which may be a million long
                previous = cells
                for column, cell in enumerate(cells):
                    if cell.data_type == "e":
                        rows.setdefault(number, [""] * sheet.width)[column] = str(cell.value)
                    elif isinstance(cell.value, int | float) and cell.number_format != "General":
                        formats[number, column] = cell.number_format
    except Exception as failure:  # openpyxl passes on whatever its XML parser or the archive raises
        raise InputError(f"{sheet.place}: its formats cannot be read ({failure}). Save it again as .xlsx.") from None
    numbers = sorted(rows)
    return replace(sheet, rows=[rows[number] for number in numbers], numbers=numbers), formats


def shown_text(number_format: str) -> str:
    """The words and signs that a format puts beside a positive number."""
    positive = re.sub(r"\[\$([^\]-]*)[^\]]*\]", r'"\1"', number_format.split(";")[0])
    positive = re.sub(r"\[[^\]]*\]|_.|\*.", "", positive)
    return "".join("".join(parts) for parts in re.findall(r'"([^"]*)"|\\(.)|([$€£¥])', positive))


def shows_scaled(number_format: str) -> bool:
    """Whether a format such as `#,##0,` shows thousands of the number that is stored."""
    return bool(re.search(r"[0#],+(?![#0?,])", number_format))


def _may_show_more(file: SourceFile) -> bool:
    """Whether a workbook has an error cell, or a format with a unit. Looking for them cell by cell is slow."""
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        for name in archive.namelist():
            if name.endswith("styles.xml"):
                styles = archive.read(name).decode(errors="replace")
                codes = [html.unescape(code) for _, code in re.findall(r"""formatCode=(["'])(.*?)\1""", styles)]
                has_built_in_currency = re.search(r"""<(\w+:)?xf [^>]*numFmtId=["'](5|6|7|8|42|44)["']""", styles)
                if has_built_in_currency or any(
                    shows_scaled(code) or re.search(r"[^\s()./:,-]", shown_text(code)) for code in codes
                ):
                    return True
            elif "worksheets/" in name and re.search(rb"""t=["']e["']""", archive.read(name)):
                return True
    return False


def _is_xlsx(file: SourceFile) -> bool:
    if not file.content.startswith(b"PK\x03\x04"):
        return False
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        return "xl/workbook.xml" in archive.namelist()
