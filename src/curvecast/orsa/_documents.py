"""Whether a stored run's report and workbook show what its tables hold."""

import html
import io
import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from curvecast.report import headline, run_report, workbook
from curvecast.report.render._workbook import SUMMARY_SHEET
from curvecast.store import StoredRun

REPORT = "report.html"
WORKBOOK = "results.xlsx"

_HEADLINE = re.compile(r"<div><span>(.*?)</span><strong>(.*?)</strong><small>(.*?)</small></div>")
_NUMBER = re.compile(r"\N{MINUS SIGN}?\d+(?:[,.]\d+)*")


def report_outcome(run: StoredRun, fresh: Mapping[str, pd.DataFrame]) -> str:
    """`identical` if the tables give the stored report again, and otherwise `DIFFERENT`.

    `fresh` are the recomputed tables, found equal to the stored ones. They keep the types and row labels that the
    report was made from, which Parquet need not.
    """
    if REPORT not in run.manifest["outputs"]:
        return "MISSING"
    versions = run.manifest["versions"]
    stored = run.file(REPORT).decode(errors="replace")
    rendered = run_report(run.tables, versions)
    if stored == rendered or stored == run_report(fresh, versions):
        return "identical"
    return "DIFFERENT"


def differing_sheets(run: StoredRun, *, of_any_release: bool = False) -> list[str]:
    """The workbook's sheets that hold other cells than the tables give, or that only one of the two has.

    Each release words the summary anew, and the first had none. So `of_any_release` asks only that the stored
    summary's numbers are among those that the tables give.
    """
    from python_calamine import CalamineError

    rendered = _cells(workbook(run.tables))
    try:
        stored = _cells(run.file(WORKBOOK))
    except CalamineError:
        return list(rendered)
    if of_any_release and _numbers(stored.get(SUMMARY_SHEET, [])) <= _numbers(rendered.get(SUMMARY_SHEET, [])):
        stored[SUMMARY_SHEET] = rendered.get(SUMMARY_SHEET)
    return [name for name in stored | rendered if stored.get(name) != rendered.get(name)]


def _numbers(rows: list[list[Any]]) -> set[float]:
    return {cell for row in rows for cell in row if isinstance(cell, float)}


def _cells(content: bytes) -> dict[str, Any]:
    """A workbook's values by sheet, as lists of rows."""
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def differing_headlines(report: str, tables: Mapping[str, pd.DataFrame]) -> list[str]:
    """The labels of the headline figures that are not the tables'. Only numbers count in a remark: its words change."""
    summary = report.partition("</section>")[0]
    shown = [tuple(map(html.unescape, parts)) for parts in _HEADLINE.findall(summary)]
    stored = {(label, value, *_NUMBER.findall(remark)) for label, value, remark in shown}
    due = {(figure.label, figure.value, *_NUMBER.findall(figure.remark)) for figure in headline(tables)}
    return sorted({label for label, *_ in stored ^ due})
