"""What a report is made of, and how numbers are written in it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from curvecast.schemas import Horizon

Tables = Mapping[str, pd.DataFrame]
Format = Callable[[Any], str]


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
    numeric: Sequence[bool]
    folded: bool = False  # detail that opens on a click


@dataclass(frozen=True)
class Chart:
    caption: str
    svg: str


Block = str | Table | Chart | list[Figure] | list[str]  # a string is a paragraph


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block] = field(default_factory=list)


def table(caption: str, frame: pd.DataFrame, folded: bool = False, **columns: tuple[str, Format]) -> Table:
    """Each keyword is a column of the frame, with its heading and its format."""
    cells = [["" if pd.isna(value) else form(value) for value in frame[name]] for name, (_, form) in columns.items()]
    numeric = [pd.api.types.is_numeric_dtype(frame[name]) for name in columns]
    return Table(caption, [heading for heading, _ in columns.values()], list(zip(*cells, strict=True)), numeric, folded)


def where(frame: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    """The rows whose columns have these values."""
    for name, value in wanted.items():
        frame = frame[frame[name] == value]
    return frame


def fixed(digits: int, scale: float = 1.0, suffix: str = "", sign: bool = False) -> Format:
    return lambda value: f"{value * scale:{'+' * sign}z,.{digits}f}{suffix}".replace("-", "\N{MINUS SIGN}")


def percent(digits: int) -> Format:
    return fixed(digits, 100, "%")


def ratio(value: float) -> str:
    return percent(0)(value) if math.isfinite(value) else "no requirement"


def share(value: float) -> str:
    return f"{100 * value:g}%"


def day(value: Any) -> str:
    return f"{pd.Timestamp(value):%Y-%m-%d}"


def span(horizon: str) -> str:
    return str(Horizon.parse(horizon))


def about(tables: Tables) -> dict[str, str]:
    return dict(zip(tables["run"]["item"], tables["run"]["value"], strict=True))


@dataclass(frozen=True)
class Money:
    """One unit for all the amounts of a report."""

    scale: float
    unit: str

    @classmethod
    def of(cls, tables: Tables) -> "Money":
        size, currency = tables["balance_sheet"]["value"].abs().max(), about(tables).get("currency", "")
        scale, word = (1e-6, "million") if size >= 5e7 else (1e-3, "thousand") if size >= 1e6 else (1.0, "")
        return cls(scale, f"{currency} {word}".strip())

    def __call__(self, value: float) -> str:
        return fixed(1, self.scale)(value)

    def words(self, value: float) -> str:
        currency, _, word = self.unit.partition(" ")
        return f"{currency} {self(value)} {word}".strip()
