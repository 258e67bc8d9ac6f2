"""Checks that change nothing: gaps, jumps, unit slips and quotes that are too old."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from curvecast._numeric import Flags, Floats
from curvecast.findings import Finding
from curvecast.sources.formats import days_between
from curvecast.sources.layout import PUBLISHED_CURVE, first_few
from curvecast.sources.meaning import RateSeries
from curvecast.sources.quality._unit_slips import unit_slip

_HIGHEST_RATE = 1.0
_LOWEST_RATE = -0.1
_DAILY_JUMP = 0.01  # and twice that between weeks or months
_GRACE_DAYS = 7
_EXCHANGE_JUMP = 3.0  # as a factor; devaluations stay below it, while redenominations and slips exceed it


def check_quality(series: Sequence[RateSeries]) -> Iterator[Finding]:
    """Findings about each series' values and gaps. Of a rate's faults, only the gravest kind is named."""
    ends = {_peers(item): item.known[-1] for item in sorted(series, key=_last_day)}
    yield from _ended_exchange_rates([item for item in series if item.meaning.quote == "exchange"])
    for item in series:
        if item.meaning.quote == "exchange":
            yield from _exchange_rate_faults(item)
            continue
        if item.meaning.quote == "spread" and (fault := _implausible(item)):
            yield fault
        if item.meaning.curve == PUBLISHED_CURVE and len(item) > 1:
            # Each workbook serves its own month alone, and is checked by recovering its quotes.
            if fault := _implausible(item):
                yield fault
            continue
        if item.is_rate and (fault := unit_slip(item, series) or _implausible(item) or _jumps(item)):
            yield fault
        if len(item) > 2 and item.meaning.quote != "other":
            yield from _gaps(item, ends[_peers(item)])


def check_age(series: Sequence[RateSeries], as_of: date) -> Iterator[Finding]:
    """A finding for each curve whose last quote is over a week before the valuation date.

    Prices are checked only where there is no curve. Beside one, a run checks those that it uses.
    """
    points = [item for item in series if item.meaning.curve]
    traded = points or [item for item in series if item.meaning.quote == "price"]
    for curve in dict.fromkeys(item.meaning.curve for item in traded):
        newest = max((item for item in traded if item.meaning.curve == curve), key=_last_day)
        end = newest.known[-1]
        if np.isnat(end):
            continue
        age = (as_of - end.item()).days
        if age <= _GRACE_DAYS:
            continue
        place = newest.sources[-1].sheet.file
        message = f"the data ends on {end}, {age} days before the valuation date, {as_of}."
        if _next_is_not_due(newest, age):
            yield Finding("warning", "old quotes", place, message)
        else:
            yield Finding("error", "old quotes", place, f"{message} Update the files, or choose an earlier --as-of.")


def _peers(item: RateSeries) -> tuple[str, str]:
    """A key that series share if they should end together: those of a curve, and otherwise those of a file."""
    return (item.meaning.curve, "") if item.meaning.curve else ("", item.source_of(-1).sheet.file)


def _ended_exchange_rates(rates: Sequence[RateSeries]) -> Iterator[Finding]:
    """One note for each file's currencies that are no longer quoted. Most histories of exchange rates have some."""
    for peers in dict.fromkeys(map(_peers, rates)):
        in_file = [item for item in rates if _peers(item) == peers]
        last_day = max(map(_last_day, in_file))
        if ended := [item.code for item in in_file if last_day - _last_day(item) > _GRACE_DAYS]:
            message = f"{first_few(ended)}: these exchange rates end before the others."
            yield Finding("note", "ended", in_file[0].source_of(-1).sheet.file, message)


