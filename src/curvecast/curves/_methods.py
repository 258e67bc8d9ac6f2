"""The market curve's methods, by name."""

from collections.abc import Callable
from dataclasses import replace
from typing import get_args

import numpy as np

from curvecast.curves._arguments import check_quotes, check_settings
from curvecast.curves._curve import Curve
from curvecast.curves._fitted import FittedCurve
from curvecast.curves.bootstraps._interpolated import (
    REPRICED,
    CubicCurve,
    LinearCurve,
    MonotoneConvexCurve,
    bootstrap_with,
)
from curvecast.curves.bootstraps._log_linear import bootstrap
from curvecast.curves.quotes._liquid import liquid_quotes
from curvecast.curves.quotes._quotes import Quotes
from curvecast.curves.short_rate._method import fit_short_rate
from curvecast.curves.short_rate._model import Driver
from curvecast.curves.smooth._svensson import fit_svensson
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import CurveSettings

CurveMethod = Callable[[Quotes, CurveSettings], FittedCurve]

MARKET_METHODS: dict[str, CurveMethod] = {
    "log-linear": lambda quotes, _: FittedCurve(bootstrap(quotes)),
    "linear": lambda quotes, _: FittedCurve(bootstrap_with(LinearCurve, quotes)),
    "cubic": lambda quotes, _: FittedCurve(bootstrap_with(CubicCurve, quotes)),
    "monotone-convex": lambda quotes, _: FittedCurve(bootstrap_with(MonotoneConvexCurve, quotes)),
    **dict.fromkeys(get_args(Driver), fit_short_rate),
    "nelson-siegel": fit_svensson,
    "svensson": fit_svensson,
}
# The settings that only one family of methods understands.
_OWNERS: dict[str, CurveMethod] = {
    "mean_reversion": fit_short_rate,
    "volatility": fit_short_rate,
    "calibration": fit_short_rate,
    "knots": fit_short_rate,
    "penalties": fit_short_rate,
    "ufr": fit_short_rate,
    "decays": fit_svensson,
}
_NOTABLE_MISS = 5e-4


def fit_curve(quotes: Quotes, settings: CurveSettings) -> FittedCurve:
    """One date's market curve by `settings.method`, through the quotes up to `settings.llp`.

    If the curve does not reprice them exactly, a finding names the quote that it misses most.
    """
    check_quotes("fit_curve, quotes", quotes)
    check_settings("fit_curve, settings", settings)
    method = _method(settings)
    liquid = liquid_quotes(quotes, settings)
    # A short-rate curve may estimate its ultimate forward rate from the longer quotes.
    fitted = method(quotes if method is fit_short_rate else liquid, settings)
    return replace(fitted, findings=(*fitted.findings, *_miss_findings(liquid, fitted.curve, settings.method)))


def _method(settings: CurveSettings) -> CurveMethod:
    """The method that the settings choose. A setting that it would ignore is an error."""
    if settings.method not in MARKET_METHODS:
        raise InputError(f"curve.method: '{settings.method}' is unknown. Choose from {', '.join(MARKET_METHODS)}.")
    method = MARKET_METHODS[settings.method]
    for name, owner in _OWNERS.items():
        is_set = getattr(settings, name) != CurveSettings.model_fields[name].default
        if is_set and owner is not method:
            raise InputError(f"curve.{name} has no meaning for {settings.method}. Remove it, or choose another method.")
    if settings.calibration == "exact" and (settings.knots or settings.penalties):
        raise InputError("curve.knots and curve.penalties have no meaning for an exact fit. Set curve.calibration.")
    return method


def _miss_findings(quotes: Quotes, curve: Curve, method: str) -> list[Finding]:
    misses = np.abs(quotes.implied(curve) - quotes.rates)
    largest = misses.max()
    if largest <= REPRICED:
        return []
    message = f"it is no exact fit: the {quotes.instruments[misses.argmax()]} rate is missed by {1e4 * largest:.2f} bp."
    return [Finding("warning" if largest > _NOTABLE_MISS else "note", "fit", method, message)]
