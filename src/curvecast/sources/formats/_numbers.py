"""Numbers as people write them."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Flags, Floats
from curvecast.errors import InputError
from curvecast.sources.formats._sheet import Cell

_MISSING = re.compile(
    r"[-.:_\u2010-\u2015\u2212\u2026]*|n\.? ?/?[acdv]\.?|nan|nat|null|none|missing|<na>|k\.? ?a\.?|\\n"
    r"|#(?:n/a|nv|value!|wert!|ref!|div/0!|num!|name\?|null!|error).*|\$\$.*",
    re.IGNORECASE,
)
_MONEY = r"(?:[€$£¥]|EUR|USD|GBP|CHF|JPY)?"
_NUMBER = re.compile(
    rf"(?P<open>\()?(?P<sign>[+-])?\s?{_MONEY}\s?(?P<inner>-)?(?P<digits>[0-9](?:[0-9.,' ]*[0-9])?[.,]?|[.,][0-9]+)"
    rf"(?P<exponent>e[+-]?[0-9]{{1,2}})?\s?(?P<unit>%|bps?)?{_MONEY}(?(open)\))(?P<after>-)?",
    re.IGNORECASE,
)
_PLAIN = str.maketrans(
    dict.fromkeys("\u2212\u2013\u2010\u2011", "-") | dict.fromkeys("\xa0\u202f\u2009", " ") | {"\u2019": "'"}
)
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_LONGEST_NUMBER = 59  # characters


def _digits_pattern(mark: str, group: str) -> re.Pattern[str]:
    """Digits with this decimal mark. Thousands may be parted by `group`, an apostrophe or a space."""
    return re.compile(rf"(?:\d*|[1-9]\d{{0,2}}([{group}' ])(?:\d{{2,3}}\1)*\d{{3}})(?:[{mark}]\d*)?")


_DIGITS = {".": _digits_pattern(".", group=","), ",": _digits_pattern(",", group=".")}


class _Readings(NamedTuple):
    """A text's value under each decimal mark; None where that mark does not fit it."""

    point: float | None
    comma: float | None
    in_percent: bool  # written with % or bp; the values are then in percent


@lru_cache(maxsize=65_536)
def _readings(text: str) -> _Readings | None:
    if len(text) > _LONGEST_NUMBER:
        return None
    text = text.translate(_PLAIN | _FULL_WIDTH)
    match = _NUMBER.fullmatch(text.lstrip("'=").strip('"'))  # Excel's ways to keep a number as text
    if not match:
        return None
    point = _value(match, ".")
    comma = _value(match, ",")
    if point is None and comma is None:
        return None
    return _Readings(point, comma, bool(match["unit"]))


def _value(match: re.Match[str], mark: str) -> float | None:
    """The value of a match of `_NUMBER`, if its digits allow this decimal mark. Basis points become percent."""
    if not _DIGITS[mark].fullmatch(match["digits"]):
        return None
    digits = re.sub(rf"[^\d{mark}]", "", match["digits"]).replace(mark, ".")
    size = float(digits + (match["exponent"] or ""))
    is_negative = match["open"] or match["sign"] == "-" or match["inner"] or match["after"]
    sign = -1 if is_negative else 1
    scale = 1.0 if match["unit"] in (None, "%") else 0.01
    return sign * scale * size


def is_missing(cell: Cell) -> bool:
    """Whether a cell is empty, or holds a usual sign of a gap, such as `NA`, `.` or `#N/A`."""
    return isinstance(cell, str) and bool(_MISSING.fullmatch(cell))


def is_number(cell: Cell) -> bool:
    """Whether a cell is a number under either decimal mark. It may carry %, bp or a currency."""
    return isinstance(cell, float) or _readings(cell) is not None


def evident_mark(cells: Iterable[Cell]) -> str | None:
    """`point` or `comma`, if some cells allow only that decimal mark and none only the other."""
    marks = set()
    for cell in set(cells):
        readings = _readings(cell) if isinstance(cell, str) else None
        if readings and readings.point is None:
            marks.add("comma")
        elif readings and readings.comma is None:
            marks.add("point")
    return marks.pop() if len(marks) == 1 else None


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column of cells as numbers. The arrays have an entry for each cell."""

    values: Floats  # NaN for a gap
    in_percent: Flags  # written with % or bp; the value is then in percent
    unsure: int | None  # the first cell such as 1,234 whose mark was only taken to be a decimal one


class _Number(NamedTuple):
    value: float
    in_percent: bool = False
    is_unsure: bool = False


def read_numbers(cells: Sequence[Cell], mark: str | None, place: Callable[[int], str]) -> Numbers:
    """A column of numbers. Its own cells decide the decimal mark; `mark` serves where they cannot.

    `place` names the cell at a position, for the error about one that is no number.
    """
    mark = evident_mark(cells) or mark
    numbers: dict[Cell, _Number] = {}
    for cell in dict.fromkeys(cells):
        if isinstance(cell, float):
            numbers[cell] = _Number(cell)
        elif is_missing(cell):
            numbers[cell] = _Number(np.nan)
        elif readings := _readings(cell):
            numbers[cell] = _choose(readings, mark)
        else:
            raise InputError(
                f"{place(cells.index(cell))}: '{cell[:40]}' is not a number. Correct it, or empty the cell."
            )
    table = np.array([numbers[cell] for cell in cells], dtype=np.float64).reshape(-1, len(_Number._fields))
    values, in_percent, is_unsure = table.T
    first_unsure = int(is_unsure.argmax()) if is_unsure.any() else None
    return Numbers(values.copy(), in_percent > 0, first_unsure)


def _choose(readings: _Readings, mark: str | None) -> _Number:
    """One of a cell's readings. In a percentage, or where no mark is known, 1,234 is taken to hold decimals."""
    possible = [value for value in (readings.point, readings.comma) if value is not None]
    if readings.in_percent:
        return _Number(min(possible, key=abs), in_percent=True)
    if mark is None:
        return _Number(min(possible, key=abs), is_unsure=len(set(possible)) > 1)
    return _Number(possible[0] if mark == "point" else possible[-1])
