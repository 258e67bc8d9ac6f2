"""A short-rate curve from the settings: its parameters, its levels, then its extrapolation."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves._fitted import FittedCurve
from curvecast.curves.extrapolation._smith_wilson import convergence_point
from curvecast.curves.quotes._liquid import last_liquid_point, liquid_quotes
from curvecast.curves.quotes._quotes import Quotes
from curvecast.curves.short_rate._levels import (
    Penalties,
    cross_validated_penalties,
    estimated_ultimate_forward,
    exact_levels,
    fitted_levels,
    towards,
)
from curvecast.curves.short_rate._model import ShortRateCurve, ShortRateModel
from curvecast.curves.short_rate._parameters import chosen_model
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import CurveSettings, format_tenor

_SPEEDS = range(100, 2000)  # of mean reversion, in thousandths; the search starts where the thesis's does
_CONVERGED = 1e-4  # between the forward at the convergence point and the ultimate one


def fit_short_rate(all_quotes: Quotes, settings: CurveSettings) -> FittedCurve:
    """The curve of the short-rate model that `settings.method` names, through the liquid quotes."""
    quotes = liquid_quotes(all_quotes, settings)
    model, findings = chosen_model(quotes, settings)
    knots = np.unique(settings.knots) if settings.knots else None
    penalties = _penalties(quotes, model, knots, settings)
    fit: Callable[[ShortRateModel], ShortRateCurve]
    if settings.calibration == "exact":
        fit = partial(exact_levels, quotes)
    else:
        fit = partial(fitted_levels, quotes, knots=knots, penalties=penalties)

    curve = fit(model)
    ultimate_forward = _ultimate_forward(curve, all_quotes, settings)
    is_speed_free = settings.mean_reversion is None and not settings.options
    if isinstance(settings.ufr, float) and is_speed_free:
        tenor = convergence_point(quotes.tenors[-1])
        if converging := _slowest_that_converges(fit, model, ultimate_forward, tenor):
            curve = converging
        else:
            findings.append(_no_convergence(model, tenor))
    curve = replace(towards(curve, ultimate_forward), continues_last_forward=settings.ufr is None)

    parameters = _parameters(curve, ultimate_forward)
    if settings.calibration == "penalised":
        parameters = {"forward_penalty": penalties.forward, "level_penalty": penalties.level} | parameters
    return FittedCurve(curve, parameters, (*findings, *_cir_findings(curve)))


def _penalties(quotes: Quotes, model: ShortRateModel, knots: Floats | None, settings: CurveSettings) -> Penalties:
    if settings.calibration != "penalised":
        return Penalties()
    if not settings.penalties:
        return cross_validated_penalties(quotes, model, knots)
    if len(settings.penalties) != 2:
        raise InputError("curve.penalties: give two, for the forwards and for the levels; or none, to cross-validate.")
    return Penalties(*settings.penalties)


def _ultimate_forward(curve: ShortRateCurve, all_quotes: Quotes, settings: CurveSettings) -> float:
    """The continuous rate that the forwards tend to: estimated, given, or else the last liquid forward."""
    llp = last_liquid_point(settings)
    if settings.ufr == "estimate":
        if all_quotes.tenors[-1] <= llp:
            raise InputError(
                f"no quote is longer than {llp:g} years, so no UFR can be estimated. Give a shorter --llp."
            )
        return estimated_ultimate_forward(curve, held_back=all_quotes.where(all_quotes.tenors > llp))
    if settings.ufr is not None:
        return float(np.log1p(settings.ufr))
    last_two = np.append(0.0, all_quotes.up_to(llp).tenors)[-2:]
    return float(-np.diff(curve.log_discount(last_two))[0] / np.diff(last_two)[0])


def _slowest_that_converges(
    fit: Callable[[ShortRateModel], ShortRateCurve], model: ShortRateModel, ultimate_forward: float, tenor: float
) -> ShortRateCurve | None:
    """The fit with the least mean reversion whose forward at this tenor is within 1 bp of the ultimate one."""
    for speed in _SPEEDS:
        curve = fit(replace(model, mean_reversion=speed / 1000))
        forward = towards(curve, ultimate_forward).forward(tenor)[0]
        if abs(forward - ultimate_forward) <= _CONVERGED:
            return curve
    return None


def _no_convergence(model: ShortRateModel, tenor: float) -> Finding:
    message = (
        f"none up to {_SPEEDS.stop / 1000:g} brings the forward within 1 bp of the UFR by {tenor:g} years, so "
        f"{model.mean_reversion} is used. Check the quotes and the UFR, or set it."
    )
    return Finding("warning", "assumed", "curve.mean_reversion", message)


def _parameters(curve: ShortRateCurve, ultimate_forward: float) -> dict[str, float]:
    levels = zip(curve.knots, curve.levels[:-1], strict=True)
    return {
        "mean_reversion": curve.model.mean_reversion,
        "volatility": curve.model.volatility,
        "ufr": float(np.expm1(ultimate_forward)),
        **{f"level_{format_tenor(knot)}": float(level) for knot, level in levels},
    }


def _cir_findings(curve: ShortRateCurve) -> list[Finding]:
    lowest = min(float(curve.short_rate), curve.levels.min())
    if curve.model.driver == "cir" and lowest < 0:
        message = "a negative short rate or mean level is no CIR process; the curve reprices the quotes all the same."
        return [Finding("warning", "curve", "cir", message)]
    return []
