"""Values that only repeat the one before. Each rule looks back alone, so no date is cleaned with hindsight."""

from collections.abc import Sequence

import numpy as np

from curvecast._numeric import Dates, Flags, Ints
from curvecast.findings import Finding
from curvecast.sources.meaning import RateSeries

_WITNESSES = 4  # so many series do not all stand still on a trading day
_LONGEST_HOLIDAY = 5  # days in a row
_STALE = 20  # unchanged observations that earn a finding, and after which a dead series is dropped
_MONEY_MARKET_STALE = 130  # short rates can rest for months between a central bank's decisions
_NEVER_PAD = ("fred", "treasury", "bundesbank", "ecb", "eiopa")
_COUNTRIES = {"USD": "US", "GBP": "GB", "CHF": "CH", "JPY": "JP"}


def drop_padding(series: Sequence[RateSeries], findings: list[Finding]) -> list[RateSeries]:
    """The series without padded holidays, and without what a dead series goes on repeating."""
    groups: dict[str, list[RateSeries]] = {}
    for item in series:
        name = item.meaning.curve or ("prices" if item.meaning.quote == "price" else "")
        groups.setdefault(name if len(item) > 1 else "", []).append(item)
    cleaned = {item: item for item in series}
    for name, group in groups.items():
        if name:
            cleaned |= zip(group, _clean(name, group, findings), strict=True)
    return list(cleaned.values())


def _runs(repeats: Flags) -> Ints:
    """How many entries in a row have repeated, up to each."""
    positions = np.arange(len(repeats))
    return np.asarray(positions - np.maximum.accumulate(np.where(repeats, -1, positions)))


def _clean(name: str, group: Sequence[RateSeries], findings: list[Finding]) -> list[RateSeries]:
    dates = np.unique(np.concatenate([item.known for item in group]))
    present, repeated = np.zeros((2, len(dates)), dtype=np.int64)
    for item in group:
        rows = np.searchsorted(dates, item.known)
        present[rows] += 1
        repeated[rows[1:]] += (np.diff(item.values) == 0) & (np.diff(item.known).astype(np.int64) <= 4)
    still = (repeated == present) & ~np.is_busday(dates)
    # In these providers' files a quiet day is a real one, unless someone has filled in the holidays.
    official = all(item.meaning.provider in _NEVER_PAD for item in group)
    if not official:
        still |= (repeated == present) & (present >= _WITNESSES)
    doubtful = (repeated == present if official else 3 * repeated >= 2 * present) & ~still
    if not official or len(group) >= _WITNESSES:
        still[doubtful] = _holidays(dates[doubtful], group[0].meaning.currency)
    padded = dates[still & (_runs(still) <= _LONGEST_HOLIDAY)]
    if len(padded):
        message = f"{len(padded)} dates, first {padded[0]}, repeat the day before, and are dropped as padded holidays."
        findings.append(Finding("note", "padded holidays", name, message))
    moving = dates[repeated < present]
    return [
        _without_stale(item.take(~np.isin(item.known, padded) | (np.arange(len(item)) == 0)), moving, findings)
        for item in group
    ]


def _holidays(dates: Dates, currency: str) -> Flags:
    if not len(dates):
        return np.zeros(0, dtype=bool)
    import holidays

    calendar = holidays.financial_holidays("ECB")  # with Good Friday, on which other markets close too
    if currency in _COUNTRIES:
        calendar += holidays.country_holidays(_COUNTRIES[currency])
    return np.array([day in calendar or (day.month, day.day) in ((1, 1), (12, 25)) for day in dates.tolist()])


def _without_stale(item: RateSeries, moving: Dates, findings: list[Finding]) -> RateSeries:
    runs = _runs(np.append(False, np.diff(item.values) == 0))
    if runs.max() < _STALE or item.meaning.parameter:
        return item
    limit = _STALE if (item.meaning.tenor or 2) > 1 else _MONEY_MARKET_STALE
    dead = (
        (runs > limit)
        & np.isin(item.known, moving)
        & (item.meaning.provider == "datastream" or (item.is_rate and item.meaning.provider not in _NEVER_PAD))
    )
    end = len(item) - 1 if runs[-1] >= _STALE else int(runs.argmax())
    message = f"it stands still at {item.written(end):g} from {item.known[end - runs[end]]} to {item.known[end]}"
    message += (
        f"; {dead.sum()} values beyond the first {limit} repeats are dropped."
        if dead.any()
        else ", and is used as published."
    )
    at_end = end == len(item) - 1
    findings.append(
        Finding("warning" if at_end or dead.any() else "note", "dead series" if at_end else "stale", item.code, message)
    )
    return item.take(~dead)
