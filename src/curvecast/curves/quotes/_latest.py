"""A curve's quotes on the last date that has any."""

from datetime import date

import numpy as np

from curvecast.curves._arguments import check_market, check_settings
from curvecast.curves.quotes._by_date import quote_history
from curvecast.curves.quotes._quotes import Quotes
from curvecast.curves.quotes._roles import CurveRoles, curve_roles
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import CurveSettings, format_tenor
from curvecast.sources import Market

_RECENT_DATES = 5  # a tenor that was quoted on one of these is missed on the last


def latest_quotes(
    market: Market, settings: CurveSettings | None = None, curve: str | None = None
) -> tuple[date | None, Quotes, tuple[Finding, ...]]:
    """A curve's last date (None for an undated table), its quotes on that date, and findings about them.

    `curve` is the curve's name; by default it is the one that discounts.
    """
    settings = CurveSettings() if settings is None else settings
    check_market("latest_quotes, market", market)
    check_settings("latest_quotes, settings", settings)
    roles = curve_roles(market, settings)
    discount = required_discount_curve(market, roles)
    curve = curve or discount
    history = quote_history(market, curve)
    day = history.dates[-1].item()
    quotes = history.on(-1)
    findings = list(history.findings)
    was_quoted_lately = ~np.isnan(history.quotes.rates[-_RECENT_DATES:]).all(axis=0)
    if absent := sorted(set(history.quotes.tenors[was_quoted_lately]) - set(quotes.tenors)):
        message = f"no quote on {day} for {', '.join(map(format_tenor, absent))}; the curve is built without."
        findings.append(Finding("warning", "missing tenor", curve, message))
    if roles.others and not (settings.name or settings.projections):
        names = ", ".join(roles.names)
        message = f"the files hold the curves {names}; {discount} discounts. Set curve.name to change it."
        findings.append(Finding("warning", "assumed", "curve.name", message))
    return day, quotes, tuple(findings)


def required_discount_curve(market: Market, roles: CurveRoles) -> str:
    """The name of the curve that discounts. A market without one is an error."""
    if roles.discount is None:
        files = ", ".join(file.name for file in market.files[:3])
        first = market.quotes["series"].iloc[0]
        raise InputError(
            f"{files}: no series is a point of a curve. Head the rates with their tenors, or say what each code is "
            f"under market.series, as in `{first}: {{tenor: 10Y, quote: swap}}`."
        )
    return roles.discount
