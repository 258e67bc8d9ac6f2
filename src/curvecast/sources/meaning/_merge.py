"""How the series of several files become one set, with each instrument and date once."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from curvecast._numeric import Ints
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources.catalogue import VENDORS, Meaning
from curvecast.sources.layout import Reading, first_few
from curvecast.sources.meaning._equal_tenors import is_listed, with_repeats_apart, without_fellows
from curvecast.sources.meaning._series import RateSeries
from curvecast.sources.meaning._tenors import PLAIN_CURVE

OVERNIGHT = re.compile(r"ois|eonia|estr|sofr|sonia|saron", re.IGNORECASE)  # in the name of a curve
_AGREEMENT = 0.51e-4  # two files' rates agree if rounding to a basis point explains the difference
_RELATIVE_AGREEMENT = 1e-4  # of prices and other values
_AGREEMENT_IN_ONE_COLUMN = 1e-12


def merge(parts: Sequence[RateSeries], reading: Reading, least_squares: bool) -> list[RateSeries]:
    """One series for each code, in date order. An instrument that has several codes keeps each date under one.

    For a `least_squares` fit, the rows of one list may give a tenor several rates, unless market.overlap chooses.
    """
    keeps_equal_tenors = least_squares and reading.settings.overlap == "stop"
    if keeps_equal_tenors:
        parts = with_repeats_apart(parts)
    by_code: dict[tuple[str, str, bool], list[RateSeries]] = defaultdict(list)
    for part in parts:
        by_code[part.code, part.meaning.curve, part.averaged].append(part)
    merged = [_without_repeats(_joined(group), reading) for group in by_code.values()]

    by_instrument: dict[tuple[object, ...], list[RateSeries]] = defaultdict(list)
    for series in merged:
        meaning = series.meaning
        if meaning.curve:
            instrument = (meaning.curve, meaning.tenor, meaning.parameter, meaning.quote, meaning.compounding)
            by_instrument[instrument, series.averaged].append(series)
    trimmed: dict[RateSeries, RateSeries] = {}
    for alike in by_instrument.values():
        rivals = without_fellows(alike) if keeps_equal_tenors else alike
        if len(rivals) > 1:
            trimmed.update(zip(rivals, _share_out_dates(rivals, reading), strict=True))
    merged = [trimmed.get(series, series) for series in merged]
    return [series for series in merged if len(series)]


def _share_out_dates(rivals: Sequence[RateSeries], reading: Reading) -> list[RateSeries]:
    """The series of one instrument under several codes, each with only the dates on which its value is the one used."""
    used = _without_repeats(_joined(rivals), reading)
    rival_of_source = np.repeat(np.arange(len(rivals)), [len(series.sources) for series in rivals])
    rival_of_value = rival_of_source[used.source_index]
    shares = []
    for number, series in enumerate(rivals):
        is_own = rival_of_value == number
        is_used = np.isin(series.known, used.known[is_own])
        is_used_undated = np.isnat(series.known) & is_own.any()
        shares.append(series.take(is_used | is_used_undated))
    return shares


def first_sources(series: Sequence[RateSeries]) -> Ints:
    """Where each series' sources begin, once those of all are put in one list."""
    counts = [len(item.sources) for item in series]
    return np.cumsum([0, *counts[:-1]])


def _joined(parts: Sequence[RateSeries]) -> RateSeries:
    """The parts end to end, under the first one's code. They must be quoted alike."""
    first = parts[0]
    for part in parts[1:]:
        if part.meaning.pair != first.meaning.pair:
            raise InputError(
                f"{part.at(0)}: it and the series of that name in {first.sources[0].sheet.place} are not the same "
                "exchange rate. Rename one."
            )
        if _quoting(part.meaning) != _quoting(first.meaning):
            raise InputError(
                f"{part.at(0)}: it is read as {part.meaning.compounding} {part.meaning.quote}, unlike the series of "
                f"that name in {first.sources[0].sheet.place}. Rename one, or say what it is under market.series."
            )
    source_indices = [part.source_index + offset for part, offset in zip(parts, first_sources(parts), strict=True)]
    return replace(
        first,
        dates=np.concatenate([part.dates for part in parts]),
        known=np.concatenate([part.known for part in parts]),
        values=np.concatenate([part.values for part in parts]),
        sources=tuple(source for part in parts for source in part.sources),
        source_index=np.concatenate(source_indices),
        entry_index=np.concatenate([part.entry_index for part in parts]),
    )


def _quoting(meaning: Meaning) -> tuple[str, float | None, str]:
    return meaning.quote, meaning.tenor, meaning.compounding


