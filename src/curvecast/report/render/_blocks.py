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
    folded: bool = False  # detail that opens on a click, and is open on paper


@dataclass(frozen=True)
class Chart:
    caption: str
    markup: str  # HTML


@dataclass(frozen=True)
class Bar:
    """A row of a chart of bars."""

    label: str
    value: float  # a bar that is infinite, or has no value, is not drawn
    text: str
    is_alarming: bool = False


@dataclass(frozen=True)
class Point:
    """An item of a list that opens with a few words in bold."""

    lead: str
    text: str


@dataclass(frozen=True)
class Lead:
    """A paragraph that stands out."""

    text: str
    is_alarming: bool = False


@dataclass(frozen=True)
class Note:
    """A paragraph in small print."""

    text: str


# A string is a paragraph, and a list of them has bullets.
Block = str | Lead | Note | Table | Chart | list[Figure] | list[Point] | list[str]


@dataclass(frozen=True)
class Section:
    """Blocks under a heading. One without blocks is left out."""

    title: str
    blocks: Sequence[Block] = field(default_factory=list)
    is_half: bool = False  # on a sheet, it stands beside its neighbour where there is room


@dataclass(frozen=True)
class Part:
    """Sections that belong together."""

    title: str
    sections: Sequence[Section]
