"""Tables as people read them: the HTML report, the workbook, CSV and Markdown. Made from tables alone."""

from curvecast.report._pages import backtest_report, run_report
from curvecast.report._stage_log import stage_phrases
from curvecast.report.render._csv import csv_text
from curvecast.report.render._export import export_table
from curvecast.report.render._markdown import headline_text, location_markdown, markdown_summaries
from curvecast.report.render._workbook import workbook
from curvecast.report.sections._backfill import backfill_markdown, backfill_report
from curvecast.report.sections._summary import headline

__all__ = [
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
