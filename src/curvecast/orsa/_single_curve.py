"""One date's curve by any method, with only the adjustments that were asked for."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast, get_args

from curvecast.curves import MARKET_METHODS, FittedCurve, build_curves, curve_names, latest_quotes
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.orsa._markets import calibrate_regime
from curvecast.orsa._published_rules import PublishedRules, printed_workbook
from curvecast.orsa._rates import load_market
from curvecast.regulation import RULEBOOKS, Direction
from curvecast.schemas import RunConfig
from curvecast.sources import PUBLISHED_CURVE, Market, SourceFile


def single_curve(
    config: RunConfig,
    shock: str | None = None,
    projection: str | None = None,
    files: Sequence[SourceFile] | None = None,
) -> FittedCurve:
    """The valuation date's curve by `config.curve.method`, which may be a regulatory method here.

    `shock` is the standard formula's, `up` or `down`. `projection` names another curve than the one that discounts.
    `files` stand in for the configured rate files.
    """
    method = config.curve.method
    methods = (*MARKET_METHODS, *RULEBOOKS)
    if method not in methods:
        raise InputError(f"--method {method} is unknown. Choose from {', '.join(methods)}.")
    if shock not in (None, *get_args(Direction)):
        raise InputError(f"--shock {shock} is unknown. Choose up or down.")
    market = load_market(config, files)
    names = curve_names(market, config.curve)
    if projection not in (None, *names):
        raise InputError(f"--projection {projection}: there is no such curve. Choose from {', '.join(names)}.")
    if method in RULEBOOKS:
        fitted = _regulatory_curve(market, config, cast(Direction | None, shock), projection)
    else:
        fitted = _market_curve(market, config, shock, projection)
    return replace(fitted, findings=market.findings + fitted.findings)


def _market_curve(market: Market, config: RunConfig, shock: str | None, curve: str | None) -> FittedCurve:
    regulatory_options = {"shock": shock, "va": config.regulation.va, "alpha": config.regulation.alpha}
    for option, value in regulatory_options.items():
        if value:
            raise InputError(f"--{option} has no meaning for {config.curve.method}. Use {' or '.join(RULEBOOKS)}.")
    built = build_curves(market, config.curve, config.as_of, config.regulation.cra or 0.0)
    name = curve or curve_names(market, config.curve)[0]
    return FittedCurve(built.curves[name], built.parameters, built.findings)


def _regulatory_curve(market: Market, config: RunConfig, shock: Direction | None, curve: str | None) -> FittedCurve:
    for option in ("mean_reversion", "volatility"):
        if getattr(config.curve, option) is not None:
            raise InputError(f"--{option.replace('_', '-')} has no meaning for {config.curve.method}. Remove it.")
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
        place = f"{market.place_of(name)} on {day}" if day else market.place_of(name)
        raise InputError(f"{place}: {failure}") from None
    described = regime.described()
    parameters = {key: value for key, value, _ in described}
    if shock:
        parameters |= regime.shocked_parameters(quotes, shock)
    notes = tuple(
        Finding("note", "assumed", key, f"{value:g}, from {source}.")
        for key, value, source in described
        if source.startswith("EIOPA")
    )
    return FittedCurve(curves.liability, parameters, findings + regime.parameters.findings + notes)
