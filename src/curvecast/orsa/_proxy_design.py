"""The points for the firm's own model to value, and a risk-neutral set for each."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from curvecast._run_folder import refuse_run_folder
from curvecast.curves import LogLinearCurve
from curvecast.errors import InputError, ModelError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.instruments import kinds_in
from curvecast.liabilities.proxy import (
    DRIVER_KINDS,
    PRICE_KINDS,
    YEARS,
    Design,
    Driver,
    Outlook,
    lay_out,
    shocked_markets,
)
from curvecast.market import MarketState, Scenario
from curvecast.orsa._following import held_spreads
from curvecast.orsa._hull_white import hull_white_model
from curvecast.orsa._inputs import Inputs, load_inputs
from curvecast.orsa._named_stresses import named_scenarios
from curvecast.orsa._proxy import check_series
from curvecast.orsa._proxy_files import class_of_shares
from curvecast.orsa._proxy_outlook import STAND_IN_VOLATILITY, stand_in_scenarios, year_end_scenarios
from curvecast.orsa._risk_neutral_set import write_risk_neutral_set
from curvecast.orsa._valuation import Valuation, value_portfolio
from curvecast.regulation import StandardFormula
from curvecast.schemas import ProxySettings, RunConfig, format_tenor
from curvecast.stress import basel_shocks

_MOST_SERIES = 3  # of each kind, unless the settings list the factors
_LEAST_PATHS = 10_000
_PATHS_A_POINT = 5
_TENORS = np.array([0.25, 1, 2, 3, 5, 7, 10, 15, 20, 30, 50], dtype=np.float64)


@dataclass(frozen=True, eq=False)
class WrittenDesign:
    """A new design, with the settings and today's market that it was made for, and what was assumed."""

    design: Design
    config: RunConfig
    market: MarketState
    findings: tuple[Finding, ...]


def design_points(config: RunConfig, count: int) -> WrittenDesign:
    """`count` points around the configuration's valuation date. The proxy's own files need not be there yet."""
    inputs = load_inputs(config.model_copy(update={"proxy": ProxySettings(factors=config.proxy.factors)}))
    valuation = value_portfolio(inputs)
    if not valuation.has_rates:
        raise InputError("proxy design: it needs a curve, and the files hold only prices. Add rate files.")
    sheet = valuation.sheet
    markets = [sheet.market]
    markets += [sheet.market_or_own(other) for name, other in valuation.markets.items() if name != valuation.regime]
    rng = np.random.default_rng(config.seed)
    outlook, outlook_findings = _outlook(inputs, valuation, max(_LEAST_PATHS, _PATHS_A_POINT * count), rng)
    drivers, driver_findings = _drivers(inputs, sheet.market, outlook)
    parameters = StandardFormula(sheet.market.rulebook, config.solvency).parameters
    shocks = shocked_markets(markets, drivers, parameters, class_of_shares(inputs.portfolio))
    design = lay_out(count, inputs.as_of, markets, drivers, shocks, outlook, rng)
    findings = (*inputs.findings, *valuation.assumed.findings, *outlook_findings, *driver_findings)
    return WrittenDesign(design, inputs.config, sheet.market, findings)


def write_point_sets(written: WrittenDesign, folder: str | Path, suffix: str) -> tuple[Finding, ...]:
    """A risk-neutral set on each point's liability curve, in a file named by its id. All have the same draws."""
    config = written.config
    design = written.design
    model, findings = hull_white_model(
        written.market.regulatory.liability, written.market.quotes, config.risk_neutral, config.curve
    )
    refuse_run_folder(Path(folder))
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as failure:
        raise InputError(f"{folder}: {failure.strerror}. Choose a folder that can be written.") from None
    for point, zeros in zip(design.ids, design.points.liability, strict=True):
        on_its_curve = replace(model, curve=LogLinearCurve(YEARS, zeros))
        curve_name = f"the liabilities' discount curve of the point {point}"
        write_risk_neutral_set(on_its_curve, config, Path(folder) / f"{point}.{suffix}", design.day, curve_name)
    return findings


