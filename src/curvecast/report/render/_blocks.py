"""What a report is made of. Every number in a block is already text."""

from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Figure:
    """A headline figure."""

    label: str
    value: str
    remark: str


@dataclass(frozen=True)
class Table:
    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[bool]  # by column: whether it is aligned to the right
    folded: bool = False  # detail that opens on a click


@dataclass(frozen=True)
class Chart:
    caption: str
    svg: str


Block = str | Table | Chart | list[Figure] | list[str]  # a string is a paragraph, and a list of them has bullets


@dataclass(frozen=True)
class Section:
    """A part of a page. One without blocks is left out."""

    title: str
    blocks: Sequence[Block] = field(default_factory=list)
