"""A block's columns as text, money, rates and times, each in the library's units."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from curvecast._numeric import Dates, Flags, Floats, Ints
from curvecast.errors import InputError
from curvecast.findings import Finding, Severity
from curvecast.instruments import rating_step
from curvecast.schemas import MarketSettings
from curvecast.sources.formats import Cell, Numbers, is_date, is_missing, read_dates, text_of
from curvecast.sources.holdings._blocks import Block, is_error
from curvecast.sources.holdings._figures import decimal_mark_in, read_figures
from curvecast.sources.holdings._headings import CLASSES, usual_word
from curvecast.sources.holdings._layouts import Layout
from curvecast.sources.holdings._times import CALENDAR_YEAR, PERPETUAL, as_maturity
from curvecast.sources.holdings._units import column_wording, money_scale, periods_a_year
from curvecast.sources.layout import bare_number, plain, tenor_label

_WITH_EXPONENT = re.compile(r"\d+([.,]\d*)?[eE][+-]?\d\d?")
_WITH_DECIMALS = ("amount", "coupon", "market_value", "clean_value", "price", "weight")
_UNRATED = re.compile(r"9([.,]0*)?")  # as a step of the Tripartite Template
_NO_DATE = np.datetime64("NaT", "ns")


class Maturities(NamedTuple):
    """A position has one of the three, or none."""

    years: Floats
    dates: Dates
    is_perpetual: Flags
    is_year_end: Flags  # a date of which only the year is written


class _Distinct(NamedTuple):
    """A column as its distinct cells, so that each is read once."""

    cells: list[Cell]
    codes: Ints  # for each position, the index of its cell

    def first(self, index: int) -> int:
        """The first position that has a cell."""
        return int((self.codes == index).argmax())


@dataclass(frozen=True, eq=False)
class Columns:
    """Reads one block. Every array has an entry for each of its positions.

    Where a method takes `rows`, the cells of the other positions count as empty, whatever they hold.
    """

    block: Block
    context: list[str]  # the file's other text, which may name a unit
    settings: MarketSettings
    findings: list[Finding]
    _taken: dict[str, _Distinct] = field(default_factory=dict, init=False)  # the columns that were asked for

    def __len__(self) -> int:
        return len(self.block.rows)

    def _distinct(self, name: str, rows: Flags | None = None) -> _Distinct:
        if name not in self._taken:
            codes, cells = pd.factorize(np.array(self.block.cells(name), dtype=object))
            self._taken[name] = _Distinct(cells.tolist(), codes)
        whole = self._taken[name]
        if rows is None or rows.all():
            return whole
        cells = [*whole.cells, ""]
        codes, used = pd.factorize(np.where(rows, whole.codes, len(whole.cells)))
        return _Distinct([cells[index] for index in used.tolist()], codes)

    def each(self, name: str, read: Callable[[Cell], object], rows: Flags | None = None) -> np.ndarray:
        """An array of objects: what a function makes of each cell."""
        cells, codes = self._distinct(name, rows)
        return np.asarray(np.fromiter(map(read, cells), dtype=object, count=len(cells))[codes])

    def texts(self, name: str) -> np.ndarray:
        """Empty for a gap."""
        return self.each(name, lambda cell: "" if is_missing(cell) else text_of(cell))

    def words(self, name: str) -> np.ndarray:
        """The library's word for each cell, or else its own plain words."""
        return self.each(name, lambda cell: usual_word(name, cell) or plain(cell))

    def matches(self, name: str, pattern: str, rows: Flags | None = None) -> Flags:
        """Whether a pattern occurs in each cell, in any case."""
        search = re.compile(pattern, re.IGNORECASE).search
        cells, codes = self._distinct(name, rows)
        return np.array([search(text_of(cell)) is not None for cell in cells])[codes]

    def numbers(self, name: str, rows: Flags | None = None) -> Numbers:
        """Of any size, so that 1.250 needs the file's decimal mark."""
        numbers = self._figures(name, self._distinct(name, rows), None)
        if numbers.unsure is not None:
            numbers = self._figures(name, self._distinct(name, rows), self.decimal_mark)
        if numbers.unsure is not None:
            raise InputError(
                f"{self.block.at(numbers.unsure, name)}: '{self.block.cells(name)[numbers.unsure]}' could hold "
                "decimals or thousands. Give --decimal-mark point or comma (market.decimal_mark)."
            )
        return numbers

    def small_numbers(self, name: str, rows: Flags | None = None) -> Numbers:
        """Below a thousand, as rates, prices and durations are, so that 1.250 holds decimals."""
        return self._figures(name, self._distinct(name, rows), None)

    def _figures(self, name: str, column: _Distinct, mark: str | None) -> Numbers:
        numbers = read_figures(column.cells, mark, lambda index: self.block.at(column.first(index), name))
        unsure = None if numbers.unsure is None else column.first(numbers.unsure)
        return Numbers(numbers.values[column.codes], numbers.in_percent[column.codes], unsure)

    @cached_property
    def decimal_mark(self) -> str | None:
        evidence = {cell for name in _WITH_DECIMALS for cell in self.block.cells(name)}
        if self.block.layout is Layout.CASH_FLOWS:
            evidence = {cell for row in self.block.rows for cell in self.block.sheet.rows[row]}
            evidence -= set(self.block.cells("maturity"))
        evidence |= {cell for cell in set(self.block.cells("maturity")) if not is_date(cell)}
        evidence -= set(self.block.mapping.defaults.values())
        commas_only_separate = self.block.sheet.separator == "," and not any("," in str(cell) for cell in evidence)
        return self.settings.decimal_mark or decimal_mark_in(evidence) or ("point" if commas_only_separate else None)

    def money(self, name: str, rows: Flags | None = None) -> Floats:
        """In units of currency."""
        numbers = self.numbers(name, rows)
        self.refuse(numbers.in_percent, name, "it is a percentage. Give the whole amount of money.")
        return numbers.values * money_scale(self.block, name, numbers.values, self.context, self.findings)

    def rates(self, name: str, rows: Flags | None = None, like: str = "") -> Floats:
        """As decimals. Where nothing states their unit, they have that of the column that they are `like`."""
        numbers = self.small_numbers(name, rows)
        if np.isnan(numbers.values).all():
            return numbers.values
        divisor = self._divisor(name, numbers, like, rows)
        return np.asarray(np.round(numbers.values / np.where(numbers.in_percent, 100, divisor), 15))

    def _divisor(self, name: str, numbers: Numbers, like: str = "", rows: Flags | None = None) -> float:
        if stated := column_wording(self.block, name, self.findings).divisors:
            return max(stated)
        sizes = _unsigned_sizes(numbers)
        if np.isnan(sizes).all():
            return 1.0
        if like and not np.isnan(_unsigned_sizes(others := self.small_numbers(like, rows))).all():
            return self._divisor(like, others)
        smallest = np.nanmin(sizes)
        largest = np.nanmax(sizes)
        are_decimals = largest < 0.1
        is_export = self.block.layout in (Layout.TPT, Layout.PROVIDER)  # in one unit throughout, and 0.01% exists
        if is_export and not are_decimals:
            return 100.0
        if self.block.header.is_list and smallest < 0.1 and largest > 0.2:
            place = self.block.at(int(np.nanargmin(sizes)), name)
            message = f"{smallest:g} is read in percent, as the others are. To be sure, head the column '{name} (%)'."
            self.findings.append(Finding("warning", "assumed", place, message))
            return 100.0
        # 0.125 is a common coupon in percent, and a possible one as a decimal.
        if not are_decimals and (smallest < 0.1 or largest <= 0.2):
            raise InputError(
                f"{self.block.at(int(np.nanargmin(sizes)), name)}: {smallest:g} could be percent or a decimal. "
                f"Write {name}s like 2.5%, or head the column '{name} (%)'."
            )
        unit = "as decimals" if are_decimals else "in percent"
        self.assume("note", f"{name}s without a sign are read {unit}. To be sure, write them like 2.5%.")
        return 1.0 if are_decimals else 100.0

    def maturities(self, rows: Flags) -> Maturities:
        """An empty cell gives none."""
        distinct, codes = self._distinct("maturity", rows)
        firsts = np.unique(codes, return_index=True)[1]
        per_year = periods_a_year(self.block, "maturity", self.context, self.findings)
        years = np.full(len(distinct), np.nan)
        dates = np.full(len(distinct), _NO_DATE)
        is_perpetual = np.zeros(len(distinct), dtype=bool)
        is_year_end = np.zeros(len(distinct), dtype=bool)
        dated = []
        for index, text in enumerate(map(as_maturity, distinct)):
            if is_missing(text):
                continue
            if PERPETUAL.fullmatch(text) and text != "9999":
                is_perpetual[index] = True
            elif per_year == 1 and CALENDAR_YEAR.fullmatch(text):
                dates[index] = np.datetime64(f"{text}-12-31")
                is_year_end[index] = True
            # Five digits are Excel's date, unless in days.
            elif is_date(text, bare=per_year == 1 and bool(re.fullmatch(r"\d{5}|\d{8}", text))):
                dated.append(index)
            else:
                years[index] = _years_in(text, per_year, self.block.at(firsts[index], "maturity"))
        dates[dated] = self._read_dates("maturity", [distinct[index] for index in dated], firsts[dated])
        return Maturities(years[codes], dates[codes], is_perpetual[codes], is_year_end[codes])

    def dates(self, name: str, rows: Flags | None = None) -> Dates:
        """NaT for a gap, and for the 9999-12-31 that stands for never."""
        cells = self.each(
            name, lambda cell: "" if is_missing(cell) or PERPETUAL.fullmatch(text_of(cell)) else cell, rows
        )
        given = np.flatnonzero(cells != "")
        dates = np.full(len(self), _NO_DATE)
        dates[given] = self._read_dates(name, list(cells[given]), given)
        return dates

    def _read_dates(self, name: str, cells: list[Cell], positions: np.ndarray) -> Dates:
        """The table's other dates help to settle whether day or month comes first."""
        if not cells:
            return np.array([], dtype="datetime64[ns]")
        order = self.settings.date_order or self._evident_order
        return read_dates(cells, order, lambda index: self.block.at(positions[index], name), pivot=100)

    @cached_property
    def _evident_order(self) -> str | None:
        orders = set()
        for cell in (cell for name in ("maturity", "call_date", "date") for cell in self._distinct(name).cells):
            if match := re.fullmatch(r"(\d\d?)[-/](\d\d?)[-/]\d{4}", text_of(cell)):
                orders |= {"day-first"} if int(match[1]) > 12 else {"month-first"} if int(match[2]) > 12 else set()
        return orders.pop() if len(orders) == 1 else None

    def frequencies(self, rows: Flags | None = None) -> Floats:
        """Payments a year, from a count, a word or a period such as 6M; NaN for a gap."""
        cells, codes = self._distinct("frequency", rows)
        named = list(map(_payments_a_year, cells))
        is_named = np.array([count is not None for count in named])[codes]
        counts = [cell if count is None else count for count, cell in zip(named, cells, strict=True)]
        frequency = self._figures("frequency", _Distinct(counts, codes), None).values
        per_year = periods_a_year(self.block, "frequency", self.context, self.findings)
        in_years = re.fullmatch("(in |en )?(years|jahren?|annees|ans)", plain(self.block.qualifier("frequency")))
        if per_year > 1 or in_years:
            is_interval = ~is_named & (frequency > 0)
            frequency[is_interval] = per_year / frequency[is_interval]
        return frequency

    def ratings(self) -> Floats:
        """Credit quality steps. A column for each agency counts as several ratings."""
        agencies = [self.block.cells("rating"), *map(self.block.column, self.block.header.rivals.get("rating", ()))]
        written = list(zip(*agencies, strict=True))
        steps = {}
        for cells in dict.fromkeys(written):
            texts = [text for text in map(text_of, cells) if not is_missing(text) and not _UNRATED.fullmatch(text)]
            try:
                steps[cells] = rating_step("/".join(texts))
            except InputError as failure:
                raise InputError(f"{self.block.at(written.index(cells), 'rating')}: {failure}") from None
        return np.array([steps[cells] for cells in written])

    def classes(self) -> np.ndarray:
        classes = self.each("class", lambda cell: "" if is_missing(cell) else usual_word("class", cell))
        remedy = "Correct it, or translate it under holdings.FILE.values."
        self.refuse_cell(pd.isna(classes), "class", f"must be {', '.join(CLASSES)} or empty. {remedy}")
        return classes

    def refuse_errors(self, name: str, rows: Flags | None = None) -> None:
        """A failed formula is no gap, wherever the cell would count."""
        cells, codes = self._distinct(name, rows)
        is_wrong = np.array([isinstance(cell, str) and cell[:1] in "#eE" and is_error(cell) for cell in cells])[codes]
        self.refuse(is_wrong, name, "it holds a spreadsheet's error. Mend the formula, or empty the cell.")

    def refuse(self, is_wrong: np.ndarray, name: str, message: str) -> None:
        """Raise an error that names the first wrong position's cell."""
        if is_wrong.any():
            raise InputError(f"{self.block.at(int(is_wrong.argmax()), name)}: {message}")

    def refuse_cell(self, is_wrong: np.ndarray, name: str, message: str) -> None:
        """The same, with the cell's text before the message."""
        if is_wrong.any():
            written = text_of(self.block.cells(name)[int(is_wrong.argmax())])
            self.refuse(is_wrong, name, f"'{written}' {message}")

    def assume(self, severity: Severity, message: str) -> None:
        self.findings.append(Finding(severity, "assumed", self.block.sheet.place, message))


