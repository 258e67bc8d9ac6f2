"""The valuation date's curves as tables, and every other method's beside them."""

import numpy as np
import pandas as pd

from curvecast.curves import MARKET_METHODS, Curve, fit_curve
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.market import MarketState, MarketStates
from curvecast.orsa._results import Results, labelled
from curvecast.results import CurveRole, other_market_curve
from curvecast.schemas import CurveSettings

_TENORS = np.array([0.25, 0.5, *range(1, 151)], dtype=np.float64)
_COMPARED_POINTS = 200


def curve_tables(markets: MarketStates, settings: CurveSettings) -> Results:
    """The tables `curves` and `foreign_curves`, by regime and role; `quotes`; and `curve_methods`."""
    frames = [
        labelled(curve.to_frame(_TENORS), regime=regime, curve=role)
        for regime, market in markets.items()
        for role, curve in _by_role(market).items()
    ]
    # Behind EIOPA's workbook, the latest rules use the most quotes: those beyond the last liquid point too.
    fullest = max(markets.values(), key=lambda market: market.quotes.tenors[-1])
    tables = {"curves": pd.concat(frames), "quotes": _quote_table(fullest, settings)}
    abroad = [
        labelled(curve.to_frame(_TENORS), currency=code, regime=regime, curve=role)
        for regime, market in markets.items()
        for code, foreign in market.foreign.items()
        if foreign.has_rates
        for role, curve in _by_role(foreign).items()
    ]
    if abroad:
        tables["foreign_curves"] = pd.concat(abroad)
    return Results.join([Results(tables), _compared_methods(fullest, settings)])


def _by_role(market: MarketState) -> dict[str, Curve]:
    curves = {
        CurveRole.MARKET.value: market.discount_curve,
        CurveRole.BASIC.value: market.regulatory.basic,
        CurveRole.LIABILITY.value: market.regulatory.liability,
        CurveRole.UP.value: market.after_shock("up").regulatory.liability,
        CurveRole.DOWN.value: market.after_shock("down").regulatory.liability,
    }
    others = {other_market_curve(name): curve for name, curve in market.curves.items() if name != market.discount}
    return curves | others


def _quote_table(market: MarketState, settings: CurveSettings) -> pd.DataFrame:
    quotes = market.quotes
    # On a calendar or a second curve, the plain instruments are not the ones that were fitted.
    is_comparable = not settings.calendar and market.source not in settings.projections
    repriced = quotes.implied(market.curves[market.source]) if is_comparable else np.nan
    instruments = pd.DataFrame(quotes.instruments).drop(columns="bonds")  # a weight in least-squares fits alone
    return instruments.assign(rate=quotes.rates, repriced=repriced)


def _compared_methods(market: MarketState, settings: CurveSettings) -> Results:
    """Every method's zero and forward rates on the same quotes, and by how much it misses them."""
    quotes = market.quotes
    tenors = np.linspace(0, quotes.tenors[-1], _COMPARED_POINTS + 1)[1:]
    frames = []
    findings = []
    for method in MARKET_METHODS:
        try:
            if method == settings.method:
                curve = market.curves[market.source]
            else:
                curve = fit_curve(quotes, CurveSettings(method=method)).curve
        except InputError as failure:
            findings.append(Finding("note", "not compared", method, str(failure)))
            continue
        largest_miss = np.abs(quotes.implied(curve) - quotes.rates).max()
        rates = curve.to_frame(tenors)[["tenor", "zero", "forward"]]
        frames.append(labelled(rates, method=method).assign(largest_miss=largest_miss))
    return Results({"curve_methods": pd.concat(frames)}, tuple(findings))
