"""Files and downloads to validated tables: bytes, to cells, to a located table, to quotes."""

from curvecast.sources._currency_pair import CurrencyPair
from curvecast.sources._market import Market, market_files, read_market
from curvecast.sources._proxy import read_design, read_proxy_cash_flows, read_proxy_results
from curvecast.sources._settings import read_settings
from curvecast.sources.formats import SourceFile, load_files
from curvecast.sources.holdings import (
    check_currencies,
    check_holdings,
    date_findings,
    holdings_for,
    may_be,
    portfolio_file,
    portfolio_files,
    read_portfolio,
)
from curvecast.sources.layout import PUBLISHED_CURVE
from curvecast.sources.meaning import OVERNIGHT
from curvecast.sources.policies import read_model_points, read_mortality, with_mortality

__all__ = [
    "OVERNIGHT",
    "PUBLISHED_CURVE",
    "CurrencyPair",
    "Market",
    "SourceFile",
    "check_currencies",
    "check_holdings",
    "date_findings",
    "holdings_for",
    "load_files",
    "market_files",
    "may_be",
    "portfolio_file",
    "portfolio_files",
    "read_design",
    "read_market",
    "read_model_points",
    "read_mortality",
    "read_portfolio",
    "read_proxy_cash_flows",
    "read_proxy_results",
    "read_settings",
    "with_mortality",
]
