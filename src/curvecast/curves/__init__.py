"""Quotes to curves: one date's curve by any method, and the zero-curve history."""

from curvecast.curves._bootstrap import LogLinearCurve, bootstrap, bootstrap_zeros
from curvecast.curves._curve import AnnualRateCurve, Curve, ShiftedCurve, interpolate, move_like
from curvecast.curves._history import build_history
from curvecast.curves._market import curve_names, latest_quotes
from curvecast.curves._methods import MARKET_METHODS, FittedCurve, fit_curve
from curvecast.curves._nelson_siegel import DIEBOLD_LI_DECAY, loadings
from curvecast.curves._quotes import Instrument, Quotes
from curvecast.curves._smith_wilson import SmithWilsonCurve, convergence_point, smith_wilson

__all__ = [
    "DIEBOLD_LI_DECAY",
    "MARKET_METHODS",
    "AnnualRateCurve",
    "Curve",
    "FittedCurve",
    "Instrument",
    "LogLinearCurve",
    "Quotes",
    "ShiftedCurve",
    "SmithWilsonCurve",
    "bootstrap",
    "bootstrap_zeros",
    "build_history",
    "convergence_point",
    "curve_names",
    "fit_curve",
    "interpolate",
    "latest_quotes",
    "loadings",
    "move_like",
    "smith_wilson",
]
