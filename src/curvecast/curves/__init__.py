"""Quotes to curves: one date's curve by any method, and the zero-curve history."""

from curvecast._calendar import DAYS_A_YEAR, add_months
from curvecast.curves._curve import AnnualRateCurve, Curve, ShiftedCurve, interpolate, move_like
from curvecast.curves._curve_set import CurveSet, build_curves
from curvecast.curves._fitted import FittedCurve
from curvecast.curves._methods import MARKET_METHODS, fit_curve
from curvecast.curves._moved import curve_nodes, moved_curve, moved_quotes
from curvecast.curves.bootstraps._log_linear import LogLinearCurve, bootstrap, bootstrap_zeros
from curvecast.curves.extrapolation._smith_wilson import SmithWilsonCurve, convergence_point, smith_wilson
from curvecast.curves.history._build import build_history
from curvecast.curves.history._exchange_rates import exchange_rates
from curvecast.curves.history._exogenous import with_exogenous
from curvecast.curves.quotes._latest import latest_quotes
from curvecast.curves.quotes._quotes import Instrument, Quotes
from curvecast.curves.quotes._roles import curve_names
from curvecast.curves.short_rate._model import ShortRateCurve, ShortRateModel
from curvecast.curves.short_rate._options import hull_white_price
from curvecast.curves.smooth._nelson_siegel import DIEBOLD_LI_DECAY, loadings
from curvecast.curves.smooth._svensson import svensson_parameters

__all__ = [
    "DAYS_A_YEAR",
    "DIEBOLD_LI_DECAY",
    "MARKET_METHODS",
    "AnnualRateCurve",
    "Curve",
    "CurveSet",
    "FittedCurve",
    "Instrument",
    "LogLinearCurve",
    "Quotes",
    "ShiftedCurve",
    "ShortRateCurve",
    "ShortRateModel",
    "SmithWilsonCurve",
    "add_months",
    "bootstrap",
    "bootstrap_zeros",
    "build_curves",
    "build_history",
    "convergence_point",
    "curve_names",
    "curve_nodes",
    "exchange_rates",
    "fit_curve",
    "hull_white_price",
    "interpolate",
    "latest_quotes",
    "loadings",
    "move_like",
    "moved_curve",
    "moved_quotes",
    "smith_wilson",
    "svensson_parameters",
    "with_exogenous",
]