def _exchange_rate_faults(item: RateSeries) -> Iterator[Finding]:
    """A negative rate, or the first change of scale. Pegs and suspensions are usual, and get no finding."""
    if (item.values < 0).any():
        first = int((item.values < 0).argmax())
        message = f"{item.written(first):g} is no exchange rate. Check the value."
        yield Finding("error", "implausible", item.at(first), message)
        return
    if len(item) < 2:
        return
    is_rescaled = np.abs(np.diff(np.log(item.values))) > np.log(_EXCHANGE_JUMP)
    is_rescaled &= days_between(item.known) <= 5 * item.step + 5
    if is_rescaled.any():
        first = int(is_rescaled.argmax()) + 1
        message = (
            f"it goes from {item.written(first - 1):g} to {item.written(first):g} on {item.dates[first]} "
            f"({item.at(first)}). Used as published; if the currency was redenominated, set market.since."
        )
        yield Finding("warning", "jump", item.code, message)


def _last_day(item: RateSeries) -> int:
    """A key to sort series by their end, with undated ones first."""
    return int(item.known[-1].astype(np.int64))


def _next_is_not_due(item: RateSeries, age: int) -> bool:
    """Whether `age` days are less than the series' recent step: within a month, monthly data ends at the last one."""
    recent = item.take(np.arange(len(item))[-30:])
    return len(recent) > 1 and age < recent.step - 3


def _implausible(item: RateSeries) -> Finding | None:
    is_wild = (item.values > _HIGHEST_RATE) | (item.values < _LOWEST_RATE)
    if not is_wild.any():
        return None
    first = int(is_wild.argmax())
    message = f"{item.written(first):g} reads as a rate of {item.values[first]:.0%}. Check the value and --unit."
    return Finding("error", "implausible", item.at(first), message)


def _jumps(item: RateSeries) -> Finding | None:
    """One finding for all of a rate's large moves. A move across a long gap is no jump."""
    if len(item) < 2:
        return None
    changes = np.diff(item.values)
    days = days_between(item.known)
    threshold = np.where(days <= 5, _DAILY_JUMP, 2 * _DAILY_JUMP)
    is_across_gap = days > 5 * item.step + 5
    is_jump = (np.abs(changes) > threshold) & ~is_across_gap
    if not is_jump.any():
        return None
    largest = int(np.argmax(np.where(is_jump, np.abs(changes), 0)))
    count = f"{is_jump.sum()} jumps, the largest" if is_jump.sum() > 1 else "a jump of"
    message = (
        f"{count} {changes[largest] * 1e4:+.0f} bp on {item.dates[largest + 1]} ({item.at(largest + 1)}). "
        "Used as published."
    )
    may_be_mistyped = is_jump[-1] or _has_spike(changes, is_jump)
    return Finding("warning" if may_be_mistyped else "note", "jump", item.code, message)


def _has_spike(changes: Floats, is_jump: Flags) -> bool:
    """Whether a jump far beyond the series' usual moves is undone at once."""
    moves = changes[:-1]
    next_moves = changes[1:]
    is_undone = is_jump[:-1] & is_jump[1:] & (np.abs(moves + next_moves) < 0.1 * np.abs(moves))
    is_extreme = np.abs(moves) > 10 * np.quantile(np.abs(changes), 0.95, method="lower")
    return bool((is_undone & is_extreme).any())


def _gaps(item: RateSeries, curve_end: np.datetime64) -> Iterator[Finding]:
    """Findings for missing dates inside a series, and for its ending before the rest of its curve."""
    days = days_between(item.known)
    longest_step = max(1.6 * item.step, _GRACE_DAYS)
    gap_count = int((days > longest_step).sum())
    if gap_count:
        widest = int(days.argmax())
        more = f", the longest of {gap_count} gaps" if gap_count > 1 else ""
        message = f"no value between {item.known[widest]} and {item.known[widest + 1]}{more}."
        yield Finding("note", "gap", item.code, message)
    end = item.known[-1]
    if (curve_end - end).astype(np.int64) > longest_step:
        yield Finding("warning", "ended", item.code, f"it ends on {end}, while the others go on to {curve_end}.")
