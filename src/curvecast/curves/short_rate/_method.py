"""A short-rate curve from the settings: its parameters, its levels, then its extrapolation."""

from dataclasses import replace
from typing import cast

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves._fitted import FittedCurve
from curvecast.curves.extrapolation._smith_wilson import convergence_point
from curvecast.curves.quotes._quotes import Quotes
from curvecast.curves.short_rate._levels import (
    cross_validated_penalties,
    estimated_ultimate_forward,
    exact_levels,
    fitted_levels,
    towards,
)
from curvecast.curves.short_rate._model import Driver, ShortRateCurve, ShortRateModel
from curvecast.curves.short_rate._options import hull_white_price, market_price
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import CurveSettings, format_tenor

_MEAN_REVERSION = 0.5  # slower, and the forwards of an exact fit swing more between quotes
_VOLATILITY = 0.01
_CIR_VOLATILITY = 0.05  # about the same noise, at a rate of 4%
_SEARCH_FROM = 100  # thousandths, as in the thesis


def fit_short_rate(all_quotes: Quotes, settings: CurveSettings) -> FittedCurve:
    llp = settings.llp or (20.0 if settings.ufr == "estimate" else np.inf)
    quotes, findings = liquid_quotes(all_quotes, llp), list[Finding]()
    model = _model(quotes, settings, findings)
    knots = np.unique(settings.knots) if settings.knots else None
    parameters, penalties = dict[str, float](), (0.0, 0.0)
    if settings.calibration == "penalised":
        if len(settings.penalties) not in (0, 2):
            raise InputError(
                "curve.penalties: give two, for the forwards and for the levels; or none, to cross-validate."
            )
        penalties = (
            (settings.penalties[0], settings.penalties[1])
            if settings.penalties
            else cross_validated_penalties(quotes, model, knots)
        )
        parameters = {"forward_penalty": penalties[0], "level_penalty": penalties[1]}

    def fit(model: ShortRateModel) -> ShortRateCurve:
        return (
            exact_levels(quotes, model)
            if settings.calibration == "exact"
            else fitted_levels(quotes, model, knots, penalties)
        )

    curve = fit(model)
    if settings.ufr == "estimate":
        if all_quotes.tenors[-1] <= llp:
            raise InputError(
                f"no quote is longer than {llp:g} years, so no UFR can be estimated. Give a shorter --llp."
            )
        ultimate = estimated_ultimate_forward(curve, all_quotes.where(all_quotes.tenors > llp))
    elif settings.ufr is None:
        last = np.append(0.0, quotes.tenors)[-2:]
        ultimate = float(-np.diff(curve.log_discount(last))[0] / np.diff(last)[0])
    else:
        ultimate = float(np.log1p(settings.ufr))
        if settings.mean_reversion is None and not settings.options:
            point = convergence_point(quotes.tenors[-1])
            curves = (fit(replace(model, mean_reversion=speed / 1000)) for speed in range(_SEARCH_FROM, 2000))
            curve = next(
                (item for item in curves if abs(towards(item, ultimate).forward(point)[0] - ultimate) <= 1e-4), curve
            )
    curve = replace(towards(curve, ultimate), continues_last_forward=settings.ufr is None)
    parameters |= {
        "mean_reversion": curve.model.mean_reversion,
        "volatility": model.volatility,
        "ufr": float(np.expm1(ultimate)),
    }
    parameters |= {
        f"level_{format_tenor(knot)}": float(level) for knot, level in zip(curve.knots, curve.levels, strict=False)
    }
    if model.driver == "cir" and min(float(curve.short_rate), curve.levels.min()) < 0:
        message = "a negative short rate or mean level is no CIR process; the curve reprices the quotes all the same."
        findings.append(Finding("warning", "curve", "cir", message))
    return FittedCurve(curve, parameters, tuple(findings))


def liquid_quotes(quotes: Quotes, llp: float) -> Quotes:
    if quotes.tenors[0] > llp:
        raise InputError(f"no quote is as short as the last liquid point, {llp:g} years. Give a longer one.")
    return quotes.up_to(llp)


def _model(quotes: Quotes, settings: CurveSettings, findings: list[Finding]) -> ShortRateModel:
    usual = _CIR_VOLATILITY if settings.method == "cir" else _VOLATILITY
    volatility = usual if settings.volatility is None else settings.volatility
    model = ShortRateModel(
        cast(Driver, settings.method),
        settings.mean_reversion or _MEAN_REVERSION,
        volatility,
        settings.jump_decay,
        settings.jump_rate,
    )
    if settings.options and model.driver == "hull-white":
        return _calibrated(quotes, model, settings, findings)
    if settings.volatility is None:
        findings.append(
            Finding("note", "assumed", "curve.volatility", f"{usual:.0%}, a workable value that is not calibrated.")
        )
    if settings.mean_reversion is None and not isinstance(settings.ufr, float):
        findings.append(
            Finding(
                "note",
                "assumed",
                "curve.mean_reversion",
                f"{_MEAN_REVERSION}, a workable value that is not calibrated.",
            )
        )
    return model


def _calibrated(
    quotes: Quotes, model: ShortRateModel, settings: CurveSettings, findings: list[Finding]
) -> ShortRateModel:
    """Least squares on relative prices. The curve is fitted anew for each trial, as the thesis describes."""
    from scipy.optimize import least_squares

    free = [name for name in ("mean_reversion", "volatility") if getattr(settings, name) is None]
    if not 0 < len(free) <= len(settings.options):
        raise InputError(
            "curve.options: they calibrate hull-white's unset mean reversion and volatility, and need an "
            "option for each."
        )

    def trial(values: Floats) -> ShortRateModel:
        return replace(model, **dict(zip(free, values.tolist(), strict=True)))

    def misses(values: Floats) -> Floats:
        tried = trial(values)
        curve = exact_levels(quotes, tried)
        return np.array(
            [
                hull_white_price(curve, item, tried.mean_reversion, tried.volatility)
                / max(market_price(curve, item), 1e-12)
                - 1
                for item in settings.options
            ]
        )

    ranges = {"mean_reversion": (0.05, 0.001, 3.0), "volatility": (0.01, 0.0001, 0.1)}
    start, low, high = np.array([ranges[name] for name in free]).T
    fit = least_squares(misses, start, bounds=(low, high), x_scale=start, xtol=1e-12, ftol=1e-12)
    at_bound = (np.isclose(fit.x, low, rtol=1e-3) | np.isclose(fit.x, high, rtol=1e-3)).any()
    worst = np.abs(fit.fun).max()
    message = (
        f"{len(fit.fun)} option prices are matched within "
        f"{worst:.2%}{', with a parameter at its bound' if at_bound else ''}."
    )
    findings.append(Finding("warning" if at_bound or worst > 0.1 else "note", "calibration", "curve.options", message))
    return trial(fit.x)
