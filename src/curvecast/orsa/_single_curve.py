"""One date's curve by any method, with only the adjustments that were asked for."""

from typing import cast, get_args

from curvecast.curves import MARKET_METHODS, FittedCurve, Quotes, fit_curve, latest_quotes
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.orsa._inputs import load_market
from curvecast.regulation import REGIMES, Direction, Parameters, regulatory_parameters
from curvecast.schemas import RunConfig


def single_curve(config: RunConfig, shock: str | None = None) -> FittedCurve:
    """`config.curve.method` may be a regulatory method here."""
    method = config.curve.method
    if method not in (*MARKET_METHODS, *REGIMES):
        raise InputError(f"--method {method} is unknown. Choose from {', '.join([*MARKET_METHODS, *REGIMES])}.")
    if shock not in (None, *get_args(Direction)):
        raise InputError(f"--shock {shock} is unknown. Choose up or down.")
    market = load_market(config)
    day, quotes, findings = latest_quotes(market, config.curve.name)
    findings += market.findings
    parameters = None
    if method in REGIMES:
        # With --ufr alone nothing else is looked up, even if the files name their currency.
        currency = config.market.currency or (market.currency if config.regulation.ufr is None else None)
        parameters = regulatory_parameters(config.regulation, currency, config.as_of or day)
    try:
        fitted = _regulatory(quotes, method, parameters, shock) if parameters else _market(quotes, config, shock)
    except InputError as failure:
        raise InputError(f"{market.files[0].name}{f' on {day}' if day else ''}: {failure}") from None
    return FittedCurve(fitted.curve, fitted.parameters, findings + fitted.findings)


def _regulatory(quotes: Quotes, method: str, parameters: Parameters, shock: str | None) -> FittedCurve:
    regime = REGIMES[method].calibrate(quotes, parameters)
    curves = regime.shocked(quotes, cast(Direction, shock)) if shock else regime.curves(quotes)
    described = regime.described()
    notes = tuple(
        Finding("note", "assumed", name, f"{value:g}, from {source}.")
        for name, value, source in described
        if source.startswith("EIOPA")
    )
    return FittedCurve(
        curves.liability, {name: value for name, value, _ in described}, regime.parameters.findings + notes
    )


def _market(quotes: Quotes, config: RunConfig, shock: str | None) -> FittedCurve:
    rules = config.regulation
    for option, value in {"shock": shock, "va": rules.va, "alpha": rules.alpha, "ufr": rules.ufr}.items():
        if value:
            raise InputError(f"--{option} has no meaning for {config.curve.method}. Use {' or '.join(REGIMES)}.")
    liquid = quotes.up_to(rules.llp) if rules.llp else quotes
    if not liquid.instruments:
        raise InputError(f"no quote is as short as --llp {rules.llp:g}. Give a longer one.")
    return fit_curve(liquid.less(rules.cra or 0.0), config.curve)
