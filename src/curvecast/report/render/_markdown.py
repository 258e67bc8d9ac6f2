"""Short Markdown tables, for the Prefect UI."""

import re

from curvecast.report.render._blocks import Table, Tables
from curvecast.report.sections._evidence import scoreboard_table
from curvecast.report.sections._provenance import findings_table
from curvecast.report.sections._summary import caveats, headline

_MOST_ROWS = 200


def markdown_summaries(tables: Tables) -> dict[str, tuple[str, str]]:
    """By key: a description, and the Markdown."""
    blocks = {"quality-findings": findings_table("Quality findings", tables)}
    if "scoreboard" in tables:
        blocks["scoreboard"] = scoreboard_table(
            "Backtests; a ratio under 1 beats the random walk", tables["scoreboard"]
        )
    if "balance_sheet" in tables:
        rows = [(figure.label, figure.value, figure.remark) for figure in headline(tables)]
        blocks["headline-figures"] = Table(
            " ".join(["Headline figures.", *caveats(tables)]), ["Figure", "Value", "Remark"], rows, [False, True, False]
        )
    return {key: (block.caption, markdown(block)) for key, block in blocks.items()}


def headline_text(tables: Tables) -> str:
    """The headline figures and their caveats as plain lines, for a notification."""
    figures = [f"{figure.label}: {figure.value} ({figure.remark})" for figure in headline(tables)]
    return "\n".join([*figures, *caveats(tables)])


def location_markdown(report: str) -> str:
    """A report's path or address as text to copy: a page from a server may not link to a file."""
    return f"The report is at {_inert(report)}"


def markdown(block: Table) -> str:
    lines = [map(_inert, block.headings), ("--:" if numeric else "--" for numeric in block.numeric)]
    lines += [map(_inert, row) for row in block.rows[:_MOST_ROWS]]
    more = f"\n\n{len(block.rows) - _MOST_ROWS} more rows are in the report." if block.rows[_MOST_ROWS:] else ""
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines) + more


def _inert(text: str) -> str:
    """Character references stay text in every dialect of Markdown."""
    return re.sub(r"[\\`*_\[\]<>|&~#!$@]|:(?=//)", lambda match: f"&#{ord(match[0])};", " ".join(text.split()))
