"""The firm's proxy on the valuation date: whether it suits that date's market, and what it takes for granted."""

from collections.abc import Iterator
from datetime import date

import numpy as np
import pandas as pd

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.liabilities import ReactingLiability
from curvecast.liabilities.proxy import Driver, MarketPoints, ProxyBook, Role, ScaledSaving
from curvecast.market import MarketState
from curvecast.orsa._inputs import Inputs
from curvecast.orsa._results import Results
from curvecast.schemas import ProxySettings
from curvecast.schemas.results import FindingCheck

_SAME_RATE = 0.5e-4
_DAYS_OF_GRACE = 4  # a month's last quote may come before its last day
_SAME_VALUE = 0.001  # as a share
_PAYMENTS_APART = 0.25  # of the best estimate


def proxy_book(inputs: Inputs, market: MarketState) -> tuple[ReactingLiability | None, Results]:
    """The configured proxy, with the findings that need no other position. `market` is today's."""
    book = inputs.proxy
    if book is None:
        return None, Results()
    if not market.has_rates:
        raise InputError("proxy: it needs a curve, and the files hold only prices. Add rate files.")
    for driver in book.design.points.drivers:
        check_series(driver, market, "proxy.design")
    findings = (
        *_reuse_findings(book, market, inputs.as_of, inputs.config.proxy),
        *_value_findings(book),
        *_bonus_findings(book),
        *_payment_findings(book),
    )
    return book, Results(findings=findings)


def check_series(driver: Driver, market: MarketState, place: str) -> None:
    """Refuse a driver whose level the market does not hold, since the design has it as a level."""
    levels = market.spreads if driver.kind == "spread" else market.prices
    if driver.series and levels.get(driver.series) is None:
        raise InputError(
            f"{place}: the risk factor '{driver}' needs the series {driver.series}, which no file holds. Add its "
            "file, or write a design without it."
        )


def doubt(place: str, message: str) -> Finding:
    """A warning that the first screen of the report shows."""
    return Finding("warning", FindingCheck.PROXY_IN_DOUBT, place, message)


def _reuse_findings(book: ProxyBook, market: MarketState, as_of: date, settings: ProxySettings) -> Iterator[Finding]:
    surface = book.surface
    day = book.design.day
    today = MarketPoints.of(market, surface.drivers)
    moved = np.abs(today.liability - surface.factors.base.liability).max()
    change = float(surface.at(today)[0]) - surface.base_value
    effect = f"The market's move since then changes its best estimate by {change:+,.0f}."
    expires = pd.Timestamp(day) + pd.DateOffset(months=settings.valid_months, days=_DAYS_OF_GRACE)
    if pd.Timestamp(as_of) > expires:
        yield doubt(
            "proxy.design",
            f"the proxy is outdated: it values the policies of {day}, over {settings.valid_months} months ago. "
            f"{effect} Write and value a new design.",
        )
    elif as_of > day:
        message = f"the proxy values the policies of {day}, with nothing written, paid or aged since. {effect}"
        yield Finding("note", "assumed", "proxy.design", message)
    elif as_of == day and moved > _SAME_RATE:
        yield doubt(
            "proxy.design",
            f"the proxy's base point is stale: it is of today, but up to {1e4 * moved:,.0f} bp from today's curve, so "
            f"quotes or settings have changed. {effect} Restore them, or write a new design.",
        )
    if surface.is_outside(today)[0]:
        message = "today's market lies outside the proxy's design, so every figure is extrapolated. Write a new design."
        yield doubt("proxy.design", message)


def _value_findings(book: ProxyBook) -> Iterator[Finding]:
    values = book.values
    if not np.ptp(values) > 0:
        yield doubt("proxy.results", "the firm's result is the same at every point. Check that the points were used.")
    elif abs(values[0]) < _SAME_VALUE * np.ptp(values):
        message = "the firm's result at the base point is about 0. Give best estimates, and not their changes."
        yield doubt("proxy.results", message)
    elif values[0] < 0:
        yield doubt(
            "proxy.results",
            f"the firm's best estimate is negative, {values[0]:,.0f}, so the book counts as an asset. Unless its "
            "premiums exceed its benefits, change the results' sign.",
        )
    else:
        is_fitted = book.design.has_role(Role.FIT)
        rates = book.design.points.liability[is_fitted, :20].mean(axis=1)
        if np.cov(rates, values[is_fitted])[0, 1] > 0.5 * rates.std() * values[is_fitted].std():
            message = "the firm's results rise with rates. Check that they are best estimates, and not own funds."
            yield doubt("proxy.results", message)


def _bonus_findings(book: ProxyBook) -> Iterator[Finding]:
    fixed = book.fixed_bonus_values
    if fixed is None:
        message = (
            "they have no best_estimate_fixed_bonuses, so the charges are net of what bonuses absorb, and no loss "
            "absorption is shown apart."
        )
        yield Finding("note", "assumed", "proxy.results", message)
        return
    if abs(fixed[0] - book.values[0]) > _SAME_VALUE * abs(book.values[0]):
        yield doubt(
            "proxy.results",
            f"at the base point the best estimate is {fixed[0]:,.0f} with bonuses fixed and {book.values[0]:,.0f} "
            "with them free. Fix them at their base value, so that the two agree. Only their changes are used.",
        )
    if isinstance(book.saving, ScaledSaving):
        message = (
            "not every point has a result with bonuses fixed. On other markets than the base, a shock absorbs in "
            "proportion to the most alike one that the firm valued."
        )
        yield Finding("note", "assumed", "proxy.results", message)


def _payment_findings(book: ProxyBook) -> Iterator[Finding]:
    if book.payments is None:
        message = (
            "the book's run-off, for the risk margin and the plan, is implied by the proxy's sensitivity to rates. "
            "Bonuses that follow rates make it too short, and guarantees too long. Give the firm's expected payments."
        )
        yield Finding("note", "assumed", "proxy.cash_flows", message)
        return
    times = book.payments.times
    prices = np.exp(-times * book.design.points.liability[0, times.astype(np.int64) - 1])
    worth = (book.payments.benefits - book.payments.premiums) @ prices
    if abs(worth - book.values[0]) > _PAYMENTS_APART * abs(book.values[0]):
        yield doubt(
            "proxy.cash_flows",
            f"the proxy's expected payments are worth {worth:,.0f}, and its best estimate is {book.values[0]:,.0f}. "
            "Check their unit, and that they include bonuses.",
        )
