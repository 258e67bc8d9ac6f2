"""A short-rate model's mean reversion and volatility: as set, calibrated to options, or else assumed."""

from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves.quotes._quotes import Quotes
from curvecast.curves.short_rate._levels import exact_levels
from curvecast.curves.short_rate._model import Driver, ShortRateModel
from curvecast.curves.short_rate._options import hull_white_price, market_price
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import CurveSettings

_MEAN_REVERSION = 0.5  # slower, and the forwards of an exact fit swing more between quotes
_VOLATILITY = 0.01
_CIR_VOLATILITY = 0.05  # about the same noise, at a rate of 4%
_NOTABLE_MISS = 0.1  # of an option's price


class _Search(NamedTuple):
    """Where the calibration looks for one parameter."""

    parameter: str
    start: float
    lowest: float
    highest: float


_SEARCHES = (_Search("mean_reversion", 0.05, 0.001, 3.0), _Search("volatility", 0.01, 0.0001, 0.1))


def chosen_model(quotes: Quotes, settings: CurveSettings) -> tuple[ShortRateModel, list[Finding]]:
    """The model that the settings describe, and findings on the parameters that they leave open."""
    usual_volatility = _CIR_VOLATILITY if settings.method == "cir" else _VOLATILITY
    model = ShortRateModel(
        driver=cast(Driver, settings.method),
        mean_reversion=settings.mean_reversion or _MEAN_REVERSION,
        volatility=usual_volatility if settings.volatility is None else settings.volatility,
        jump_decay=settings.jump_decay,
        jump_rate=settings.jump_rate,
    )
    if settings.options and model.driver == "hull-white":
        return _calibrated_to_options(quotes, model, settings)
    findings = []
    if settings.volatility is None:
        findings.append(_assumed("curve.volatility", f"{usual_volatility:.0%}"))
    is_speed_searched = isinstance(settings.ufr, float)
    if settings.mean_reversion is None and not is_speed_searched:
        findings.append(_assumed("curve.mean_reversion", str(_MEAN_REVERSION)))
    return model, findings


def _assumed(place: str, value: str) -> Finding:
    return Finding("note", "assumed", place, f"{value}, a workable value that is not calibrated.")


def _calibrated_to_options(
    quotes: Quotes, model: ShortRateModel, settings: CurveSettings
) -> tuple[ShortRateModel, list[Finding]]:
    """Least squares on relative prices. The curve is fitted anew for each trial, as the thesis describes."""
    from scipy.optimize import least_squares

    searches = [search for search in _SEARCHES if getattr(settings, search.parameter) is None]
    if not 0 < len(searches) <= len(settings.options):
        raise InputError(
            "curve.options: they calibrate hull-white's unset mean reversion and volatility, and need an "
            "option for each."
        )

    def model_with(values: Floats) -> ShortRateModel:
        by_name = {search.parameter: value for search, value in zip(searches, values.tolist(), strict=True)}
        return replace(model, **by_name)

    def relative_misses(values: Floats) -> Floats:
        trial = model_with(values)
        curve = exact_levels(quotes, trial)
        modelled = [hull_white_price(curve, item, trial.mean_reversion, trial.volatility) for item in settings.options]
        quoted = [market_price(curve, item) for item in settings.options]
        return np.asarray(np.array(modelled) / np.maximum(quoted, 1e-12) - 1)

    start = np.array([search.start for search in searches])
    lowest = np.array([search.lowest for search in searches])
    highest = np.array([search.highest for search in searches])
    fit = least_squares(relative_misses, start, bounds=(lowest, highest), x_scale=start, xtol=1e-12, ftol=1e-12)
    is_at_bound = np.isclose(fit.x, lowest, rtol=1e-3) | np.isclose(fit.x, highest, rtol=1e-3)
    return model_with(fit.x), [_calibration_finding(fit.fun, bool(is_at_bound.any()))]


def _calibration_finding(relative_misses: Floats, is_at_bound: bool) -> Finding:
    worst = np.abs(relative_misses).max()
    message = f"{len(relative_misses)} option prices are matched within {worst:.2%}"
    if is_at_bound:
        message += ", with a parameter at its bound"
    is_doubtful = is_at_bound or worst > _NOTABLE_MISS
    return Finding("warning" if is_doubtful else "note", "calibration", "curve.options", f"{message}.")
