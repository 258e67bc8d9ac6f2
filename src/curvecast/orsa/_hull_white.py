"""The risk-neutral model that a configuration asks for, and its paths."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve, Quotes, fit_curve
from curvecast.findings import Finding
from curvecast.risk_neutral import HullWhitePaths, Paths
from curvecast.schemas import CurveSettings, RiskNeutralSettings

_WORKABLE = {"mean_reversion": 0.05, "volatility": 0.008}
_WORKABLE_EQUITY_VOLATILITY = 0.2


def hull_white_model(
    curve: Curve,
    quotes: Quotes,
    settings: RiskNeutralSettings,
    curve_settings: CurveSettings,
    needs_equity: bool = False,
) -> tuple[HullWhitePaths, tuple[Finding, ...]]:
    """The configured model on a curve, with a finding for each parameter that was assumed.

    It has an equity index if the settings ask for one, or the caller `needs_equity`.
    """
    model, findings = _rates_model(curve, quotes, settings, curve_settings)
    if not (needs_equity or settings.has_equity):
        return model, findings
    volatility = settings.equity_volatility
    if volatility is None:
        volatility = _WORKABLE_EQUITY_VOLATILITY
        message = f"{volatility:.0%} is a workable value, not calibrated to option prices. Set it."
        findings += (Finding("note", "assumed", "risk_neutral.equity_volatility", message),)
    if settings.equity_correlation is None:
        message = "The equity index is taken to be uncorrelated with the short rate. Set it."
        findings += (Finding("note", "assumed", "risk_neutral.equity_correlation", message),)
    return replace(model, equity_volatility=volatility, equity_correlation=settings.equity_correlation or 0.0), findings


def _rates_model(
    curve: Curve, quotes: Quotes, settings: RiskNeutralSettings, curve_settings: CurveSettings
) -> tuple[HullWhitePaths, tuple[Finding, ...]]:
    """Hull-White on a curve. A parameter that is not set is fitted to `curve.options`, or else is a workable value."""
    parameters = {name: getattr(settings, name) for name in _WORKABLE if getattr(settings, name) is not None}
    unset = sorted(_WORKABLE.keys() - parameters.keys())
    if unset and curve_settings.options:
        fitted = fit_curve(quotes, CurveSettings(method="hull-white", options=curve_settings.options, **parameters))
        return HullWhitePaths(curve, **{name: fitted.parameters[name] for name in _WORKABLE}), fitted.findings
    findings = []
    for name in unset:
        message = (
            f"{_WORKABLE[name]:g} is a workable value, not calibrated to option prices. Set it, or give curve.options."
        )
        findings.append(Finding("note", "assumed", f"risk_neutral.{name}", message))
    return HullWhitePaths(curve, **_WORKABLE | parameters), tuple(findings)


def hull_white_paths(model: HullWhitePaths, settings: RiskNeutralSettings, seed: int) -> Iterator[Paths]:
    """The configured paths, in pieces. They are the same at every call."""
    return model.simulate(path_times(settings), np.array(settings.tenors), settings.paths, np.random.default_rng(seed))


def path_times(settings: RiskNeutralSettings) -> Floats:
    """The years from today, from 0, at which the paths have values."""
    return np.arange(settings.years * settings.steps_a_year + 1) / settings.steps_a_year
