"""Dates spelt in any usual way. Day-first or month-first is decided from the whole column."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

import numpy as np

from curvecast._calendar import DAY, MONTH
from curvecast._numeric import Dates, Flags, Ints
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
_ERA_DATE = re.compile(r"(令和?|平成?|昭和?|[RHS]) ?(元|\d\d?)[年./-] ?(\d\d?)[月./-] ?(\d\d?)日?")
_YEAR_BEFORE_ERA = {"R": 2018, "令": 2018, "H": 1988, "平": 1988, "S": 1925, "昭": 1925}  # Reiwa, Heisei and Showa
_EXCEL_EPOCH = date(1899, 12, 30)
_MOST_IRREGULAR = 20  # the longest step as a multiple of the usual one, beyond which a reading is absurd
_NOT_A_DATE = "is not a date. Write it like 2025-12-31."
_MONTH_END = 0  # as a day
_NO_DAY = -1


class _Parts(NamedTuple):
    """A date's numbers as they are written. They need not make a date that exists."""

    year: int  # under 100 if written with two digits
    month: int
    day: int  # `_MONTH_END` for a month, a quarter or a year
    swappable: bool = False  # read day first, but it could be month first


@lru_cache(maxsize=65_536)
def _parts(written: str, bare: bool) -> _Parts | None:
    if not 4 <= len(written) <= 45:
        return None
    if match := _ERA_DATE.fullmatch(unicodedata.normalize("NFKC", written).upper()):  # R7.12.26 or 令和7年12月26日
        year_of_era = 1 if match[2] == "元" else int(match[2])
        return _Parts(_YEAR_BEFORE_ERA[match[1][0]] + year_of_era, int(match[3]), int(match[4]))
    text = _date_alone(written)
    if match := re.fullmatch(rf"{_YEAR}[-/. ] ?(\d\d?)[-/. ] ?(\d\d?)\.?", text):  # 2025-12-31
        return _Parts(int(match[1]), int(match[2]), int(match[3]))
    if match := re.fullmatch(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d\d|\d{4})", text):  # 31.12.2025 or 12/31/25
        return _Parts(int(match[4]), int(match[3]), int(match[1]), swappable=True)
    if match := re.fullmatch(rf"{_YEAR}(?:[-/:]m?|m| m)(\d\d?)", text):  # 2025-12 or 2025M12
        return _Parts(int(match[1]), int(match[2]), _MONTH_END)
    if match := re.fullmatch(rf"(\d\d?)[-/]{_YEAR}", text):  # 12/2025
        return _Parts(int(match[2]), int(match[1]), _MONTH_END)
    if match := re.fullmatch(rf"{_YEAR}[-/: ]?q([1-4])|q([1-4])[-/ ]?{_YEAR}", text):  # 2025-Q4 or Q4 2025
        quarter = int(match[2] or match[3])
        return _Parts(int(match[1] or match[4]), 3 * quarter, _MONTH_END)
    if bare and (parts := _bare(text)):
        return parts
    return _with_month_name(text)


def _date_alone(written: str) -> str:
    """In lower-case ASCII, without a weekday or a time of day."""
    text = written.lower().lstrip("'")
    text = re.sub("[年月]", "-", text).rstrip("日-").replace("\u2013", "-")
    text = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    text = _TIME.sub("", text)
    return _WEEKDAY.sub("", text).strip()


def _bare(text: str) -> _Parts | None:
    """Forms that could as well be plain numbers."""
    if match := re.fullmatch(rf"{_YEAR}(?:\.?([01]\d)([0-3]\d)?)?(?:\.0)?", text):  # 2025, 202512 or 20251231
        return _Parts(int(match[1]), int(match[2] or 12), int(match[3] or _MONTH_END))
    if match := re.fullmatch(rf"([01]\d)\.{_YEAR}", text):  # 12.2025
        return _Parts(int(match[2]), int(match[1]), _MONTH_END)
    if match := re.fullmatch(r"([1-9]\d{4})([.,]\d+)?", text):  # Excel's serial number
        day = _EXCEL_EPOCH + timedelta(int(match[1]))
        return _Parts(day.year, day.month, day.day)
    return None