def for_each(cells: Sequence[Cell], read: Callable[[Cell], object]) -> np.ndarray:
    """An array of objects: what a function makes of each cell. It is called once for cells that are alike."""
    read_once = {cell: read(cell) for cell in set(cells)}
    return np.fromiter(map(read_once.__getitem__, cells), dtype=object, count=len(cells))


def _unsigned_sizes(rates: Numbers) -> Floats:
    """The sizes of those rates that need a unit; NaN for the others."""
    return np.where(rates.in_percent | (rates.values == 0), np.nan, np.abs(rates.values))


def _years_in(text: str, per_year: float, place: str) -> float:
    if (number := bare_number(text)) is not None:
        if per_year > 12 and re.fullmatch(r"[1-9]\d?[.,]\d{3}", text):
            raise InputError(f"{place}: write '{text}' without a separator.")
        return number / per_year
    if _WITH_EXPONENT.fullmatch(text):
        return float(text.replace(",", ".")) / per_year
    if (label := tenor_label(text)) and not label.rest:
        return label.years
    raise InputError(f"{place}: '{text}' is neither a date nor years. Write it like 2035-06-30 or 7.5.")


def _payments_a_year(cell: Cell) -> float | None:
    """Those of a word such as `quarterly` or a period such as `6M`."""
    if word := usual_word("frequency", cell):
        return float(word)
    label = tenor_label(cell) if isinstance(cell, str) and bare_number(cell) is None else None
    return round(1 / label.years, 9) if label and not label.rest else None
