"""The market curve's methods, by name."""

from collections.abc import Callable
from dataclasses import replace
from typing import get_args

import numpy as np

from curvecast.curves._fitted import FittedCurve
from curvecast.curves.bootstraps._interpolated import (
    REPRICED,
    CubicCurve,
    LinearCurve,
    MonotoneConvexCurve,
    bootstrap_with,
)
from curvecast.curves.bootstraps._log_linear import bootstrap
from curvecast.curves.quotes._quotes import Quotes
from curvecast.curves.short_rate._method import fit_short_rate, liquid_quotes
from curvecast.curves.short_rate._model import Driver
from curvecast.curves.smooth._svensson import fit_svensson
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import CurveSettings

MARKET_METHODS: dict[str, Callable[[Quotes, CurveSettings], FittedCurve]] = {
    "log-linear": lambda quotes, _: FittedCurve(bootstrap(quotes)),
    "linear": lambda quotes, _: FittedCurve(bootstrap_with(LinearCurve, quotes)),
    "cubic": lambda quotes, _: FittedCurve(bootstrap_with(CubicCurve, quotes)),
    "monotone-convex": lambda quotes, _: FittedCurve(bootstrap_with(MonotoneConvexCurve, quotes)),
    **dict.fromkeys(get_args(Driver), fit_short_rate),
    "nelson-siegel": fit_svensson,
    "svensson": fit_svensson,
}
_OWN_SETTINGS = {
    fit_short_rate: ("mean_reversion", "volatility", "calibration", "knots", "penalties", "ufr"),
    fit_svensson: ("decays",),
}


def fit_curve(quotes: Quotes, settings: CurveSettings) -> FittedCurve:
    """One date's market curve by `settings.method`."""
    if settings.method not in MARKET_METHODS:
        raise InputError(f"curve.method: '{settings.method}' is unknown. Choose from {', '.join(MARKET_METHODS)}.")
    method = MARKET_METHODS[settings.method]
    for name in (name for owner, names in _OWN_SETTINGS.items() if owner is not method for name in names):
        if getattr(settings, name) != CurveSettings.model_fields[name].default:
            raise InputError(f"curve.{name} has no meaning for {settings.method}. Remove it, or choose another method.")
    if settings.calibration == "exact" and (settings.knots or settings.penalties):
        raise InputError("curve.knots and curve.penalties have no meaning for an exact fit. Set curve.calibration.")
    liquid = liquid_quotes(quotes, settings.llp or (20.0 if settings.ufr == "estimate" else np.inf))
    fitted = method(quotes if method is fit_short_rate else liquid, settings)
    misses = np.abs(liquid.implied(fitted.curve) - liquid.rates)
    if misses.max() <= REPRICED:
        return fitted
    message = (
        f"it is no exact fit: the {liquid.instruments[misses.argmax()]} rate is missed by {1e4 * misses.max():.2f} bp."
    )
    return replace(
        fitted,
        findings=(
            *fitted.findings,
            Finding("warning" if misses.max() > 5e-4 else "note", "fit", settings.method, message),
        ),
    )
