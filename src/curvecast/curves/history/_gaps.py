"""What a reader must know of a history's gaps: missing dates, and rates that were filled in."""

import numpy as np

from curvecast._numeric import Flags
from curvecast.findings import Finding
from curvecast.history import History

_MOST_NAMED = 5  # holes named one by one; the rest are counted


def hole_findings(history: History) -> list[Finding]:
    """A warning if dates are missing for longer than the history's own step."""
    if history.unit is None:
        return []
    regular = history.sampled(history.unit)
    resumed = np.flatnonzero(regular.after_hole)
    if not len(resumed):
        return []
    spans = [f"between {regular.dates[row - 1]} and {regular.dates[row]}" for row in resumed[-_MOST_NAMED:]]
    if len(resumed) > _MOST_NAMED:
        spans.append(f"and in {len(resumed) - _MOST_NAMED} earlier holes")
    message = (
        f"there is no data {', '.join(spans)}. Where that leaves out steps of a horizon, no forecast is scored across "
        "the hole, and the jump across it is not learnt: models see the earlier history moved in parallel to join the "
        "later. Its changes are kept, but a model that reverts to a mean takes that mean from the moved levels. "
        "Supply the missing dates if you can."
    )
    return [Finding("warning", "hole", "history", message)]


def filled_findings(history: History) -> list[Finding]:
    """A note for each tenor that has rates on dates without a quote."""
    is_interpolated = history.observed & ~history.quoted
    is_extended = ~history.observed & ~np.isnan(history.values)
    return [
        *_notes(history, is_interpolated, "interpolated", "interpolated on that date's curve"),
        *_notes(history, is_extended, "extended", "given the nearest tenor's changes"),
    ]


def _notes(history: History, is_filled: Flags, check: str, how: str) -> list[Finding]:
    findings = []
    for column in np.flatnonzero(is_filled.any(axis=0)):
        dates = history.dates[is_filled[:, column]]
        when = f"{len(dates)} dates from {dates[0]} to {dates[-1]}" if len(dates) > 1 else dates[0]
        message = f"not quoted on {when}, and {how}. Backtests score quoted outcomes only."
        findings.append(Finding("note", check, history.names[column], message))
    return findings
