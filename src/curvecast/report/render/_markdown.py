"""Markdown in which users' text stays text."""

import re
from collections.abc import Iterable

from curvecast.report.render._blocks import Table

_MOST_ROWS = 200


def markdown(block: Table) -> str:
    """A table without its caption. A long one is cut short, and says so."""
    lines = [
        _line(map(inert, block.headings)),
        _line("--:" if is_numeric else "--" for is_numeric in block.numeric),
        *(_line(map(inert, row)) for row in block.rows[:_MOST_ROWS]),
    ]
    if len(block.rows) > _MOST_ROWS:
        lines += ["", f"{len(block.rows) - _MOST_ROWS} more rows are in the report."]
    return "\n".join(lines)


def inert(text: str) -> str:
    """Text on one line, with character references for markup. They stay text in every dialect of Markdown."""
    return re.sub(r"[\\`*_\[\]<>|&~#!$@]|:(?=//)", lambda match: f"&#{ord(match[0])};", " ".join(text.split()))


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"
