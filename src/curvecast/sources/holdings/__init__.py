"""The portfolio file: sheets, to blocks of rows under headings, to a validated table of positions."""

from curvecast.sources.holdings._currencies import check_currencies
from curvecast.sources.holdings._data_frame import portfolio_file
from curvecast.sources.holdings._money_names import may_be
from curvecast.sources.holdings._portfolio import read_portfolio

__all__ = ["check_currencies", "may_be", "portfolio_file", "read_portfolio"]
