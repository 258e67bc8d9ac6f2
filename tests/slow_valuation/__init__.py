"""A slow, obvious valuation, written from the regulation and the manual. It shares no calculation with curvecast.

Rates are decimals, times are years, and zero rates are continuous unless a name says otherwise.
"""

from slow_valuation.book import Book, Holding, open_book, read_holdings
from slow_valuation.capital import Capital, Figures, own_funds, solvency, standard_formula
from slow_valuation.market import Market
from slow_valuation.rules import REGIME_2027, SMITH_WILSON, Rules, regime_on
from slow_valuation.through_time import month_steps, plan

__all__ = [
    "REGIME_2027",
    "SMITH_WILSON",
    "Book",
    "Capital",
    "Figures",
    "Holding",
    "Market",
    "Rules",
    "month_steps",
    "open_book",
    "own_funds",
    "plan",
    "read_holdings",
    "regime_on",
    "solvency",
    "standard_formula",
]
