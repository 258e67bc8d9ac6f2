"""Two-way quotes. A bid and an ask become their mid, whether they stand in columns, rows, sheets or files."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources.formats import Cell, Sheet, is_date, is_number, text_of
from curvecast.sources.layout._column import Column, Reading
from curvecast.sources.layout._headings import filled_from_left, plain, tenor_label

Side = Literal["bid", "ask", "mid"]
_SIDES: dict[str, Side] = {
    "bid": "bid",
    "geld": "bid",
    "ask": "ask",
    "offer": "ask",
    "brief": "ask",
    "mid": "mid",
    "mitte": "mid",
}
_SIDE = re.compile(rf"(?i)(?<![a-z])(?:px[ _])?({'|'.join(_SIDES)})(?:[ _](?:price|rate|yield))?(?![a-z])")
_HEADING_ROWS = 40
_WIDEST_RATIO = 20  # a bid and an ask that lie further apart are in different units

Table = list[Column]


def side_in(text: str) -> Side | None:
    """The side that a text names, unless it names several."""
    sides = {_SIDES[word.lower()] for word in _SIDE.findall(text)}
    return sides.pop() if len(sides) == 1 else None


def is_side(cell: Cell) -> bool:
    """Whether a cell names a side and nothing else, as `Bid` or `PX_ASK` do."""
    return isinstance(cell, str) and bool(_SIDE.fullmatch(cell))


def _without_side(text: str) -> str:
    rest = re.sub(r"\( *\)|\[ *\]", "", _SIDE.sub("", text))
    return " ".join(rest.split()).strip(" _-.,/:")


def join_side_row(sheet: Sheet) -> Sheet:
    """The sheet with a row of headings such as `Bid,Ask,Bid,Ask` joined to the row of names above or below it."""
    for row, cells in enumerate(sheet.rows[:_HEADING_ROWS]):
        if is_date(cells[0]):
            break
        side_count = sum(map(is_side, cells[1:]))
        other_count = sum(cell != "" for cell in cells[1:]) - side_count
        if side_count < 2 or side_count <= other_count:
            continue
        for names_row in (row + 1, row - 1):
            if 0 <= names_row < len(sheet.rows) and _holds_names(sheet.rows[names_row]):
                return _joined_headings(sheet, row, names_row)
    return sheet


def _holds_names(cells: list[Cell]) -> bool:
    return len(cells) > 1 and cells[1] != "" and not is_date(cells[0], bare=True) and not is_number(cells[1])


def _joined_headings(sheet: Sheet, sides_row: int, names_row: int) -> Sheet:
    """Either row may have merged cells, which hold their text in their first column."""
    names = [text_of(cell) for cell in sheet.rows[names_row]]
    sides = [text_of(cell) for cell in sheet.rows[sides_row]]
    is_headed = [bool(name or side) for name, side in zip(names[1:], sides[1:], strict=True)]
    headings = zip(filled_from_left(names[1:]), filled_from_left(sides[1:]), is_headed, strict=True)
    rows = list(sheet.rows)
    rows[names_row] = [names[0] or sides[0], *(f"{name} {side}" if headed else "" for name, side, headed in headings)]
    numbers = list(sheet.numbers)
    del rows[sides_row]
    del numbers[sides_row]
    return replace(sheet, rows=rows, numbers=numbers)


def with_mids(tables: Sequence[Table], reading: Reading) -> list[Table]:
    """The tables with each series that has several sides as one: its mid if given, else the mean of bid and ask."""
    by_series: dict[tuple[str, ...], dict[Side, Column]] = defaultdict(dict)
    for table in tables:
        for column in table:
            if side := _side_of(column):
                by_series[_series_key(column)].setdefault(side, column)

    mids: dict[Column, Column | None] = {}
    for sides in by_series.values():
        if len(sides) < 2:
            continue
        kept = sides.get("mid") or sides["bid"]
        mid = kept if "mid" in sides else _mean(sides["bid"], sides["ask"], reading)
        mids |= dict.fromkeys(sides.values())
        renamed = _renamed(mid)
        mids[kept] = None if reading.ignores(renamed.code) else renamed
        message = "its mid is read, not its bid or ask." if "mid" in sides else "the mid of bid and ask is read."
        reading.findings.append(Finding("note", "bid and ask", kept.sheet.file, message))
    if mids:
        lone = [column for sides in by_series.values() if len(sides) == 1 for column in sides.values()]
        mids |= {column: _lone_side(column, reading) for column in lone}
    return [[read for column in table if (read := mids.get(column, column))] for table in tables]


def _lone_side(column: Column, reading: Reading) -> Column:
    """A series with one side among others that have a mid. It is read as it is, with a warning."""
    if (side := _side_of(column)) != "mid":
        message = f"it has only its {side}, which is read in place of a mid."
        reading.findings.append(Finding("warning", "bid and ask", f"{column.sheet.place}, {column.code}", message))
    return _renamed(column)


def _labels(column: Column) -> list[str]:
    """The texts that may name a column's side, from the nearest to the furthest."""
    about = [column.about.get(key, "") for key in ("side", "heading", "title", "group")]
    return [column.code, *about, column.sheet.name, column.sheet.file]


