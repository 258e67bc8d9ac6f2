"""One date's curve by any method, with only the adjustments that were asked for."""

from dataclasses import replace
from typing import cast, get_args

from curvecast.curves import MARKET_METHODS, FittedCurve, build_curves, curve_names, latest_quotes
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.orsa._basis import calibrate_regime
from curvecast.orsa._inputs import load_market
from curvecast.orsa._published_rules import PublishedRules, printed_workbook
from curvecast.regulation import REGIMES, Direction, Regime2027
from curvecast.schemas import RunConfig
from curvecast.sources import PUBLISHED_CURVE, Market


def single_curve(config: RunConfig, shock: str | None = None, projection: str | None = None) -> FittedCurve:
    """`config.curve.method` may be a regulatory method here. `projection` names another curve than the first."""
    method = config.curve.method
    if method not in (*MARKET_METHODS, *REGIMES):
        raise InputError(f"--method {method} is unknown. Choose from {', '.join([*MARKET_METHODS, *REGIMES])}.")
    if shock not in (None, *get_args(Direction)):
        raise InputError(f"--shock {shock} is unknown. Choose up or down.")
    market = load_market(config)
    if projection not in (None, *(names := curve_names(market, config.curve))):
        raise InputError(f"--projection {projection}: there is no such curve. Choose from {', '.join(names)}.")
    if method in REGIMES:
        fitted = _regulatory(market, config, cast(Direction | None, shock), projection)
    else:
        for option, value in {"shock": shock, "va": config.regulation.va, "alpha": config.regulation.alpha}.items():
            if value:
                raise InputError(f"--{option} has no meaning for {method}. Use {' or '.join(REGIMES)}.")
        built = build_curves(market, config.curve, config.as_of, config.regulation.cra or 0.0)
        fitted = FittedCurve(built.curves[projection or names[0]], built.parameters, built.findings)
    return replace(fitted, findings=market.findings + fitted.findings)


def _regulatory(market: Market, config: RunConfig, shock: Direction | None, curve: str | None) -> FittedCurve:
    for name in ("mean_reversion", "volatility"):
        if getattr(config.curve, name) is not None:
            raise InputError(f"--{name.replace('_', '-')} has no meaning for {config.curve.method}. Remove it.")
    day, quotes, findings = latest_quotes(market, config.curve, curve or config.regulation.curve)
    name = curve or config.regulation.curve or curve_names(market, config.curve)[0]
    # With --ufr alone nothing else is looked up, even if the files name their currency.
    currency = config.market.currency or (market.currency if config.regulation.ufr is None else None)
    try:
        if name == PUBLISHED_CURVE and market.eiopa and day:
            workbook = printed_workbook(market, quotes, day)
            published = PublishedRules(workbook, market, None, config.regulation, config.as_of or day)
            quotes, regime = published.calibrated(config.curve.method)
        else:
            regime = calibrate_regime(config.curve.method, quotes, config.regulation, currency, config.as_of or day)
        curves = regime.shocked(quotes, shock) if shock else regime.curves(quotes)
    except InputError as failure:
        raise InputError(f"{market.place_of(name)}{f' on {day}' if day else ''}: {failure}") from None
    described = regime.described()
    parameters = {key: value for key, value, _ in described}
    if shock and isinstance(regime, Regime2027):
        parameters["llfr"] = float(regime.last_liquid_forward(regime.shocked_liquid(quotes, shock)))
    notes = tuple(
        Finding("note", "assumed", key, f"{value:g}, from {source}.")
        for key, value, source in described
        if source.startswith("EIOPA")
    )
    return FittedCurve(curves.liability, parameters, findings + regime.parameters.findings + notes)
