"""A proxy of a model of liabilities: its values at some markets, fitted so that any market can be valued."""

from curvecast.liabilities.proxy._points import Driver, MarketPoints
from curvecast.liabilities.proxy._polynomial import Polynomial
from curvecast.liabilities.proxy._surface import Surface, fit_surface

__all__ = ["Driver", "MarketPoints", "Polynomial", "Surface", "fit_surface"]