def _without_repeats(series: RateSeries, reading: Reading) -> RateSeries:
    """The series in date order. Of two values for a date the first stays, unless market.overlap says `last`."""
    series = series.take(np.argsort(series.known, kind="stable"))
    earlier = np.flatnonzero(np.diff(series.known.astype(np.int64)) == 0)  # as numbers, two NaT are equal too
    if not len(earlier):
        return series
    later = earlier + 1
    is_rate_or_spread = series.is_rate or series.meaning.quote == "spread"
    between_files = _AGREEMENT if is_rate_or_spread else _RELATIVE_AGREEMENT * np.abs(series.values[earlier])
    is_one_column = series.source_index[earlier] == series.source_index[later]
    tolerance = np.where(is_one_column, _AGREEMENT_IN_ONE_COLUMN, between_files)
    disagree = np.abs(series.values[later] - series.values[earlier]) > tolerance

    rule = reading.settings.overlap
    if disagree.any():
        reading.findings.append(_disagreement(series, earlier[disagree], rule))
    else:
        message = f"{len(earlier)} dates are given twice, and agree; each counts once."
        reading.findings.append(Finding("note", "repeated dates", series.code, message))
    dropped = earlier if rule == "last" else later
    return series.take(np.delete(np.arange(len(series)), dropped))


def _disagreement(series: RateSeries, positions: Ints, rule: str) -> Finding:
    """The finding for values at `positions` that differ from the next ones, of the same date. It names the first."""
    earlier = int(positions[0])
    later = earlier + 1
    check = "duplicate date" if series.source_index[earlier] == series.source_index[later] else "overlap"
    message = (
        f"{series.written(later):g}{series.on_date(earlier, 'for')} disagrees with {series.written(earlier):g} "
        f"in {series.at(earlier)}"
    )
    if len(positions) > 1:
        message += f"; {len(positions)} dates in all disagree"
    if rule == "stop":
        remedy = "Remove one, or set market.overlap to first or last"
        if is_listed(series) and series.source_of(earlier).sheet is series.source_of(later).sheet:
            remedy += "; or, for two bonds of one maturity, set curve.method to nelson-siegel or svensson"
        return Finding("error", check, series.at(later), f"{message}. {remedy}.")
    return Finding("warning", check, series.at(later), f"{message}. The {rule} is used.")


def assign_curves(series: Sequence[RateSeries], reading: Reading) -> list[RateSeries]:
    """The series as the curves use them.

    Averages give way to closing rates, and Datastream's deposits join its bonds where it has no swaps.
    """
    curves_with_closing_rates = {item.meaning.curve for item in series if not item.averaged} - {""}
    codes_with_closing_values = {item.code for item in series if not item.averaged}
    swap_curves = {item.meaning.curve for item in series if item.meaning.quote == "swap"}
    par_curves = {item.meaning.curve for item in series if item.meaning.quote == "par"}
    assigned = []
    for item in series:
        curve = item.meaning.curve
        if item.averaged and curve in curves_with_closing_rates:
            message = "it holds averages, and is left out of a curve that has closing rates."
            reading.findings.append(Finding("warning", "averages", item.code, message))
            continue
        if item.averaged and not curve and item.code in codes_with_closing_values:
            message = "its averages are left out, since another file has its closing values."
            reading.findings.append(Finding("warning", "averages", item.code, message))
            continue
        bond_curve = curve.replace("-swap", "-government")
        lacks_swaps = item.meaning.provider == "datastream" and "-swap" in curve and curve not in swap_curves
        if lacks_swaps and bond_curve in par_curves:
            message = (
                "deposits form the short end of the government curve. To part them, set their curve under "
                "market.series."
            )
            reading.assume(bond_curve, message)
            item = _on_curve(item, bond_curve)
        assigned.append(item)
    return _without_lone_fras(_with_short_end(assigned, reading), reading)


def _with_short_end(series: Sequence[RateSeries], reading: Reading) -> list[RateSeries]:
    """A vendor's deposits that have no swaps of their own join the curve that the files leave unnamed."""
    longer_curves = {item.meaning.curve for item in series if item.meaning.quote != "deposit"}
    lone = [
        item
        for item in series
        if item.meaning.provider in VENDORS
        and item.meaning.curve not in longer_curves
        and item.code not in reading.settings.series
    ]
    if PLAIN_CURVE not in longer_curves or len({item.meaning.curve for item in lone}) != 1:
        return list(series)
    message = "deposits form its short end. To part them, set their curve under market.series."
    reading.assume(PLAIN_CURVE, message)
    return [_on_curve(item, PLAIN_CURVE) if item in lone else item for item in series]


def _on_curve(item: RateSeries, curve: str) -> RateSeries:
    return replace(item, meaning=replace(item.meaning, curve=curve))


def _without_lone_fras(series: Sequence[RateSeries], reading: Reading) -> list[RateSeries]:
    """A vendor's FRAs leave their curve unless its currency has an overnight curve to project it against."""
    discounted = {item.meaning.currency for item in series if OVERNIGHT.search(item.meaning.curve)}
    lone = [
        item
        for item in series
        if item.meaning.quote == "fra"
        and item.meaning.provider in VENDORS
        and item.meaning.currency not in discounted
        and item.code not in reading.settings.series
    ]
    if lone:
        message = (
            f"{first_few([item.code for item in lone])}: FRAs are used on a projection curve only, and the files hold "
            "no overnight curve to discount on. They are left out; to use them, give their curve under market.series."
        )
        reading.findings.append(Finding("warning", "not used", lone[0].sources[0].sheet.place, message))
    return [_on_curve(item, "") if item in lone else item for item in series]
