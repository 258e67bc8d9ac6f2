"""A series whose meaning is known, and how files that overlap become one."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from curvecast._numeric import Dates, Flags, Floats, Ints
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources._catalogue import Meaning
from curvecast.sources.layout import Column, Reading

_AGREEMENT = 0.51e-4  # two files agree if rounding to a basis point explains the difference


@dataclass(frozen=True, eq=False)
class RateSeries:
    """The arrays have an entry per observation."""

    code: str
    meaning: Meaning
    averaged: bool  # monthly or quarterly averages, dated at their period's start
    dates: Dates
    known: Dates
    values: Floats  # decimals, for rates
    sources: tuple[Column, ...]
    origins: Ints  # (observations, 2): which source, and which of its entries

    def __len__(self) -> int:
        return len(self.values)

    def take(self, keep: Flags | Ints) -> "RateSeries":
        return replace(
            self, dates=self.dates[keep], known=self.known[keep], values=self.values[keep], origins=self.origins[keep]
        )

    def at(self, position: int) -> str:
        source, entry = self.origins[position]
        return str(self.sources[source].at(entry))

    def written(self, position: int) -> float:
        source, entry = self.origins[position]
        return float(self.sources[source].values[entry])

    @property
    def is_rate(self) -> bool:
        return self.meaning.tenor is not None

    @property
    def step(self) -> float:
        """The usual number of days between observations."""
        return float(np.median(np.diff(self.known).astype(np.int64))) if len(self) > 1 else np.nan


def known_dates(column: Column, meaning: Meaning) -> Dates:
    """FRED dates an average at its period's start, though it is known only at the end."""
    months = column.dates.astype("datetime64[M]")
    if meaning.provider != "fred" or (months.astype("datetime64[D]") != column.dates).any():
        return column.dates
    steps = np.diff(np.unique(months)).astype(np.int64)
    if not len(steps) and column.code.upper().startswith(("D", "RI")):
        return column.dates
    span = next((span for span in (12, 3) if len(steps) and not (steps % span).any()), 1)
    return np.asarray(
        ((months.astype(np.int64) // span + 1) * span).astype("datetime64[M]").astype("datetime64[D]") - 1
    )


def merge(parts: Sequence[RateSeries], reading: Reading) -> list[RateSeries]:
    """One series per code, in date order and with each date once."""
    groups: dict[tuple[str, str, bool], list[RateSeries]] = defaultdict(list)
    for part in parts:
        groups[part.code, part.meaning.curve, part.averaged].append(part)
    merged = [_without_repeats(_joined(group), reading) for group in groups.values()]
    rivals: dict[tuple[object, ...], list[RateSeries]] = defaultdict(list)
    for series in merged:
        if (meaning := series.meaning).curve:
            rivals[
                meaning.curve, meaning.tenor, meaning.parameter, meaning.quote, meaning.compounding, series.averaged
            ].append(series)
    for group in rivals.values():
        if group[1:]:  # one instrument under several codes
            kept = _without_repeats(_joined(group), reading)
            for number, series in enumerate(group):
                mine = np.isin(
                    kept.origins[:, 0],
                    np.arange(len(series.sources)) + sum(len(other.sources) for other in group[:number]),
                )
                same = np.isin(series.known, kept.known[mine]) | (np.isnat(series.known) & mine.any())
                merged[merged.index(series)] = series.take(same)
    return [series for series in merged if len(series)]


def _joined(parts: Sequence[RateSeries]) -> RateSeries:
    first = parts[0]
    for part in parts[1:]:
        if (part.meaning.quote, part.meaning.tenor, part.meaning.compounding) != (
            first.meaning.quote,
            first.meaning.tenor,
            first.meaning.compounding,
        ):
            raise InputError(
                f"{part.at(0)}: it is read as {part.meaning.compounding} {part.meaning.quote}, unlike the series of "
                f"that name in {first.sources[0].sheet.place}. Rename one, or say what it is under market.series."
            )
    offsets = np.cumsum([0, *(len(part.sources) for part in parts)])
    return replace(
        first,
        dates=np.concatenate([part.dates for part in parts]),
        known=np.concatenate([part.known for part in parts]),
        values=np.concatenate([part.values for part in parts]),
        sources=tuple(source for part in parts for source in part.sources),
        origins=np.concatenate(
            [part.origins + np.array([offset, 0]) for part, offset in zip(parts, offsets, strict=False)]
        ),
    )


def _without_repeats(series: RateSeries, reading: Reading) -> RateSeries:
    series = series.take(np.argsort(series.known, kind="stable"))
    repeats = np.flatnonzero(np.diff(series.known.astype(np.int64)) == 0)
    if not len(repeats):
        return series
    before, after = series.values[repeats], series.values[repeats + 1]
    one_source = series.origins[repeats, 0] == series.origins[repeats + 1, 0]
    allowed = np.where(one_source, 1e-12, _AGREEMENT if series.is_rate else 1e-4 * np.abs(before))
    differ, rule = repeats[np.abs(after - before) > allowed], reading.settings.overlap
    if len(differ):
        i = int(differ[0])
        check = "duplicate date" if series.origins[i, 0] == series.origins[i + 1, 0] else "overlap"
        when = "" if np.isnat(series.dates[i]) else f" for {series.dates[i]}"
        remedy = "Remove one, or set market.overlap to first or last" if rule == "stop" else f"The {rule} is used"
        message = (
            f"{series.written(i + 1):g}{when} disagrees with {series.written(i):g} in {series.at(i)}"
            f"{f'; {len(differ)} dates in all disagree' if differ[1:].size else ''}. {remedy}."
        )
        reading.findings.append(Finding("error" if rule == "stop" else "warning", check, series.at(i + 1), message))
    else:
        message = f"{len(repeats)} dates are given twice, and agree; each counts once."
        reading.findings.append(Finding("note", "repeated dates", series.code, message))
    return series.take(np.delete(np.arange(len(series)), repeats if rule == "last" else repeats + 1))
