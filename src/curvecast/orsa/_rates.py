"""A run's rate files as known on its valuation date, and that date where it is not given."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import pandas as pd

from curvecast.errors import InputError
from curvecast.findings import Finding, stop_on_errors
from curvecast.orsa._currencies import with_home_currency
from curvecast.sample import synthetic_market
from curvecast.schemas import RunConfig
from curvecast.sources import Market, SourceFile, read_market


def load_market(config: RunConfig, files: Sequence[SourceFile] | None = None) -> Market:
    """The configured rate files as known on the valuation date. An error among the findings raises."""
    if files is None and config.market.synthetic:
        files = synthetic_market(config)
    market = read_market(config.market, config.as_of, files, config.curve.is_least_squares)
    stop_on_errors(market.findings)
    market = replace(market, findings=(*config.file_findings, *market.findings))
    return with_home_currency(market, config)


def dated_market(config: RunConfig, files: Sequence[SourceFile]) -> tuple[date, Market]:
    """The valuation date, by default that of the last rate or price, and the market as known on it."""
    market = load_market(config, files)
    as_of = config.as_of
    if as_of is None:
        quotes = market.quotes
        if quotes["known"].isna().all():
            raise InputError(
                f"{market.files[0].name}: it has no dates, and models need a history. Give dates down; or, for "
                "`value` and `proxy design`, its date with --as-of."
            )
        as_of = _last_trading_day(quotes)
        traded = quotes[(quotes["curve"] != "") | (quotes["quote"] == "price")]
        has_later_series = quotes["known"].max().date() > as_of
        if has_later_series or traded["curve"].nunique() > 1:
            # Read again up to that date, so that each curve's age is checked.
            market = load_market(config.model_copy(update={"as_of": as_of}), files)
    if config.market.synthetic:
        finding = Finding("warning", "synthetic", "market", "the rates are the built-in synthetic sample.")
        market = replace(market, findings=(finding, *market.findings))
    return as_of, market


def _last_trading_day(quotes: pd.DataFrame) -> date:
    """The curves' last date, or that of a closing price within the week after it. Other series do not move it."""
    dated = quotes[quotes["known"].notna()]
    points = dated[dated["curve"] != ""]
    prices = dated[dated["quote"] == "price"]
    if points.empty:
        last: date = (prices if len(prices) else dated)["known"].max().date()
        return last
    curves_end = points["known"].max()
    closes = prices[prices["known"] == prices["date"]]
    prices_end = closes["known"].max()
    follows_closely = curves_end < prices_end <= curves_end + pd.Timedelta(weeks=1)
    last = (prices_end if follows_closely else curves_end).date()
    return last


def has_curve(market: Market) -> bool:
    """False where the files hold only prices and other series."""
    return bool((market.quotes["curve"] != "").any())
