"""Values that only repeat the one before. Each rule looks back alone, so no date is cleaned with hindsight."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Dates, Flags, Ints
from curvecast.findings import Finding, Severity
from curvecast.sources.formats import days_between
from curvecast.sources.layout import PUBLISHED_CURVE
from curvecast.sources.meaning import RateSeries

_WITNESSES = 4  # so many series do not all stand still on a trading day
_LONGEST_HOLIDAY = 5  # days in a row
_STALE = 20  # unchanged observations that earn a finding, and after which a dead series is dropped
_MONEY_MARKET_STALE = 130  # short rates can rest for months between a central bank's decisions
_NEVER_PAD = ("fred", "treasury", "bundesbank", "ecb", "eiopa")
_COUNTRIES = {"USD": "US", "GBP": "GB", "CHF": "CH", "JPY": "JP"}


def drop_padding(series: Sequence[RateSeries], findings: list[Finding]) -> list[RateSeries]:
    """The series without padded holidays, and without what a dead series goes on repeating.

    The series of a curve are judged together, and so are all prices. EIOPA's come last and unchanged, since a rate
    that it prints again a month later is not padding.
    """
    workbooks = [item for item in series if item.meaning.curve == PUBLISHED_CURVE]
    others = [item for item in series if item.meaning.curve != PUBLISHED_CURVE]
    groups: dict[str, list[RateSeries]] = {}
    for item in others:
        name = item.meaning.curve or ("prices" if item.meaning.quote == "price" else None)
        if name and len(item) > 1:
            groups.setdefault(name, []).append(item)
    cleaned: dict[RateSeries, RateSeries] = {}
    for name, group in groups.items():
        cleaned.update(zip(group, _clean(name, group, findings), strict=True))
    return [cleaned.get(item, item) for item in others] + workbooks


def _run_lengths(repeats: Flags) -> Ints:
    """How many entries in a row have repeated, up to each."""
    positions = np.arange(len(repeats))
    last_change = np.maximum.accumulate(np.where(repeats, -1, positions))
    return np.asarray(positions - last_change)


class _Tally(NamedTuple):
    """For each date of a group: how many of its series have a value, and how many repeat that of the day before."""

    dates: Dates
    present: Ints
    repeated: Ints


def _tally(group: Sequence[RateSeries]) -> _Tally:
    dates = np.unique(np.concatenate([item.known for item in group]))
    present = np.zeros(len(dates), dtype=np.int64)
    repeated = np.zeros(len(dates), dtype=np.int64)
    for item in group:
        rows = np.searchsorted(dates, item.known)
        is_unchanged = np.diff(item.values) == 0
        is_next_day = days_between(item.known) <= 4  # a long weekend may lie between
        present[rows] += 1
        repeated[rows[1:]] += is_unchanged & is_next_day
    return _Tally(dates, present, repeated)


def _clean(name: str, group: Sequence[RateSeries], findings: list[Finding]) -> list[RateSeries]:
    tally = _tally(group)
    padded = _padded_dates(group, tally)
    if len(padded):
        message = f"{len(padded)} dates, first {padded[0]}, repeat the day before, and are dropped as padded holidays."
        findings.append(Finding("note", "padded holidays", name, message))
    moving_dates = tally.dates[tally.repeated < tally.present]
    cleaned = []
    for item in group:
        keep = ~np.isin(item.known, padded)
        keep[0] = True  # a first value repeats nothing
        cleaned.append(_without_stale(item.take(keep), moving_dates, findings))
    return cleaned


def _padded_dates(group: Sequence[RateSeries], tally: _Tally) -> Dates:
    """The dates on which the market was closed, and the values were copied from the day before."""
    all_repeat = tally.repeated == tally.present
    is_closed = all_repeat & ~np.is_busday(tally.dates)
    if all(item.meaning.provider in _NEVER_PAD for item in group):
        # In these providers' files a quiet day is a real one, unless someone has filled in the holidays.
        is_suspect = all_repeat & (len(group) >= _WITNESSES)
    else:
        is_closed |= all_repeat & (tally.present >= _WITNESSES)
        is_suspect = 3 * tally.repeated >= 2 * tally.present
    needs_calendar = is_suspect & ~is_closed
    is_closed[needs_calendar] = _are_holidays(tally.dates[needs_calendar], group[0].meaning.currency)
    is_padded = is_closed & (_run_lengths(is_closed) <= _LONGEST_HOLIDAY)
    return np.asarray(tally.dates[is_padded])


def _are_holidays(dates: Dates, currency: str) -> Flags:
    if not len(dates):
        return np.zeros(0, dtype=bool)
    import holidays

    calendar = holidays.financial_holidays("ECB")  # with Good Friday, on which other markets close too
    if currency in _COUNTRIES:
        calendar += holidays.country_holidays(_COUNTRIES[currency])
    return np.array([day in calendar or (day.month, day.day) in ((1, 1), (12, 25)) for day in dates.tolist()])


def _without_stale(item: RateSeries, moving_dates: Dates, findings: list[Finding]) -> RateSeries:
    """The series without the values that it goes on repeating while others of its group move, and a finding."""
    repeats = _run_lengths(np.append(False, np.diff(item.values) == 0))
    if repeats.max() < _STALE or item.meaning.parameter:
        return item
    is_money_market = item.meaning.tenor is not None and item.meaning.tenor <= 1
    limit = _MONEY_MARKET_STALE if is_money_market else _STALE
    provider = item.meaning.provider
    may_be_padded = provider == "datastream" or (item.is_rate and provider not in _NEVER_PAD)
    is_dropped = (repeats > limit) & np.isin(item.known, moving_dates) & may_be_padded

    is_dead = repeats[-1] >= _STALE
    end = len(item) - 1 if is_dead else int(repeats.argmax())
    start = end - repeats[end]
    message = f"it stands still at {item.written(end):g} from {item.known[start]} to {item.known[end]}"
    if is_dropped.any():
        message += f"; {is_dropped.sum()} values beyond the first {limit} repeats are dropped."
    else:
        message += ", and is used as published."
    severity: Severity = "warning" if is_dead or is_dropped.any() else "note"
    findings.append(Finding(severity, "dead series" if is_dead else "stale", item.code, message))
    return item.take(~is_dropped)