def _outlook(
    inputs: Inputs, valuation: Valuation, paths: int, rng: np.random.Generator
) -> tuple[Outlook, list[Finding]]:
    config = inputs.config
    market = valuation.sheet.market
    findings = []
    history = _history(inputs, market)
    try:
        year = year_end_scenarios(market, history, inputs.headline_model, paths, config.seed)
    except (InputError, ModelError) as failure:
        year = stand_in_scenarios(paths, rng)
        message = (
            f"there are no one-year scenarios, so the design rests on normal moves of {1e4 * STAND_IN_VOLATILITY:.0f} "
            f"bp a year. The cause: {failure}"
        )
        findings.append(Finding("warning", "assumed", inputs.headline_model.name, message))
    basel = []
    with suppress(InputError):  # a currency that has none
        shocks = basel_shocks(market.currency, _TENORS)
        basel.append(Scenario.of_all_curves(_TENORS, shocks.to_numpy()))
    own_funds = valuation.sheet.after(year).own_funds
    return Outlook(year, own_funds, named_scenarios(valuation, history, config.stress), basel), findings


def _history(inputs: Inputs, market: MarketState) -> History:
    """An undated curve is a history of one day."""
    if inputs.market.quotes["date"].notna().any():
        return inputs.history[0]
    today = [market.discount_curve.zero(_TENORS)]
    return History.from_frame(pd.DataFrame(today, pd.DatetimeIndex([inputs.as_of]), [*map(format_tenor, _TENORS)]))


def _drivers(inputs: Inputs, market: MarketState, outlook: Outlook) -> tuple[list[Driver], list[Finding]]:
    """Those that are listed; or else what the portfolio follows, and lapses if a stress moves them."""
    if inputs.config.proxy.factors is not None:
        return [_listed_driver(text, market) for text in dict.fromkeys(inputs.config.proxy.factors)], []
    by_kind = _followed_prices(inputs.portfolio)
    by_kind["spread"] = held_spreads(inputs.portfolio)
    by_kind["exchange rate"] = [market.exchange_rate_name(code) for code in market.foreign]
    if any(stress.lapse_ratio != 1 for stress in outlook.stresses.values()):
        by_kind["lapse ratio"] = [""]
    drivers = [Driver(kind, name) for kind, names in by_kind.items() for name in names[:_MOST_SERIES]]
    left_out = [str(Driver(kind, name)) for kind, names in by_kind.items() for name in names[_MOST_SERIES:]]
    message = f"the points move {', '.join(['the curves', *map(str, drivers)])}"
    if left_out:
        message += f", and not {', '.join(left_out[:8])}{' and others' if left_out[8:] else ''}"
    message += ". The proxy will answer to nothing else. List the factors to choose others."
    return drivers, [Finding("warning" if left_out else "note", "assumed", "proxy.factors", message)]


def _listed_driver(text: str, market: MarketState) -> Driver:
    driver = Driver.named(text)
    if driver is None or (driver.kind == "exchange rate" and not driver.series):
        raise InputError(
            f"proxy.factors: '{text}' is no risk factor. Write one of {', '.join(DRIVER_KINDS)}, and after it any "
            "series, as in 'shares DAX' or 'exchange rate USD/EUR'."
        )
    check_series(driver, market, "proxy.factors")
    return driver


def _followed_prices(portfolio: pd.DataFrame) -> dict[str, list[str]]:
    """By kind of price, the series that holdings follow, the largest amount first. Those without one give ""."""
    followed: dict[str, list[str]] = {}
    for kind, rows in kinds_in(portfolio):
        if kind.follows_price and kind.risk in PRICE_KINDS:
            amounts = portfolio.loc[rows, "amount"].abs().groupby(kind.price_names(portfolio[rows])).sum()
            names = amounts.sort_values(ascending=False, kind="stable").index
            followed[kind.risk] = list(dict.fromkeys([*followed.get(kind.risk, []), *names]))
    return followed