def _side_of(column: Column) -> Side | None:
    return next((side for label in _labels(column) if (side := side_in(label))), None)


def _series_key(column: Column) -> tuple[str, ...]:
    """What the sides of one series have in common."""
    is_named_by_code = tenor_label(column.code) and "tenor" not in column.about
    title = "" if is_named_by_code else column.about.get("title", "")
    about = [column.about.get(key, "") for key in ("heading", "group", "curve")]
    labels = [column.code, title, *about, column.sheet.name, column.sheet.file]
    return tuple(plain(_without_side(label)) for label in labels)


def _renamed(column: Column) -> Column:
    about = {key: _without_side(column.about[key]) for key in ("tenor", "title", "group") if key in column.about}
    code = _without_side(column.code) or _without_side(column.sheet.name or column.sheet.file.split(".")[0])
    return replace(column, code=code, about={**column.about, **about})


def _mean(bid: Column, ask: Column, reading: Reading) -> Column:
    """The mid on each date that has both sides. A date with one alone is left out, with a warning."""
    for column in (bid, ask):
        if len(np.unique(column.dates)) < len(column.dates):
            raise InputError(
                f"{column.at(0)}: it is quoted twice for one date, so its bids and asks cannot be paired. Remove one."
            )
    # As numbers, the NaT of two undated columns match too.
    _, in_bid, in_ask = np.intersect1d(bid.dates.astype(np.int64), ask.dates.astype(np.int64), return_indices=True)
    if one_sided := len(bid.dates) + len(ask.dates) - 2 * len(in_bid):
        message = f"on {one_sided} dates it has only a bid or only an ask, and so no mid. These are left out."
        reading.findings.append(Finding("warning", "bid and ask", f"{bid.sheet.place}, {bid.code}", message))
    bids = bid.values[in_bid]
    asks = ask.values[in_ask]
    larger = np.maximum(np.abs(bids), np.abs(asks))
    smaller = np.minimum(np.abs(bids), np.abs(asks))
    is_far_apart = (larger > _WIDEST_RATIO * smaller) & (larger > 0.5)  # near zero, any ratio is possible
    if is_far_apart.any():
        first = int(is_far_apart.argmax())
        raise InputError(
            f"{ask.at(in_ask[first])}: the ask of {asks[first]:g} is far from the bid of {bids[first]:g} in "
            f"{bid.at(in_bid[first])}. Write both in one unit, and leave a missing one empty."
        )
    return replace(
        bid,
        rows=bid.rows[in_bid],
        dates=bid.dates[in_bid],
        values=np.round((bids + asks) / 2, 12),
        in_percent=bid.in_percent[in_bid] | ask.in_percent[in_ask],
    )
