"""Checks that change nothing: gaps, jumps, unit slips and quotes that are too old."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from curvecast.findings import Finding
from curvecast.sources.layout import PUBLISHED_CURVE
from curvecast.sources.meaning import RateSeries

_HIGHEST_RATE = 1.0
_LOWEST_RATE = -0.1
_DAILY_JUMP = 0.01  # and twice that between weeks or months
_GRACE_DAYS = 7


def check_quality(series: Sequence[RateSeries]) -> Iterator[Finding]:
    last = {
        item.meaning.curve: item.known[-1] for item in sorted(series, key=lambda item: item.known[-1].astype(np.int64))
    }
    for item in series:
        if item.meaning.curve == PUBLISHED_CURVE and len(item) > 1:
            # Each workbook serves its own month alone, and is checked by recovering its quotes.
            yield from _implausible(item)
            continue
        if item.is_rate:
            yield from list(_unit_slips(item, series)) or list(_implausible(item)) or _jumps(item)
        if len(item) > 2 and item.meaning.quote != "other":
            yield from _gaps(item, last[item.meaning.curve])


def check_age(series: Sequence[RateSeries], as_of: date) -> Iterator[Finding]:
    """Each curve's last quote against the valuation date."""
    for curve in dict.fromkeys(
        item.meaning.curve for item in series if item.meaning.curve or item.meaning.quote == "price"
    ):
        newest = max(
            (item for item in series if item.meaning.curve == curve), key=lambda item: item.known[-1].astype(np.int64)
        )
        if np.isnat(newest.known[-1]):
            continue
        age = (as_of - newest.known[-1].item()).days
        if age > _GRACE_DAYS:
            # Within a month, the last month end is all that monthly data can know.
            awaited = age < np.nan_to_num(newest.take(np.arange(len(newest))[-30:]).step) - 3
            message = f"the data ends on {newest.known[-1]}, {age} days before the valuation date, {as_of}."
            remedy = "" if awaited else " Update the files, or choose an earlier --as-of."
            yield Finding(
                "warning" if awaited else "error", "old quotes", newest.sources[-1].sheet.file, message + remedy
            )


def _slip(item: RateSeries, position: int, too_large: bool, count: str) -> Finding:
    written = item.written(position)
    when = "" if np.isnat(item.dates[position]) else f" on {item.dates[position]}"
    message = (
        f"{written:g}{when} is about {'100 times' if too_large else 'a hundredth of'} its neighbours{count}. "
        f"If its unit slipped, write {written / 100 if too_large else written * 100:.6g}."
    )
    return Finding("error", "unit slip", item.at(position), message)


def _unit_slips(item: RateSeries, others: Sequence[RateSeries]) -> Iterator[Finding]:
    before, after = item.values[:-1], item.values[1:]

    def hundredfold(small: np.ndarray, large: np.ndarray) -> np.ndarray:
        gap = np.abs(large - small)
        loose = (
            (gap > 0.04)
            & (np.abs(large) > 30 * np.abs(small))
            & (np.abs(large / 100 - small) < np.maximum(np.abs(small) / 2, 0.005))
        )
        return np.asarray(loose | ((gap > 0.005) & (np.abs(large - 100 * small) < 0.08 * np.abs(large))))

    turns = hundredfold(before, after).astype(int) - hundredfold(after, before)
    if turns.any():
        level = np.append(0, turns.cumsum())
        odd = level != np.median(level).round() if len(level) > 2 else np.abs(item.values) == np.abs(item.values).max()
        first = int(odd.argmax())
        more = f", as are {odd.sum() - 1} more up to {item.dates[odd][-1]}" if odd.sum() > 1 else ""
        yield _slip(item, first, level[first] > level[~odd].mean(), more)
        return
    # A whole series, or a point of one curve, in another unit than the tenors beside it.
    peers = [
        other
        for other in others
        if other.is_rate
        and other.meaning.curve == item.meaning.curve != ""
        and other is not item
        and other.meaning.quote != "basis"
    ]
    if len(peers) < 2 or item.meaning.quote == "basis":
        return
    tenor = item.meaning.tenor or 1.0
    nearest = sorted(peers, key=lambda other: abs(np.log((other.meaning.tenor or 1.0) / tenor)))[:2]
    votes = []
    for other in nearest:
        _, mine, theirs = np.intersect1d(item.known.astype(np.int64), other.known.astype(np.int64), True, True)
        if len(mine):
            own, beside = np.median(item.values[mine]), np.median(other.values[theirs])
            ratio = own / beside if beside else 0.0
            votes.append(
                1 if ratio > 50 and abs(own) > 0.15 else -1 if 1 / 150 < ratio < 1 / 70 and abs(beside) > 0.01 else 0
            )
    if votes in ([1, 1], [-1, -1]):
        yield _slip(item, 0, votes[0] > 0, ", as is the whole series" if len(item) > 1 else "")


def _implausible(item: RateSeries) -> Iterator[Finding]:
    wild = (item.values > _HIGHEST_RATE) | (item.values < _LOWEST_RATE)
    if wild.any():
        first = int(wild.argmax())
        message = f"{item.written(first):g} reads as a rate of {item.values[first]:.0%}. Check the value and --unit."
        yield Finding("error", "implausible", item.at(first), message)


def _jumps(item: RateSeries) -> Iterator[Finding]:
    if len(item) < 2:
        return
    changes, days = np.diff(item.values), np.diff(item.known).astype(np.int64)
    large = (np.abs(changes) > np.where(days <= 5, _DAILY_JUMP, 2 * _DAILY_JUMP)) & (days <= 5 * item.step + 5)
    if large.any():
        worst = int(np.argmax(np.abs(changes) * large))
        # A move that is undone at once, or that is the latest, may well be a typing error.
        undone = large[:-1] & large[1:] & (np.abs(changes[:-1] + changes[1:]) < 0.1 * np.abs(changes[:-1]))
        suspect = (
            large[-1]
            or (undone & (np.abs(changes[:-1]) > 10 * np.quantile(np.abs(changes), 0.95, method="lower"))).any()
        )
        count = f"{large.sum()} jumps, the largest" if large.sum() > 1 else "a jump of"
        message = (
            f"{count} {changes[worst] * 1e4:+.0f} bp on {item.dates[worst + 1]} ({item.at(worst + 1)}). Used as "
            "published."
        )
        yield Finding("warning" if suspect else "note", "jump", item.code, message)


def _gaps(item: RateSeries, last: np.datetime64) -> Iterator[Finding]:
    days, longest = np.diff(item.known).astype(np.int64), max(1.6 * item.step, _GRACE_DAYS)
    if (days > longest).any():
        worst, count = int(days.argmax()), int((days > longest).sum())
        more = f", the longest of {count} gaps" if count > 1 else ""
        yield Finding(
            "note", "gap", item.code, f"no value between {item.known[worst]} and {item.known[worst + 1]}{more}."
        )
    if (last - item.known[-1]).astype(np.int64) > longest:
        yield Finding("warning", "ended", item.code, f"it ends on {item.known[-1]}, while the others go on to {last}.")