def _with_month_name(text: str) -> _Parts | None:
    """Such as 31 Dec 2025, 1er janvier 2025 or Dec-25."""
    text = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|\b(de|of)\b", "", text)
    names = re.findall(r"[a-z]+", text)
    numbers = re.findall(r"\d+", text)
    if len(names) != 1 or len(names[0]) > 10 or len(numbers) not in (1, 2):
        return None
    month = next((number for number, name in enumerate(_MONTHS, 1) if name.match(names[0])), None)
    year = numbers.pop(0 if len(numbers[0]) == 4 else -1)
    if month is None or len(year) not in (2, 4):
        return None
    return _Parts(int(year), month, int(numbers[0]) if numbers else _MONTH_END)


def is_date(cell: Cell, bare: bool = False) -> bool:
    """Whether a cell has the form of a date. `bare` admits 20240131, 202401, 2024 and Excel's serial numbers."""
    if isinstance(cell, float):
        return bare and _parts(text_of(cell), True) is not None
    return bool(_ISO.fullmatch(cell)) or _parts(cell, bare) is not None


def read_dates(
    cells: Sequence[Cell], order: str | None, place: Callable[[int], str], pivot: int = 50, history: bool = False
) -> Dates:
    """A column of cells as dates, one for each. A period such as 2024-01 gives its last day.

    `order` is `day-first`, `month-first`, `year-first` or None, and serves where the cells cannot settle it. `place`
    names the cell at a position, for an error. Two-digit years below `pivot` are in this century. The dates of a
    `history` are expected in order, which can show that 24-01-15 has its year first.
    """
    texts = [text_of(cell) for cell in cells]
    distinct = list(dict.fromkeys(texts))
    if all(map(_ISO.fullmatch, distinct)):
        try:
            return np.array(texts, dtype="datetime64[D]")
        except ValueError:
            pass  # the slower way names the cell

    column = _WrittenDates.of(distinct, pivot, lambda text: place(texts.index(text)))
    dates = None
    if history and order in (None, "year-first"):
        dates = column.with_year_first(is_stated=order is not None)
    if dates is None:
        dates = column.with_year_last(None if order == "year-first" else order)
    positions = {text: position for position, text in enumerate(distinct)}
    return np.asarray(dates[[positions[text] for text in texts]])


@dataclass(frozen=True, eq=False)
class _WrittenDates:
    """The distinct texts of a column of dates. Each array holds a field of `_Parts` for each text."""

    texts: list[str]
    year: Ints  # with its century
    month: Ints
    day: Ints
    swappable: Flags
    pivot: int
    place: Callable[[str], str]  # names the first cell that holds a text

    @classmethod
    def of(cls, texts: list[str], pivot: int, place: Callable[[str], str]) -> "_WrittenDates":
        parts = [_parts(text, True) or _Parts(0, 0, 0) for text in texts]
        year, month, day, swappable = np.array(parts, dtype=np.int64).T
        year = np.where(year < 100, _with_century(year, pivot), year)
        return cls(texts, year, month, day, swappable > 0, pivot, place)

    def with_year_first(self, is_stated: bool) -> Dates | None:
        """Dates such as 24-01-15 read as year, month and day; None unless that is stated or evident."""
        if not (all(map(_SHORT.match, self.texts)) and self.swappable.all()):
            return None
        dates = _assemble(_with_century(self.day, self.pivot), self.month, _as_written_day(self.year % 100))
        if is_stated:
            self._refuse(np.isnat(dates), _NOT_A_DATE)
            return dates
        rivals = [reading for reading in self._year_last_readings().values() if not np.isnat(reading).any()]
        if not _may_be_year_first(dates, rivals):
            return None
        if not _is_surely_year_first(dates, rivals):
            raise self._error(
                0,
                "could have its year first or last. If first, write it like 2025-12-31; if last, "
                "give --date-order day-first or month-first (market.date_order).",
            )
        return dates

    def with_year_last(self, order: str | None) -> Dates:
        """Day first or month first: as the cells allow, or else by `order`, by their dots or by their regularity."""
        readings = self._year_last_readings()
        impossible = {name: np.isnat(dates) for name, dates in readings.items()}
        self._refuse(impossible["day-first"] & impossible["month-first"], _NOT_A_DATE)
        possible = [name for name in readings if not impossible[name].any()]
        if not possible:
            rarer = min(impossible.values(), key=np.count_nonzero)
            self._refuse(rarer, "has day and month in another order than other rows. Use one order.")
        differ = readings["day-first"] != readings["month-first"]
        if len(possible) == 1 or not differ.any():
            return readings[possible[0]]

        are_dotted = all("." in text[:3] for text in compress(self.texts, self.swappable))
        chosen = order or ("day-first" if are_dotted else _regular_order(readings))
        if not chosen:
            raise self._error(
                int(differ.argmax()),
                "could be day first or month first, and no row settles it. "
                "Give --date-order day-first or month-first (market.date_order).",
            )
        return readings[chosen]

    def _year_last_readings(self) -> dict[str, Dates]:
        """The dates under each order, with NaT where a text is no date in it."""
        day = np.where(self.swappable, _as_written_day(self.day), self.day)
        swapped_month = np.where(self.swappable, self.day, self.month)
        swapped_day = np.where(self.swappable, _as_written_day(self.month), self.day)
        return {
            "day-first": _assemble(self.year, self.month, day),
            "month-first": _assemble(self.year, swapped_month, swapped_day),
        }

    def _refuse(self, is_wrong: Flags, cause: str) -> None:
        if is_wrong.any():
            raise self._error(int(is_wrong.argmax()), cause)

    def _error(self, position: int, cause: str) -> InputError:
        text = self.texts[position]
        return InputError(f"{self.place(text)}: '{text[:40]}' {cause}")


