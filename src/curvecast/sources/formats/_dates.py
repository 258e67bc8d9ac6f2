"""Dates spelt in any usual way. Day-first or month-first is decided from the whole column."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Dates
from curvecast.errors import InputError
from curvecast.sources.formats._sheet import Cell, text_of

_MONTHS = [
    re.compile(pattern)
    for pattern in (
        "jan|ene|gen", "feb|fev", "mar(?!di)|maer|mrz|mrt|maa", "apr|avr|abr", "may|mai|mag|mei", "jun|juin|giu",
        "jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|ott|out", "nov", "dec|dez|dic",
    )
]  # fmt: skip
_ISO = re.compile(r"(?:1[7-9]|2[01])\d\d-\d\d-\d\d", re.ASCII)
_SHORT = re.compile(r"\d\d[-/.]\d\d[-/.]\d\d(?!\d)")
_TIME = re.compile(r"[t ,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]m|uhr)?\s*(z|utc|gmt|[+-]\d\d:?(\d\d)?)?$")
_WEEKDAY = re.compile(r"^(mo|tu|we|th|fr|sa|su|di|mi|do|so)[a-z]*[.,]*\s+")
_YEAR = r"((?:1[7-9]|2[01])\d\d)"
_EXCEL_EPOCH = date(1899, 12, 30)
_MOST_IRREGULAR = 20  # the longest step as a multiple of the usual one, beyond which a reading is absurd


class _Parts(NamedTuple):
    year: int  # under 100 if written with two digits
    month: int
    day: int  # 0 for the month's end
    swappable: bool = False  # read day first, but it could be month first


@lru_cache(maxsize=65_536)
def _parts(written: str, bare: bool) -> _Parts | None:
    if not 4 <= len(written) <= 45:
        return None
    text = re.sub("[年月]", "-", written.lower().lstrip("'")).rstrip("日-").replace("\u2013", "-")
    text = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    text = _WEEKDAY.sub("", _TIME.sub("", text)).strip()
    if match := re.fullmatch(rf"{_YEAR}[-/. ] ?(\d\d?)[-/. ] ?(\d\d?)\.?", text):
        return _Parts(*map(int, match.groups()))  # type: ignore[arg-type]
    if match := re.fullmatch(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d\d|\d{4})", text):
        return _Parts(int(match[4]), int(match[3]), int(match[1]), swappable=True)
    if match := re.fullmatch(rf"{_YEAR}(?:[-/:]m?|m| m)(\d\d?)", text):
        return _Parts(int(match[1]), int(match[2]), 0)
    if match := re.fullmatch(rf"(\d\d?)[-/]{_YEAR}", text):
        return _Parts(int(match[2]), int(match[1]), 0)
    if match := re.fullmatch(rf"{_YEAR}[-/: ]?q([1-4])|q([1-4])[-/ ]?{_YEAR}", text):
        return _Parts(int(match[1] or match[4]), 3 * int(match[2] or match[3]), 0)
    return (_bare(text) if bare else None) or _with_month_name(text)


def _bare(text: str) -> _Parts | None:
    """Forms that could as well be plain numbers."""
    if match := re.fullmatch(rf"{_YEAR}(?:\.?([01]\d)([0-3]\d)?)?(?:\.0)?", text):
        return _Parts(int(match[1]), int(match[2] or 12), int(match[3] or 0))
    if match := re.fullmatch(rf"([01]\d)\.{_YEAR}", text):
        return _Parts(int(match[2]), int(match[1]), 0)
    if match := re.fullmatch(r"([1-9]\d{4})([.,]\d+)?", text):
        day = _EXCEL_EPOCH + timedelta(int(match[1]))
        return _Parts(day.year, day.month, day.day)
    return None


def _with_month_name(text: str) -> _Parts | None:
    words = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|\b(de|of)\b", "", text))
    names, numbers = [word for word in words if word.isalpha()], [word for word in words if word.isdigit()]
    if len(names) != 1 or len(names[0]) > 10 or len(numbers) not in (1, 2):
        return None
    month = next((number for number, name in enumerate(_MONTHS, 1) if name.match(names[0])), None)
    year = numbers.pop(0 if len(numbers[0]) == 4 else -1)
    return _Parts(int(year), month, int(numbers[0]) if numbers else 0) if month and len(year) in (2, 4) else None


def is_date(cell: Cell, bare: bool = False) -> bool:
    """`bare` admits 20240131, 202401, 2024 and Excel's serial numbers."""
    if isinstance(cell, float):
        return bare and _parts(text_of(cell), True) is not None
    return bool(_ISO.fullmatch(cell)) or _parts(cell, bare) is not None


