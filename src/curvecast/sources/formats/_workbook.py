"""Workbooks to sheets."""

import io
import re
import warnings
import zipfile
from collections.abc import Collection
from decimal import Decimal

from python_calamine import CalamineWorkbook

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources.formats._files import SourceFile, check_cells
from curvecast.sources.formats._sheet import Cell, Sheet, to_cell
from curvecast.sources.formats._workbook_size import check_workbook_size

EIOPA_SHEETS = ("RFR_spot_no_VA", "RFR_spot_with_VA")
# Where one of these exists, the other sheets hold derived figures, under headings that look like rates.
_PROVIDERS_SHEETS = (EIOPA_SHEETS[0], "FRED Graph")


def workbook_sheets(file: SourceFile, wanted: Collection[str], findings: list[Finding]) -> list[Sheet]:
    try:
        return _read(file, wanted, findings)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as failure:  # a damaged file can make calamine panic, which is no Exception
        raise InputError(
            f"{file.name}: this workbook is damaged or has a password ({failure}). Save it again as .xlsx."
        ) from None


def _read(file: SourceFile, wanted: Collection[str], findings: list[Finding]) -> list[Sheet]:
    has_percent = file.content.startswith(b"PK") and _inspect(file)
    book = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
    names = [name for name in book.sheet_names if name in wanted]
    if wanted and not names:
        raise InputError(f"{file.name}: market.sheets names none of its sheets: {', '.join(book.sheet_names)}.")
    if not wanted:
        names = [name for name in book.sheet_names if name in _PROVIDERS_SHEETS] or book.sheet_names
        if len(names) < len(book.sheet_names):
            message = f"only the sheet {names[0]} is read. To choose others, set market.sheets."
            findings.append(Finding("note", "sheets", file.name, message))
    sheets = []
    cells = 0
    for name in names:
        stored = book.get_sheet_by_name(name)
        last_row, last_column = stored.end or (0, 0)
        cells += (last_row + 1) * (last_column + 1)
        check_cells(file.name, cells)
        values = stored.to_python(skip_empty_area=False)
        rows = [[to_cell(value) for value in row] for row in values]
        if has_percent and name not in EIOPA_SHEETS:
            _mark_percent(file, name, rows)
        sheets.append(Sheet.of(file.name, enumerate(rows, 1), name))
    return [sheet for sheet in sheets if sheet.rows]


def _inspect(file: SourceFile) -> bool:
    """Refuse a sheet whose rectangle would fill the memory, and tell whether any cell shows as percent."""
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        check_workbook_size(file.name, archive)
        styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b""
        is_xml = "xl/workbook.xml" in archive.namelist()
    return is_xml and bool(re.search(rb'<xf [^>]*numFmtId="(?:9|10)"|formatCode="[^"]*%', styles))


def _mark_percent(file: SourceFile, name: str, rows: list[list[Cell]]) -> None:
    """A cell that shows 2.5% stores 0.025, and calamine does not say so."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # about features that openpyxl would drop on saving
        sheet = openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=True)[name]
        sheet.reset_dimensions()
        for row, styled in zip(rows, sheet.iter_rows(), strict=False):
            for column, (value, cell) in enumerate(zip(row, styled, strict=False)):
                if isinstance(value, float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
                    row[column] = f"{Decimal(repr(value)).scaleb(2):.16f}%"