def _with_century(years: Ints, pivot: int) -> Ints:
    return years + np.where(years < pivot, 2000, 1900)


def _as_written_day(numbers: Ints) -> Ints:
    """A day that is written as 00 is no month's end."""
    return np.where(numbers == 0, _NO_DAY, numbers)


def _assemble(year: Ints, month: Ints, day: Ints) -> Dates:
    """Dates from their numbers, with NaT for one that does not exist."""
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    month_ends = (months + MONTH).astype("datetime64[D]") - DAY
    dates = np.where(day == _MONTH_END, month_ends, months.astype("datetime64[D]") + (day - 1) * DAY)
    is_valid_year = (year >= 1700) & (year < 2250)
    is_valid_month = (month >= 1) & (month <= 12)
    is_valid_day = (day >= 0) & (dates <= month_ends)
    return np.where(is_valid_year & is_valid_month & is_valid_day, dates, np.datetime64("NaT", "D"))


def days_between(dates: Dates) -> Ints:
    """The days from each date to the next, so one entry fewer. They are negative where the dates run backwards."""
    return np.diff(dates).astype(np.int64)


def _is_in_order(dates: Dates) -> bool:
    """Whether there are several dates, and all steps go one way."""
    steps = days_between(dates)
    return len(steps) > 0 and bool((steps > 0).all() or (steps < 0).all())


def _may_be_year_first(dates: Dates, rivals: Sequence[Dates]) -> bool:
    """Whether the year-first `dates` are a history, and no other reading is a usual one."""
    if np.isnat(dates).any() or not _is_in_order(dates):
        return False
    if np.median(np.abs(days_between(dates))) > 360:
        return False
    return not any(map(_is_usual_history, rivals))


def _is_usual_history(dates: Dates) -> bool:
    """Days in a row, read backwards, are one day of each year. That is usual only at a month's end or start."""
    if not _is_in_order(dates):
        return False
    months = dates.astype("datetime64[M]")
    is_more_than_yearly = np.abs(days_between(dates)).min() < 360
    are_month_ends = (months != (dates + 4 * DAY).astype("datetime64[M]")).all()
    are_month_starts = (dates == months).all()
    return bool(is_more_than_yearly or are_month_ends or are_month_starts)


def _is_surely_year_first(dates: Dates, rivals: Sequence[Dates]) -> bool:
    """Whether the year-first `dates` alone are in order, and are regular and closer together than any other reading."""
    if any(map(_is_in_order, rivals)):
        return False
    steps = np.abs(days_between(dates))
    is_regular = len(steps) > 3 and steps.max() < _MOST_IRREGULAR * np.median(steps)
    return bool(is_regular) and all(np.ptp(dates) < np.ptp(rival) for rival in rivals)


def _regular_order(readings: dict[str, Dates]) -> str | None:
    """The order, if any, in which alone the dates are evenly spaced.

    Over a year of month starts is regular one way, and twelve days each January the other.
    """
    steps = {order: np.abs(days_between(dates)) for order, dates in readings.items()}
    if len(steps["day-first"]) < 12:
        return None
    sane = [order for order, days in steps.items() if days.max() < _MOST_IRREGULAR * np.median(days)]
    if len(sane) != 1:
        return None
    days = steps[sane[0]]
    return sane[0] if days.max() <= 1.2 * days.min() else None
