"""A market's quotes as the history that models are fitted to."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from curvecast._numeric import Floats, Ints
from curvecast.curves._curve_set import dual_setup
from curvecast.curves.bootstraps._dual import dual_zeros
from curvecast.curves.bootstraps._log_linear import LogLinearCurve, bootstrap_zeros, unfittable
from curvecast.curves.quotes._market import QuoteHistory, curve_names, quote_history
from curvecast.curves.quotes._quotes import Quotes
from curvecast.curves.quotes._schedules import PlainSchedules
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.history import History, RiskFactor
from curvecast.schemas import CurveSettings, format_tenor
from curvecast.sources import Market

_MOST_NAMED = 5  # bad days named one by one; the rest are counted


def build_history(
    market: Market, settings: CurveSettings | None = None, prices: Collection[str] | None = None
) -> tuple[History, tuple[Finding, ...]]:
    """Bootstrap each date of each curve from the quotes it has, and set prices beside the curves.

    Rates are continuous zero rates at the quoted tenors, unless `as_quoted`. Only dates that every curve and
    every price has are kept. `prices` names the ones that are wanted; by default all.
    """
    settings = settings or CurveSettings()
    if market.quotes["known"].isna().any():
        name = market.quotes.loc[market.quotes["known"].isna(), "file"].iloc[0]
        raise InputError(f"{name}: it holds one undated curve, and models need a history. Give dates down.")
    names = curve_names(market, settings)
    currency = "" if "/" in (market.currency or "") else market.currency or ""  # several are joined by a slash
    findings: list[Finding] = []
    frames, quoted, series = list[pd.DataFrame](), [], []
    for name in names:
        quotes = quote_history(market, name)
        if settings.as_quoted:
            rates, failed = quotes.quotes.rates, np.full(len(quotes.dates), -1)
        elif name in settings.projections:
            rates, failed = _projected(quotes, name, settings, dict(zip(names, frames, strict=False)), names[0])
        else:
            rates, failed = bootstrap_zeros(quotes.quotes)
        zeros, published = _by_tenor(quotes, rates, failed, name, findings)
        prefix = f"{name} " if names[1:] else ""
        series += [RiskFactor(prefix + format_tenor(tenor), "rate", name, tenor, currency) for tenor in zeros.columns]
        frames.append(zeros)
        quoted.append(published)
    shares = market.quotes[market.quotes["quote"] == "price"]
    shares = shares if prices is None else shares[shares["series"].isin(prices)]
    if len(shares):
        frames.append(shares.astype({"series": str}).pivot(index="known", columns="series", values="value").dropna())
        quoted.append(frames[-1].notna())
        series += [RiskFactor(str(name), "price") for name in frames[-1].columns]
    if not frames:
        raise InputError(f"{market.files[0].name}: it holds no curve and no prices. Give rates with known tenors.")
    joined = pd.concat(frames, axis=1, join="inner").sort_index()
    if joined.empty:
        raise InputError("The curves and prices in these files share no date. Give files that overlap.")
    if left_out := max(shares["known"].nunique(), *map(len, frames)) - len(joined):
        message = f"{left_out} dates that not every curve and price has are left out; {len(joined)} remain."
        findings.append(Finding("warning", "common dates", "history", message))
    flags = pd.concat(quoted, axis=1, join="inner").sort_index().to_numpy(dtype=bool)
    history = History.from_frame(joined, series, flags, discount=names[0] if names else None)
    return history, (*findings, *_hole_findings(history), *_filled_findings(history))


def _projected(
    quotes: QuoteHistory, name: str, settings: CurveSettings, earlier: dict[str, pd.DataFrame], discount: str
) -> tuple[Floats, Ints]:
    """As `bootstrap_zeros`, for a projection curve. Dates with the same quotes present are solved together."""
    rates = quotes.quotes.rates
    others = {curve: frame.reindex(pd.DatetimeIndex(quotes.dates)) for curve, frame in earlier.items()}
    patterns, group = np.unique(~np.isnan(np.hstack([rates, *others.values()])), axis=0, return_inverse=True)
    zeros, failed = np.full(rates.shape, np.nan), np.full(len(rates), -1)
    for number, pattern in enumerate(patterns):
        rows, given = np.flatnonzero(group.ravel() == number), pattern[: rates.shape[1]]
        known = {curve: frame.iloc[rows].dropna(axis=1) for curve, frame in others.items()}
        if any(frame.empty for frame in known.values()):
            continue  # not a date that all the curves have
        built = {curve: LogLinearCurve(frame.columns.to_numpy(), frame.to_numpy()) for curve, frame in known.items()}
        own = Quotes(quotes.quotes.instruments, rates[rows]).where(given)
        nodes, solved = dual_zeros(own, dual_setup(name, settings, built, discount, PlainSchedules()))
        inside = np.flatnonzero((quotes.quotes.tenors >= nodes[0]) & (quotes.quotes.tenors <= nodes[-1]))
        zeros[np.ix_(rows, inside)] = LogLinearCurve(nodes, solved).zero(quotes.quotes.tenors[inside])
        failed[rows] = np.where(np.isnan(solved[:, -1]), np.flatnonzero(given)[np.isnan(solved).argmax(axis=1)], -1)
    return zeros, failed


def _by_tenor(
    quotes: QuoteHistory, zeros: Floats, failed: Ints, name: str, findings: list[Finding]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Rates by date and tenor, and which of them were quoted."""
    findings += quotes.findings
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


def _hole_findings(history: History) -> list[Finding]:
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


def with_exogenous(
    history: History, market: Market, names: Sequence[str], lag: int
) -> tuple[History, tuple[Finding, ...]]:
    """On each date, the last value of each of these series that had been published, `lag` days after its own date."""
    others = market.quotes[(market.quotes["curve"] == "") & (market.quotes["quote"] != "price")]
    frame = history.to_frame()
    for name in names:
        rows = others[others["series"] == name]
        if rows.empty or name in frame:
            known = ", ".join(sorted(set(others["series"]))[:20]) or "none"
            raise InputError(f"exogenous: the files hold no such series '{name}' beside the rates. They hold: {known}.")
        published = pd.Series(rows["value"].to_numpy(), rows["known"] + pd.Timedelta(days=lag))
        frame[name] = published.reindex(frame.index, method="ffill")
    keep = frame[list(names)].notna().all(axis=1).to_numpy()
    if not keep.any():
        raise InputError("exogenous: these series start after the rates end. Give ones that overlap.")
    quoted = np.column_stack([history.quoted, np.ones((len(history), len(names)), dtype=bool)])
    joined = History.from_frame(
        frame[keep],
        [*history.series, *(RiskFactor(name, "exogenous") for name in names)],
        quoted[keep],
        history.discount,
    )
    message = (
        f"each value counts from {lag} days after its date (exogenous_lag) until the next, as last revised; "
        f"{(~keep).sum()} earlier dates are left out."
    )
    return joined, (Finding("warning" if (~keep).any() else "note", "assumed", "exogenous", message),)
