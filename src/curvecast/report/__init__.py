"""Tables as people read them: the HTML report, the workbook, CSV and Markdown.

It only lays out: the figures come from `curvecast.results`, and the formats from the tables' declarations.
"""

from curvecast.report._pages import backfill_report, backtest_report, run_report
from curvecast.report._run_workbook import workbook
from curvecast.report._stage_log import stage_phrases
from curvecast.report._summaries import (
    backfill_markdown,
    headline,
    headline_text,
    location_markdown,
    markdown_summaries,
)
from curvecast.report.render._csv import csv_text
from curvecast.report.render._export import export_table
from curvecast.report.render._workbook import DICTIONARY_SHEET

__all__ = [
    "DICTIONARY_SHEET",
    "backfill_markdown",
    "backfill_report",
    "backtest_report",
    "csv_text",
    "export_table",
    "headline",
    "headline_text",
    "location_markdown",
    "markdown_summaries",
    "run_report",
    "stage_phrases",
    "workbook",
]
