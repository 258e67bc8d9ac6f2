"""A market's quotes as the history that models are fitted to."""

import numpy as np
import pandas as pd

from curvecast.curves._bootstrap import bootstrap_zeros, unfittable
from curvecast.curves._market import QuoteHistory, curve_names, quote_history
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.history import History, Series
from curvecast.schemas import CurveSettings, format_tenor
from curvecast.sources import Market

_MOST_NAMED = 5  # bad days named one by one; the rest are counted


def build_history(market: Market, settings: CurveSettings | None = None) -> tuple[History, tuple[Finding, ...]]:
    """Bootstrap each date of each curve from the quotes it has, and set prices beside the curves.

    Rates are continuous zero rates at the quoted tenors. Only dates that every curve and every
    price has are kept.
    """
    settings = settings or CurveSettings()
    if market.quotes["known"].isna().any():
        name = market.quotes.loc[market.quotes["known"].isna(), "file"].iloc[0]
        raise InputError(f"{name}: it holds one undated curve, and models need a history. Give dates down.")
    names = curve_names(market, settings.name)
    findings: list[Finding] = []
    frames, quoted, series = [], [], []
    for name in names:
        zeros, published = _zero_history(quote_history(market, name), name, findings)
        prefix = f"{name} " if names[1:] else ""
        series += [Series(prefix + format_tenor(tenor), "rate", name, tenor) for tenor in zeros.columns]
        frames.append(zeros)
        quoted.append(published)
    prices = market.quotes[market.quotes["quote"] == "price"]
    if len(prices):
        frames.append(prices.pivot(index="known", columns="series", values="value").dropna())
        quoted.append(frames[-1].notna())
        series += [Series(str(name), "price") for name in frames[-1].columns]
    if not frames:
        raise InputError(f"{market.files[0].name}: it holds no curve and no prices. Give rates with known tenors.")
    joined = pd.concat(frames, axis=1, join="inner").sort_index()
    if joined.empty:
        raise InputError("The curves and prices in these files share no date. Give files that overlap.")
    if left_out := max(prices["known"].nunique(), *map(len, frames)) - len(joined):
        message = f"{left_out} dates that not every curve and price has are left out; {len(joined)} remain."
        findings.append(Finding("warning", "common dates", "history", message))
    flags = pd.concat(quoted, axis=1, join="inner").sort_index().to_numpy(dtype=bool)
    history = History.from_frame(joined, series, flags)
    return history, (*findings, *_filled_findings(history))


def _zero_history(quotes: QuoteHistory, name: str, findings: list[Finding]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Zero rates by date and tenor, and which of them were quoted."""
    findings += quotes.findings
    zeros, failed = bootstrap_zeros(quotes.quotes)
    bad = np.flatnonzero(failed >= 0)
    if len(bad) == len(zeros):
        cause = unfittable(quotes.quotes, -1, failed[-1])
        raise InputError(f"{name}: no date can be fitted. On {quotes.dates[-1]}, {cause}. Check the unit.")
    for row in bad[:_MOST_NAMED]:
        message = f"{quotes.dates[row]} is left out: {unfittable(quotes.quotes, row, failed[row])}."
        findings.append(Finding("warning", "unfittable", name, message))
    if len(bad) > _MOST_NAMED:
        findings.append(Finding("warning", "unfittable", name, f"{len(bad)} dates in all are left out."))
    tenors, starts = np.unique(quotes.quotes.tenors, return_index=True)
    index, good = pd.DatetimeIndex(quotes.dates[failed < 0]), failed < 0
    given = ~np.isnan(quotes.quotes.rates[good])
    return (
        pd.DataFrame(np.fmax.reduceat(zeros[good], starts, axis=1), index, tenors),
        pd.DataFrame(np.logical_or.reduceat(given, starts, axis=1), index, tenors),
    )


def _filled_findings(history: History) -> list[Finding]:
    kinds = {
        "interpolated": (history.observed & ~history.quoted, "interpolated on that date's curve"),
        "extended": (~history.observed & ~np.isnan(history.values), "given the nearest tenor's changes"),
    }
    findings = []
    for check, (filled, how) in kinds.items():
        for column in np.flatnonzero(filled.any(axis=0)):
            dates = history.dates[filled[:, column]]
            when = f"{len(dates)} dates from {dates[0]} to {dates[-1]}" if dates[1:].size else dates[0]
            message = f"not quoted on {when}, and {how}. Backtests score quoted outcomes only."
            findings.append(Finding("note", check, history.names[column], message))
    return findings