def read_dates(
    cells: Sequence[Cell], order: str | None, place: Callable[[int], str], pivot: int = 50, history: bool = False
) -> Dates:
    """A period such as 2024-01 gives its last day. Two-digit years below `pivot` are in this century.

    The dates of a `history` are expected in order, which can show that 24-01-15 has its year first.
    """
    texts = [text_of(cell) for cell in cells]
    distinct = list(dict.fromkeys(texts))
    if all(map(_ISO.fullmatch, distinct)):
        try:
            return np.array(texts, dtype="datetime64[D]")
        except ValueError:
            pass  # the slower way names the cell

    def refuse(position: int, cause: str) -> InputError:
        return InputError(f"{place(texts.index(distinct[position]))}: '{distinct[position][:40]}' {cause}")

    parts = [_parts(text, True) or _Parts(0, 0, 0) for text in distinct]
    year, month, day, swappable = np.array(parts, dtype=np.int64).T
    year = np.where(year < 100, year + np.where(year < pivot, 2000, 1900), year)
    swap = swappable > 0
    readings = {
        "day-first": _assemble(year, month, np.where(swap & (day == 0), -1, day)),
        "month-first": _assemble(year, np.where(swap, day, month), np.where(swap, np.where(month, month, -1), day)),
    }
    wrong = {name: np.isnat(dates) for name, dates in readings.items()}
    position = {text: number for number, text in enumerate(distinct)}
    if history and order in (None, "year-first") and all(map(_SHORT.match, distinct)) and swap.all():
        year_first = _assemble(day + np.where(day < pivot, 2000, 1900), month, np.where(year % 100, year % 100, -1))
        if order and np.isnat(year_first).any():
            raise refuse(int(np.isnat(year_first).argmax()), "is not a date. Write it like 2025-12-31.")
        verdict = order or _year_first(year_first, [readings[name] for name in readings if not wrong[name].any()])
        if verdict == "unsure":
            raise refuse(
                0,
                "could have its year first or last. If first, write it like 2025-12-31; if last, "
                "give --date-order day-first or month-first (market.date_order).",
            )
        if verdict:
            return np.asarray(year_first[[position[text] for text in texts]])
    order = None if order == "year-first" else order
    if (nowhere := wrong["day-first"] & wrong["month-first"]).any():
        raise refuse(int(nowhere.argmax()), "is not a date. Write it like 2025-12-31.")
    possible = [name for name in readings if not wrong[name].any()]
    if not possible:
        rarer = min(wrong.values(), key=np.count_nonzero)
        raise refuse(int(rarer.argmax()), "has day and month in another order than other rows. Use one order.")
    differ = readings["day-first"] != readings["month-first"]
    if len(possible) == 2 and differ.any():
        dotted = all("." in text[:3] for text, swaps in zip(distinct, swap, strict=True) if swaps)
        chosen = order or ("day-first" if dotted else _regular(readings))
        if not chosen:
            raise refuse(
                int(differ.argmax()),
                "could be day first or month first, and no row settles it. "
                "Give --date-order day-first or month-first (market.date_order).",
            )
        possible = [chosen]
    return np.asarray(readings[possible[0]][[position[text] for text in texts]])


def _assemble(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> Dates:
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    last = (months + 1).astype("datetime64[D]") - 1
    dates = np.where(day == 0, last, months.astype("datetime64[D]") + day - 1)
    valid = (month >= 1) & (month <= 12) & (day >= 0) & (dates <= last) & (year >= 1700) & (year < 2250)
    return np.where(valid, dates, np.datetime64("NaT"))


def _year_first(dates: Dates, others: Sequence[Dates]) -> str | None:
    """`year-first` if only that reading is in order and regular, `unsure` if it is as likely as another."""

    def steps(reading: Dates) -> np.ndarray:
        """Empty unless they all go one way."""
        days = np.diff(reading).astype(np.int64)
        return np.abs(days) if (days > 0).all() or (days < 0).all() else days[:0]

    if np.isnat(dates).any() or not len(own := steps(dates)) or np.median(own) > 360:
        return None
    if ordered := [other for other in others if len(steps(other))]:
        # Days in a row, read backwards, are one day of each year. That is usual only at a month's end or start.
        usual = any(
            steps(other).min() < 360
            or (other.astype("datetime64[M]") != (other + 4).astype("datetime64[M]")).all()
            or (other == other.astype("datetime64[M]")).all()
            for other in ordered
        )
        return None if usual else "unsure"
    regular = own.max() < _MOST_IRREGULAR * np.median(own) and len(own) > 3
    return "year-first" if regular and all(np.ptp(dates) < np.ptp(other) for other in others) else "unsure"


def _regular(readings: dict[str, Dates]) -> str | None:
    """Over a year of month starts is regular one way, and twelve days each January the other."""
    steps = {name: np.abs(np.diff(dates).astype(np.int64)) for name, dates in readings.items()}
    if len(steps["day-first"]) < 12:
        return None
    sane = [name for name, step in steps.items() if step.max() < _MOST_IRREGULAR * np.median(step)]
    return sane[0] if len(sane) == 1 and steps[sane[0]].max() <= 1.2 * steps[sane[0]].min() else None
