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
_FORMS = {
    mark: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}([{group}' ])(?:\d{{2,3}}\1)*\d{{3}})(?:[{mark}]\d*)?")
    for mark, group in (".,", ",.")
}


class _Readings(NamedTuple):
    point: float | None  # if the decimal mark is a point
    comma: float | None
    in_percent: bool


@lru_cache(maxsize=65_536)
def _readings(text: str) -> _Readings | None:
    match = len(text) < 60 and _NUMBER.fullmatch(text.translate(_PLAIN | _FULL_WIDTH).lstrip("'=").strip('"'))
    if not match:
        return None
    negative = match["open"] or match["sign"] == "-" or match["inner"] or match["after"]
    scale = (-1 if negative else 1) / (100 if (match["unit"] or "%") != "%" else 1)
    point, comma = (
        scale * float(re.sub(rf"[^\d{mark}]", "", match["digits"]).replace(mark, ".") + (match["exponent"] or ""))
        if form.fullmatch(match["digits"])
        else None
        for mark, form in _FORMS.items()
    )
    return None if point is None and comma is None else _Readings(point, comma, bool(match["unit"]))


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_MISSING.fullmatch(cell))


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or _readings(cell) is not None


def evident_mark(cells: Iterable[Cell]) -> str | None:
    """`point` or `comma`, if some cells allow only that decimal mark and none only the other."""
    readings = filter(None, (_readings(cell) for cell in set(cells) if isinstance(cell, str)))
    marks = {"comma" if item.point is None else "point" for item in readings if None in item[:2]}
    return marks.pop() if len(marks) == 1 else None


@dataclass(frozen=True, eq=False)
class Numbers:
    values: Floats  # NaN for a gap
    in_percent: Flags  # written with % or bp; the value is then in percent
    unsure: int | None  # the first cell such as 1,234 whose mark was only taken to be a decimal one


def read_numbers(cells: Sequence[Cell], mark: str | None, place: Callable[[int], str]) -> Numbers:
    """A column of numbers. Its own cells decide the decimal mark; `mark` serves where they cannot."""
    mark = evident_mark(cells) or mark
    known: dict[Cell, tuple[float, bool, bool]] = {}
    for cell in dict.fromkeys(cells):
        if isinstance(cell, float) or is_missing(cell):
            known[cell] = (cell if isinstance(cell, float) else np.nan, False, False)
        elif (readings := _readings(cell)) is None:
            raise InputError(
                f"{place(cells.index(cell))}: '{cell[:40]}' is not a number. Correct it, or empty the cell."
            )
        else:
            options = [value for value in readings[:2] if value is not None]
            value = options[0 if mark == "point" else -1] if mark and not readings.in_percent else min(options, key=abs)
            known[cell] = (value, readings.in_percent, options[0] != options[-1] and not (mark or readings.in_percent))
    table = np.array([known[cell] for cell in cells], dtype=np.float64).reshape(-1, 3)
    return Numbers(table[:, 0].copy(), table[:, 1] > 0, int(table[:, 2].argmax()) if table[:, 2].any() else None)
