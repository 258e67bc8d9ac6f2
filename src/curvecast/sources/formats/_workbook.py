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
    """The sheets of a workbook that hold anything. `wanted` chooses among them by name."""
    try:
        return _read(file, wanted, findings)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as failure:  # a damaged file can make calamine panic, which is no Exception
        raise InputError(
            f"{file.name}: this workbook is damaged or has a password ({failure}). Save it again as .xlsx."
        ) from None


def _read(file: SourceFile, wanted: Collection[str], findings: list[Finding]) -> list[Sheet]:
    has_percent = False
    if file.content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            check_workbook_size(file.name, archive)
            has_percent = _has_percent_format(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
    sheets = []
    cell_count = 0
    for name in _chosen_sheets(file.name, book.sheet_names, wanted, findings):
        stored = book.get_sheet_by_name(name)
        last_row, last_column = stored.end or (0, 0)
        cell_count += (last_row + 1) * (last_column + 1)
        check_cells(file.name, cell_count)
        values = stored.to_python(skip_empty_area=False)
        rows = [[to_cell(value) for value in row] for row in values]
        if has_percent and name not in EIOPA_SHEETS:
            _mark_percent(file, name, rows)
        sheets.append(Sheet.of(file.name, enumerate(rows, 1), name))
    return [sheet for sheet in sheets if sheet.rows]


def _chosen_sheets(file: str, names: list[str], wanted: Collection[str], findings: list[Finding]) -> list[str]:
    """The `wanted` ones among a workbook's sheets; by default a provider's own sheet of data, or else all."""
    if wanted:
        chosen = [name for name in names if name in wanted]
        if not chosen:
            raise InputError(f"{file}: market.sheets names none of its sheets: {', '.join(names)}.")
        return chosen
    chosen = [name for name in names if name in _PROVIDERS_SHEETS] or names
    if len(chosen) < len(names):
        message = f"only the sheet {chosen[0]} is read. To choose others, set market.sheets."
        findings.append(Finding("note", "sheets", file, message))
    return chosen


def _has_percent_format(archive: zipfile.ZipFile) -> bool:
    """Whether an .xlsx file has a number format in percent. Excel's own are numbers 9 and 10."""
    if not {"xl/workbook.xml", "xl/styles.xml"} <= set(archive.namelist()):
        return False
    return bool(re.search(rb'<xf [^>]*numFmtId="(?:9|10)"|formatCode="[^"]*%', archive.read("xl/styles.xml")))


def _mark_percent(file: SourceFile, name: str, rows: list[list[Cell]]) -> None:
    """Rewrite in `rows` each cell that shows as percent: 2.5% is stored as 0.025, and calamine does not say so."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # about features that openpyxl would drop on saving
        sheet = openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=True)[name]
        sheet.reset_dimensions()
        for row, styled in zip(rows, sheet.iter_rows(), strict=False):
            for column, (value, cell) in enumerate(zip(row, styled, strict=False)):
                if isinstance(value, float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
                    row[column] = f"{Decimal(repr(value)).scaleb(2):.16f}%"
