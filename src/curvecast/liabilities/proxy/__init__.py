"""A proxy of a model of liabilities: its values at some markets, fitted so that any market can be valued."""

from curvecast.liabilities.proxy._absorption import FittedSaving, ScaledSaving
from curvecast.liabilities.proxy._book import ProxyBook
from curvecast.liabilities.proxy._cross_check import stray_results
from curvecast.liabilities.proxy._design import LIABILITY_COLUMNS, MARKET_COLUMNS, TAIL, Design, Role, design_of
from curvecast.liabilities.proxy._fit import fit_polynomial
from curvecast.liabilities.proxy._layout import Outlook, lay_out, shocked_markets
from curvecast.liabilities.proxy._points import DRIVER_KINDS, PRICE_KINDS, YEARS, Driver, MarketPoints
from curvecast.liabilities.proxy._polynomial import Polynomial
from curvecast.liabilities.proxy._results import FIXED_BONUSES, listed, matched_results
from curvecast.liabilities.proxy._surface import Surface, fit_surface

__all__ = [
    "DRIVER_KINDS",
    "FIXED_BONUSES",
    "LIABILITY_COLUMNS",
    "MARKET_COLUMNS",
    "PRICE_KINDS",
    "TAIL",
    "YEARS",
    "Design",
    "Driver",
    "FittedSaving",
    "MarketPoints",
    "Outlook",
    "Polynomial",
    "ProxyBook",
    "Role",
    "ScaledSaving",
    "Surface",
    "design_of",
    "fit_polynomial",
    "fit_surface",
    "lay_out",
    "listed",
    "matched_results",
    "shocked_markets",
    "stray_results",
]
