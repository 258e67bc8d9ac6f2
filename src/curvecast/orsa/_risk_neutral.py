"""A risk-neutral set on the regulatory curve."""

from collections.abc import Iterator

import numpy as np

from curvecast.curves import Curve, Quotes, fit_curve
from curvecast.findings import Finding
from curvecast.orsa._results import Results, facts
from curvecast.orsa._valuation import Valuation
from curvecast.risk_neutral import HullWhitePaths, Paths, martingale_table
from curvecast.schemas import CurveSettings, RunConfig

_USUAL = {"mean_reversion": 0.05, "volatility": 0.008}


def risk_neutral_model(config: RunConfig, curve: Curve, quotes: Quotes) -> tuple[HullWhitePaths, tuple[Finding, ...]]:
    given = {name: value for name in _USUAL if (value := getattr(config.risk_neutral, name)) is not None}
    findings: tuple[Finding, ...] = ()
    if len(given) < len(_USUAL) and config.curve.options:
        fitted = fit_curve(quotes, CurveSettings(method="hull-white", options=config.curve.options, **given))
        given, findings = {name: fitted.parameters[name] for name in _USUAL}, fitted.findings
    for name in sorted(_USUAL.keys() - given.keys()):
        message = (
            f"{_USUAL[name]:g} is a workable value, not calibrated to option prices. Set it, or give curve.options."
        )
        findings += (Finding("note", "assumed", f"risk_neutral.{name}", message),)
    return HullWhitePaths(curve, **_USUAL | given), findings


def risk_neutral_paths(config: RunConfig, model: HullWhitePaths) -> Iterator[Paths]:
    """The same paths at every call."""
    settings = config.risk_neutral
    times = np.arange(settings.years * settings.steps_a_year + 1) / settings.steps_a_year
    return model.simulate(times, np.array(settings.tenors), settings.paths, np.random.default_rng(config.seed))


def risk_neutral_results(config: RunConfig, valuation: Valuation) -> Results:
    if valuation.sheet.basis is None:
        return Results()
    curve, quotes = valuation.sheet.basis.regulatory.liability, valuation.sheet.basis.quotes
    model, findings = risk_neutral_model(config, curve, quotes)
    about = (
        f"{config.risk_neutral.paths:,} antithetic Hull-White paths, with a mean reversion of "
        f"{model.mean_reversion:.3g} and a volatility of {model.volatility:.2%}"
    )
    return Results(
        {"martingale_tests": martingale_table(curve, risk_neutral_paths(config, model)), **facts(risk_neutral=about)},
        findings,
    )
