"""The portfolio file: sheets, to blocks of rows under headings, to a validated table of positions."""

from curvecast.sources.holdings._currencies import check_currencies
from curvecast.sources.holdings._data_frame import portfolio_file
from curvecast.sources.holdings._dates import date_findings
from curvecast.sources.holdings._mapping import check_holdings, holdings_for
from curvecast.sources.holdings._money_names import may_be
from curvecast.sources.holdings._portfolio import portfolio_files, read_portfolio

__all__ = [
    "check_currencies",
    "check_holdings",
    "date_findings",
    "holdings_for",
    "may_be",
    "portfolio_file",
    "portfolio_files",
    "read_portfolio",
]
