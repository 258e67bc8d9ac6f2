"""A table's columns as series whose meaning is known, in decimals and up to the valuation date."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from curvecast._calendar import DAY
from curvecast._numeric import Dates, Flags, Floats, Ints
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources.catalogue import Meaning
from curvecast.sources.formats import days_between
from curvecast.sources.layout import Column, Reading, first_few
from curvecast.sources.meaning._interpret import meanings
from curvecast.sources.meaning._publishers import SHILLER, with_provider
from curvecast.sources.meaning._units import to_decimals, units


@dataclass(frozen=True, eq=False)
class RateSeries:
    """One series of rates, prices or other values, each traced to its cell. The arrays have an entry for each value."""

    code: str
    meaning: Meaning
    averaged: bool  # monthly or quarterly averages, dated at their period's start
    dates: Dates  # as published; NaT in an undated table
    known: Dates  # when each value could be known: its date, or for an average its period's end
    values: Floats  # decimals, for rates
    sources: tuple[Column, ...]  # several once files are merged
    source_index: Ints  # which of the `sources` a value comes from
    entry_index: Ints  # and which of that column's values it is

    def __len__(self) -> int:
        return len(self.values)

    def take(self, keep: Flags | Ints) -> "RateSeries":
        """The series with only some of its values, chosen by a mask or by their positions."""
        return replace(
            self,
            dates=self.dates[keep],
            known=self.known[keep],
            values=self.values[keep],
            source_index=self.source_index[keep],
            entry_index=self.entry_index[keep],
        )

    def source_of(self, position: int) -> Column:
        """The column that a value was read from."""
        return self.sources[int(self.source_index[position])]

    def at(self, position: int) -> str:
        """A value's place in words."""
        return self.source_of(position).at(self.entry_index[position])

    def written(self, position: int) -> float:
        """A value in its file's own unit."""
        return float(self.source_of(position).values[self.entry_index[position]])

    def on_date(self, position: int, preposition: str) -> str:
        """For a message: words such as ` on 2025-12-31`, or nothing in an undated table."""
        day = self.dates[position]
        return "" if np.isnat(day) else f" {preposition} {day}"

    @property
    def is_rate(self) -> bool:
        return self.meaning.tenor is not None

    @property
    def step(self) -> float:
        """The usual number of days between observations; NaN if there is only one."""
        return float(np.median(days_between(self.known))) if len(self) > 1 else np.nan


def table_series(table: Sequence[Column], reading: Reading) -> list[RateSeries]:
    """The series of one table, in the order of its rows.

    Values from before `market.since` or after the valuation date are cut off before the unit is judged.
    """
    columns = [column for column in with_provider(table) if len(column.values)]
    if not columns:
        return []
    first_day = np.datetime64(reading.settings.since or date.min)
    last_day = np.datetime64(reading.as_of or date.max)
    as_written = []
    for column, meaning in zip(columns, meanings(columns, reading), strict=True):
        known = _known_dates(column, meaning, reading)
        averaged = bool((known > column.dates).any())
        is_outside = (known < first_day) | (known > last_day)  # never so for an undated value
        if is_outside.all():
            continue
        as_written.append(_as_written(column.take(~is_outside), meaning, known[~is_outside], averaged))
        if averaged and (meaning.curve or meaning.quote in ("price", "exchange", "spread")):
            message = "averages dated at a period's start count as known at its end; they move less than closing rates."
            reading.findings.append(Finding("note", "averages", meaning.curve or column.sheet.place, message))
    return _in_decimals(_without_zeros(as_written, reading), reading)


def _without_zeros(series: Sequence[RateSeries], reading: Reading) -> list[RateSeries]:
    """The series without the zeros that stand for missing values, with one note. No price or exchange rate is zero."""
    kept = []
    codes = []
    for item in series:
        cannot_be_zero = item.meaning.quote in ("price", "exchange") or item.meaning.provider == SHILLER
        is_missing = (item.values == 0) & cannot_be_zero
        if is_missing.any():
            codes.append(item.code)
        if not is_missing.all():
            kept.append(item.take(~is_missing))
    if codes:
        message = f"{first_few(codes)}: a value of 0 is read as missing."
        reading.findings.append(Finding("note", "zeros", series[0].sources[0].sheet.place, message))
    return kept


def _as_written(column: Column, meaning: Meaning, known: Dates, averaged: bool) -> RateSeries:
    count = len(column.values)
    return RateSeries(
        code=column.code,
        meaning=meaning,
        averaged=averaged,
        dates=column.dates,
        known=known,
        values=column.values,
        sources=(column,),
        source_index=np.zeros(count, dtype=np.int64),
        entry_index=np.arange(count),
    )


def _in_decimals(series: Sequence[RateSeries], reading: Reading) -> list[RateSeries]:
    columns = [item.sources[0] for item in series]
    column_units = units(columns, [item.meaning for item in series], reading)
    return [
        replace(item, values=to_decimals(column, unit)[item.entry_index])
        for item, column, unit in zip(series, columns, column_units, strict=True)
    ]


def _known_dates(column: Column, meaning: Meaning, reading: Reading) -> Dates:
    """When each value could be known. FRED dates an average at its period's start, though it is known at the end."""
    months = column.dates.astype("datetime64[M]")
    are_month_starts = (months.astype("datetime64[D]") == column.dates).all()
    given = reading.settings.series.get(column.code)
    is_said = given.averaged if given else None
    if is_said and not are_month_starts:
        raise InputError(
            f"market.series.{column.code}: `averaged` is for values dated on the first of a month, and those in "
            f"{column.sheet.place} are not. Remove it."
        )
    holds_averages = meaning.provider in ("fred", SHILLER) if is_said is None else is_said
    if not (holds_averages and are_month_starts):
        return column.dates
    months_between = np.diff(np.unique(months)).astype(np.int64)
    has_daily_code = column.code.upper().startswith(("D", "RI", "BAML"))
    if not len(months_between) and has_daily_code and not is_said:
        return column.dates
    period = _months_in_period(months_between)
    next_periods = (months.astype(np.int64) // period + 1) * period
    return np.asarray(next_periods.astype("datetime64[M]").astype("datetime64[D]") - DAY)


def _months_in_period(months_between: Ints) -> int:
    """12 for annual averages, 3 for quarterly ones, and otherwise 1."""
    for period in (12, 3):
        if len(months_between) and (months_between % period == 0).all():
            return period
    return 1
