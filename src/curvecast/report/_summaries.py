"""Short forms of a report: for the terminal, a notification and the Prefect UI."""

import pandas as pd

from curvecast.report.render._blocks import Figure, Table
from curvecast.report.render._markdown import inert, markdown
from curvecast.report.sections._backfill import months_table
from curvecast.report.sections._findings import findings_table
from curvecast.report.sections._headline import caveats, headline_figures
from curvecast.report.sections._scoreboard import scoreboard_table
from curvecast.results import RunView, Tables
from curvecast.schemas.results import BALANCE_SHEET, FINDINGS, SCOREBOARD


def headline(tables: Tables) -> list[Figure]:
    """The five or six figures that the terminal, the report and the Prefect UI all show."""
    return headline_figures(RunView(tables))


def headline_text(tables: Tables) -> str:
    """The headline figures and their caveats as plain lines, for a notification."""
    lines = [f"{figure.label}: {figure.value} ({figure.remark})" for figure in headline(tables)]
    return "\n".join([*lines, *caveats(RunView(tables))])


def markdown_summaries(tables: Tables) -> dict[str, tuple[str, str]]:
    """The findings, the scores and the headline figures. By key: a description, and the Markdown."""
    results = RunView(tables)
    blocks = {"quality-findings": findings_table("Quality findings", results.table(FINDINGS).rows)}
    if results.has(SCOREBOARD):
        caption = "Backtests; a ratio under 1 beats the random walk"
        blocks["scoreboard"] = scoreboard_table(caption, results.scoreboard.rows)
    if results.has(BALANCE_SHEET):
        blocks["headline-figures"] = _headline_table(results)
    return {key: (block.caption, markdown(block)) for key, block in blocks.items()}


def backfill_markdown(summary: pd.DataFrame) -> str:
    """A row for each month of a backfill."""
    return markdown(months_table(summary))


def location_markdown(report: str) -> str:
    """A report's path or address as text to copy: a page from a server may not link to a file."""
    return f"The report is at {inert(report)}"


def _headline_table(results: RunView) -> Table:
    return Table(
        caption=" ".join(["Headline figures.", *caveats(results)]),
        headings=["Figure", "Value", "Remark"],
        rows=[(figure.label, figure.value, figure.remark) for figure in headline_figures(results)],
        numeric=[False, True, False],
    )
