"""One curve's zero rates on every date, each bootstrapped from the quotes that the date has."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from curvecast._numeric import Floats, Ints
from curvecast.curves._projections import dual_setup
from curvecast.curves.bootstraps._dual import dual_zeros
from curvecast.curves.bootstraps._log_linear import NONE_FAILED, LogLinearCurve, bootstrap_zeros, unfittable
from curvecast.curves.quotes._by_date import QuoteHistory, quote_history
from curvecast.curves.quotes._quotes import Quotes
from curvecast.curves.quotes._schedules import PlainSchedules
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import CurveSettings
from curvecast.sources import Market

_MOST_NAMED = 5  # bad days named one by one; the rest are counted


class CurveTable(NamedTuple):
    """One curve's rates, with dates down and tenors across. A date that cannot be fitted is left out."""

    rates: pd.DataFrame  # decimals; empty outside the tenors that a date quotes
    is_quoted: pd.DataFrame  # otherwise a rate is interpolated, or empty
    findings: tuple[Finding, ...]


def curve_table(
    market: Market, name: str, settings: CurveSettings, built: Mapping[str, CurveTable], discount: str
) -> CurveTable:
    """The curve with this name. A projection curve needs those `built` before it, among them `discount`."""
    history = quote_history(market, name)
    if settings.as_quoted:
        rates = history.quotes.rates
        failed = np.full(len(history.dates), NONE_FAILED)
    elif name in settings.projections:
        rates, failed = _projected_zeros(history, name, settings, built, discount)
    else:
        rates, failed = bootstrap_zeros(history.quotes)
    findings = (*history.findings, *_unfittable_findings(history, failed, name))

    is_fitted = failed == NONE_FAILED
    dates = pd.DatetimeIndex(history.dates[is_fitted])
    # Instruments of one tenor stand side by side, and become one column.
    tenors, first_instruments = np.unique(history.quotes.tenors, return_index=True)
    by_tenor = np.fmax.reduceat(rates[is_fitted], first_instruments, axis=1)
    is_quoted = np.logical_or.reduceat(~np.isnan(history.quotes.rates[is_fitted]), first_instruments, axis=1)
    return CurveTable(pd.DataFrame(by_tenor, dates, tenors), pd.DataFrame(is_quoted, dates, tenors), findings)


def _projected_zeros(
    history: QuoteHistory, name: str, settings: CurveSettings, built: Mapping[str, CurveTable], discount: str
) -> tuple[Floats, Ints]:
    """As `bootstrap_zeros`, for a projection curve. Dates with the same quotes present are solved together."""
    rates = history.quotes.rates
    tenors = history.quotes.tenors
    other_rates = {curve: table.rates.reindex(pd.DatetimeIndex(history.dates)) for curve, table in built.items()}
    is_present = ~np.isnan(np.hstack([rates, *other_rates.values()]))
    patterns, pattern_of_date = np.unique(is_present, axis=0, return_inverse=True)
    zeros = np.full(rates.shape, np.nan)
    failed = np.full(len(rates), NONE_FAILED)
    for number in range(len(patterns)):
        rows = np.flatnonzero(pattern_of_date.ravel() == number)
        known = {curve: frame.iloc[rows].dropna(axis=1) for curve, frame in other_rates.items()}
        if any(frame.empty for frame in known.values()):
            continue  # not a date that all the curves have
        curves = {curve: LogLinearCurve(frame.columns.to_numpy(), frame.to_numpy()) for curve, frame in known.items()}
        is_quoted = ~np.isnan(rates[rows[0]])
        quotes = Quotes(history.quotes.instruments, rates[rows]).where(is_quoted)
        nodes, solved = dual_zeros(quotes, dual_setup(name, settings, curves, discount, PlainSchedules()))
        inside = np.flatnonzero((tenors >= nodes[0]) & (tenors <= nodes[-1]))
        zeros[np.ix_(rows, inside)] = LogLinearCurve(nodes, solved).zero(tenors[inside])
        is_unsolved = np.isnan(solved)
        first_unsolved = np.flatnonzero(is_quoted)[is_unsolved.argmax(axis=1)]
        failed[rows] = np.where(is_unsolved[:, -1], first_unsolved, NONE_FAILED)
    return zeros, failed


def _unfittable_findings(history: QuoteHistory, failed: Ints, curve: str) -> list[Finding]:
    """Warnings for the dates that are left out. If that is all of them, it is an error."""
    bad_rows = np.flatnonzero(failed != NONE_FAILED)
    if len(bad_rows) == len(history.dates):
        cause = unfittable(history.quotes, -1, failed[-1])
        raise InputError(f"{curve}: no date can be fitted. On {history.dates[-1]}, {cause}. Check the unit.")
    messages = [
        f"{history.dates[row]} is left out: {unfittable(history.quotes, row, failed[row])}."
        for row in bad_rows[:_MOST_NAMED]
    ]
    if len(bad_rows) > _MOST_NAMED:
        messages.append(f"{len(bad_rows)} dates in all are left out.")
    return [Finding("warning", "unfittable", curve, message) for message in messages]
