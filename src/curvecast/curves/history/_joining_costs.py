"""What a reader must know of a history that joins several series: what the join left out, and what it understates."""

from collections.abc import Sequence

import numpy as np

from curvecast._numeric import Dates
from curvecast.curves.history._joining import Part, coarsest_unit
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.schemas import STEPS_A_YEAR, UNIT_NAMES

_MOST_NAMED = 5  # series; the rest are counted
_DAYS_A_YEAR = 365.25
_TOLERATED_LAG = 7  # days; holidays explain as many
_FEW_DATES = 0.001  # of a history; a stray holiday every four years of daily data
_SMOOTH = 0.4  # an autocorrelation of changes well above the 0.25 that averaging makes
_FEWEST_CHANGES = 40  # with fewer, chance alone can pass that autocorrelation


def joining_findings(parts: Sequence[Part], history: History) -> list[Finding]:
    """Which of the parts made their history coarser or shorter, and which understate risk or dependence."""
    dates = history.dates
    return [
        *(_coarser(parts, dates) or _common_dates(parts, dates)),
        *_late_start(parts),
        *_early_end(parts, dates),
        *_out_of_step(parts, dates),
        *_averages(parts),
        *_smoothed_prices(history),
    ]


def _coarser(parts: Sequence[Part], dates: Dates) -> list[Finding]:
    unit = coarsest_unit(parts)
    coarse = [part for part in parts if part.unit == unit]
    if len(coarse) == len(parts):
        return []
    if unit is None:
        message = (
            f"it has less than one value a quarter, which leaves {len(dates)} common dates and no step to forecast "
            "in. Give more frequent values, or leave it out."
        )
        return [Finding("warning", "frequency", _names(coarse), message)]
    period = UNIT_NAMES[unit]
    message = (
        f"it has one value a {period}, so the whole history has: {len(dates)} dates, with the last value of each "
        f"series that was known then. No horizon can be counted in shorter steps than {period}s, and the models see "
        f"no move within a {period}. Give more frequent values to keep those."
    )
    return [Finding("warning", "frequency", _names(coarse), message)]


def _common_dates(parts: Sequence[Part], dates: Dates) -> list[Finding]:
    findings = []
    if (left_out := max(len(part.dates) for part in parts) - len(dates)) > 0:
        count, verb = ("1 date", "is") if left_out == 1 else (f"{left_out} dates", "are")
        message = f"{count} that not every curve and price has {verb} left out; {len(dates)} remain."
        is_few = left_out <= _FEW_DATES * len(dates)
        findings.append(Finding("note" if is_few else "warning", "common dates", "history", message))
    for part in parts:
        if carried := np.count_nonzero(part.ages_on(dates)):
            message = f"on {carried} dates that close a period in another series it has no value, and its last counts."
            findings.append(Finding("note", "common dates", part.name, message))
    return findings


def _late_start(parts: Sequence[Part]) -> list[Finding]:
    """It is a warning where the first part, the curve that discounts if there is one, loses history."""
    latest = max(parts, key=lambda part: part.dates[0])
    years_lost = {part: _days_between(part.dates[0], latest.dates[0]) / _DAYS_A_YEAR for part in parts}
    cut = [part for part in parts if years_lost[part] >= 1]
    if not cut:
        return []
    message = (
        f"it starts on {latest.dates[0]}, and so does the history. That leaves out up to "
        f"{max(years_lost.values()):.1f} earlier years of {_names(cut)}, whose crises the models do not see. "
        "Give a longer series to keep them."
    )
    return [Finding("warning" if parts[0] in cut else "note", "shorter history", latest.name, message)]


def _early_end(parts: Sequence[Part], dates: Dates) -> list[Finding]:
    newest = max(part.dates[-1] for part in parts)
    earliest = min(parts, key=lambda part: part.dates[-1])
    behind = _days_between(dates[-1], newest)
    if behind <= _TOLERATED_LAG:
        return []
    message = (
        f"it ends on {earliest.dates[-1]}, so the history ends on {dates[-1]}, {behind} days before the latest "
        f"quotes, of {newest}. The scenarios' moves have the levels and volatilities of that earlier date. "
        "Update the series, or leave it out."
    )
    return [Finding("warning", "history ends early", earliest.name, message)]


def _out_of_step(parts: Sequence[Part], dates: Dates) -> list[Finding]:
    findings = []
    for part in parts:
        ages = part.ages_on(dates)
        if (usual := np.median(ages)) > _TOLERATED_LAG:
            message = (
                f"its values are dated about {usual:.0f} days before those that they are joined with. If they are of "
                "that day, or averages, its dependence on the other series is understated. Give closing values."
            )
            findings.append(Finding("warning", "out of step", part.name, message))
        elif ages[-1] > _TOLERATED_LAG:
            message = f"its last value is {ages[-1]} days old on the history's last date, {dates[-1]}. Update it."
            findings.append(Finding("warning", "history ends early", part.name, message))
    return findings


def _averages(parts: Sequence[Part]) -> list[Finding]:
    """The figures are those of a random walk's averages (Working, 1960). The reader speaks of a curve that is alone."""
    if len(parts) == 1 and parts[0].factors[0].is_rate:
        return []
    message = (
        "it holds averages. From one to the next they move about 18% less than closing values, and show only about "
        "60% of their correlation with another series' closing values. Models that add up single steps so understate "
        "its risk and its dependence. Give closing values if you can."
    )
    return [Finding("warning", "averages", part.name, message) for part in parts if part.is_average]


def _smoothed_prices(history: History) -> list[Finding]:
    """Prices whose changes follow each other, as those of an index of appraisals do."""
    if history.unit is None or len(history) <= _FEWEST_CHANGES:
        return []
    changes = np.diff(history.spliced().states, axis=0)
    centred = changes - changes.mean(axis=0)
    squares = (centred**2).sum(axis=0)
    products = (centred[1:] * centred[:-1]).sum(axis=0)
    year = STEPS_A_YEAR[history.unit]
    lags = np.arange(1, year)
    findings = []
    for column in np.flatnonzero(history.is_price & (products > _SMOOTH * squares)):
        autocorrelation = products[column] / squares[column]
        # A year's deviation under a first-order autoregression of changes, over that under independent ones.
        widening = np.sqrt(1 + 2 * ((1 - lags / year) * autocorrelation**lags).sum())
        message = (
            f"its changes follow each other (autocorrelation {autocorrelation:.2f}), as those of an index of "
            f"appraisals do. A year then moves about {widening:.1f} times as far as independent steps would, and a "
            "sale may move further still. The models understate its risk and its dependence: set a stress beside them."
        )
        findings.append(Finding("warning", "smoothed", history.names[column], message))
    return findings


def _days_between(earlier: np.datetime64, later: np.datetime64) -> int:
    return int((later - earlier).astype(np.int64))


def _names(parts: Sequence[Part]) -> str:
    unnamed = len(parts) - _MOST_NAMED
    names = ", ".join(part.name for part in parts[:_MOST_NAMED])
    return f"{names} and {unnamed} more" if unnamed > 0 else names
