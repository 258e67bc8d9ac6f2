"""The history of a run's risk factors."""

from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from curvecast.curves import build_history, with_exogenous
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.orsa._currencies import curve_settings, exchange_series, foreign_curves
from curvecast.orsa._rates import has_curve
from curvecast.schemas import RunConfig
from curvecast.sources import Market


def market_history(
    market: Market, config: RunConfig, prices: Collection[str] | None = None, spreads: Collection[str] = ()
) -> tuple[History, tuple[Finding, ...]]:
    """A market's curves and exchange rates, its prices (by default all), these spreads and the exogenous series.

    Beside a history of the home curve, a foreign curve or another series with a single date has no history.
    """
    single = _of_a_single_date(market, config) if has_curve(market) else set()
    is_single = market.quotes["curve"].isin(single) | market.quotes["series"].isin(single)
    dated = replace(market, quotes=market.quotes[~is_single]) if single else market
    history, findings = build_history(
        dated,
        curve_settings(config, market),
        None if prices is None else [name for name in prices if name not in single],
        spreads=[name for name in spreads if name not in single],
        exchange={code: name for code, name in exchange_series(config).items() if name not in single},
        currencies=foreign_curves(config),
    )
    if not config.exogenous:
        return history, findings
    history, exogenous_findings = with_exogenous(history, market, config.exogenous, config.exogenous_lag)
    return history, findings + exogenous_findings


def _of_a_single_date(market: Market, config: RunConfig) -> set[str]:
    """The names of the foreign curves, and of the series beside the curves, that have no second date."""
    quotes = market.quotes
    by_curve = quotes[quotes["curve"].isin(list(foreign_curves(config)))].groupby("curve", observed=True)
    by_series = quotes[quotes["quote"].isin(("price", "exchange", "spread"))].groupby("series", observed=True)
    dates = pd.concat([by_curve["known"].nunique(), by_series["known"].nunique()])
    return set(dates.index[dates < 2])
