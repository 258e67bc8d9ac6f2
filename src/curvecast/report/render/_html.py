"""The self-contained HTML page."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

from curvecast.report.render._blocks import Block, Part, Section, Table

if TYPE_CHECKING:
    from jinja2 import Template

_MOST_COLUMNS = 13  # that fit across A4
_MOST_SHORT_ROWS = 18
_MOST_SHORT_TEXT = 1500  # characters


def page(
    title: str, subtitle: str, banners: list[str], parts: Sequence[Part], sheets: Sequence[Sequence[Section]] = ()
) -> str:
    """A page that needs no script and no network.

    Args:
        title: Of the page.
        subtitle: A line under it.
        banners: Caveats, which stand above everything.
        parts: The body. If there are several, a table of contents comes before them.
        sheets: The sections of each opening page, which on paper is one side of A4.
    """
    filled_parts = [replace(part, sections=_filled(part.sections)) for part in parts]
    return _template().render(
        title=title,
        subtitle=subtitle,
        banners=banners,
        sheets=[sections for sections in map(_filled, sheets) if sections],
        parts=[part for part in filled_parts if part.sections],
        style=_text_of("page.css"),
    )


def _filled(sections: Sequence[Section]) -> list[Section]:
    return [section for section in sections if section.blocks]


def _text_of(name: str) -> str:
    return (files(__package__) / name).read_text("utf-8")


@cache
def _template() -> "Template":
    from jinja2 import Environment, StrictUndefined

    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters |= {"kind": _kind, "narrowed": _narrowed}
    environment.tests |= {"short": _is_short}
    return environment.from_string(_text_of("page.html"))


def _kind(block: Block) -> str:
    """The name of a block's type, such as `Table` or `list of Point`."""
    return f"list of {type(block[0]).__name__}" if isinstance(block, list) else type(block).__name__


def _is_short(table: Table) -> bool:
    """Whether it is better moved whole to the next page than split."""
    return (
        len(table.rows) <= _MOST_SHORT_ROWS and sum(len(cell) for row in table.rows for cell in row) <= _MOST_SHORT_TEXT
    )


def _narrowed(table: Table) -> Iterator[Table]:
    """A table that is too wide for paper as several, each of which repeats its first column."""
    others = range(1, len(table.headings))
    if len(others) < _MOST_COLUMNS:
        yield table
        return
    pieces = math.ceil(len(others) / (_MOST_COLUMNS - 1))
    width = math.ceil(len(others) / pieces)
    for first in range(0, len(others), width):
        kept = [0, *others[first : first + width]]
        yield replace(
            table,
            headings=[table.headings[column] for column in kept],
            rows=[[row[column] for column in kept] for row in table.rows],
            numeric=[table.numeric[column] for column in kept],
        )
