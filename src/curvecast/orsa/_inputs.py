"""A configuration's files, read and checked."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import pandas as pd

from curvecast.curves import build_history, with_exogenous
from curvecast.errors import InputError, LateDataError
from curvecast.findings import Finding, stop_on_errors
from curvecast.history import History
from curvecast.instruments import FOLLOWS, price_names_in, takes_spread
from curvecast.models import Model, create_models, ready_history
from curvecast.orsa._arrival import arrival_findings, late_series, old_series_findings
from curvecast.orsa._arrival import last_month_end as last_month_end
from curvecast.orsa._currencies import (
    curve_settings,
    exchange_series,
    foreign_curves,
    in_configured_currencies,
    with_home_currency,
)
from curvecast.orsa._following import with_followed_series
from curvecast.orsa._limits import check_size
from curvecast.orsa._portfolio_date import carry_portfolio, depends_on_its_date
from curvecast.sample import example_portfolio, example_shares, sample_files
from curvecast.schemas import AS_OF_PLACEHOLDER, UNIT_NAMES, Horizon, Paths, RunConfig, is_monthly, paths_in
from curvecast.sources import (
    Market,
    SourceFile,
    check_holdings,
    holdings_for,
    market_files,
    portfolio_files,
    read_market,
    read_portfolio,
)

Files = Mapping[str, Sequence[SourceFile]]  # by role: market, portfolio...
ROW_READ = "row_read"  # the column of `Inputs.portfolio` with each position's row in `portfolio_as_read`


@dataclass(frozen=True, eq=False)
class Inputs:
    """All that a run's tables depend on: its settings, and its files as bytes and as read."""

    config: RunConfig  # with its valuation date set
    as_of: date
    files: Files
    market: Market
    portfolio: pd.DataFrame
    models: Sequence[Model]  # the headline model first
    findings: tuple[Finding, ...]
    portfolio_as_read: pd.DataFrame | None = None  # before it was converted, or carried to the valuation date

    @property
    def headline_model(self) -> Model:
        """The model behind the board's figures: the first that is configured."""
        return self.models[0]

    @cached_property
    def history(self) -> tuple[History, tuple[Finding, ...]]:
        """The risk factors up to the valuation date, with what was filled in or left out to build them."""
        # Beside a curve, a portfolio of one's own needs only the prices that it holds.
        needs_held_prices_only = self.config.portfolio and _has_curve(self.market)
        prices = held_prices(self.portfolio) if needs_held_prices_only else None
        return market_history(self.market, self.config, prices, _held_spreads(self.portfolio))


def market_history(
    market: Market, config: RunConfig, prices: Collection[str] | None = None, spreads: Collection[str] = ()
) -> tuple[History, tuple[Finding, ...]]:
    """A market's curves and exchange rates, its prices (by default all), these spreads and the exogenous series.

    Beside a history of the home curve, a foreign curve or another series with a single date has no history.
    """
    single = _of_a_single_date(market, config) if _has_curve(market) else set()
    is_single = market.quotes["curve"].isin(single) | market.quotes["series"].isin(single)
    dated = replace(market, quotes=market.quotes[~is_single]) if single else market
    history, findings = build_history(
        dated,
        curve_settings(config, market),
        None if prices is None else [name for name in prices if name not in single],
        spreads=[name for name in spreads if name not in single],
        exchange={code: name for code, name in exchange_series(config).items() if name not in single},
        currencies=foreign_curves(config),
    )
    if not config.exogenous:
        return history, findings
    history, exogenous_findings = with_exogenous(history, market, config.exogenous, config.exogenous_lag)
    return history, findings + exogenous_findings


def _of_a_single_date(market: Market, config: RunConfig) -> set[str]:
    """The names of the foreign curves, and of the series beside the curves, that have no second date."""
    quotes = market.quotes
    by_curve = quotes[quotes["curve"].isin(list(foreign_curves(config)))].groupby("curve", observed=True)
    by_series = quotes[quotes["quote"].isin(("price", "exchange", "spread"))].groupby("series", observed=True)
    dates = pd.concat([by_curve["known"].nunique(), by_series["known"].nunique()])
    return set(dates.index[dates < 2])


def gather_files(config: RunConfig, given: Files | None = None) -> Files:
    """Read or download everything once, apart from the roles whose files are `given`.

    Portfolios named by `{as_of}` wait for `load_inputs`, which knows the date.
    """
    files = dict(given or {})
    for role, paths in (("previous_portfolio", config.previous_portfolio), ("portfolio", config.portfolio)):
        if role not in files and paths and not is_monthly(paths):
            files[role] = portfolio_files(paths_in(paths), role)
    if not config.portfolio:
        files["portfolio"] = [example_portfolio()]
    if "market" not in files:
        files["market"] = sample_files() if config.market.synthetic else market_files(config.market)
    return _in_order(files)


def _in_order(files: Files) -> Files:
    """The order of the table `inputs`, whenever each file was read."""
    first = {role: files[role] for role in ("previous_portfolio", "market", "portfolio") if role in files}
    return first | dict(files)


def with_monthly_portfolios(config: RunConfig, files: Files, as_of: date) -> Files:
    """Add the portfolios named by `{as_of}`. An archive has them already, so nothing is looked up for it."""
    found = dict(files)
    last_month = last_month_end(as_of)
    if config.previous_portfolio and "previous_portfolio" not in files:
        found["previous_portfolio"] = _dated_files("previous_portfolio", config.previous_portfolio, last_month)
    if config.portfolio and "portfolio" not in files:
        found["portfolio"] = _dated_files("portfolio", config.portfolio, as_of)
        if "previous_portfolio" not in found:
            with suppress(LateDataError):  # there is no such file, as in the first month
                found["previous_portfolio"] = _dated_files("portfolio", config.portfolio, last_month)
    return _in_order(found)


def _dated_files(key: str, paths: Paths, day: date) -> list[SourceFile]:
    return portfolio_files([path.replace(AS_OF_PLACEHOLDER, str(day)) for path in paths_in(paths)], key)


def read_holdings(config: RunConfig, files: Files, role: str = "portfolio") -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """The portfolio in a role's files, each under its mapping. A mapping must be for this month's or last month's."""
    both_months = [*files["portfolio"], *files.get("previous_portfolio", ())]
    check_holdings(config.holdings, [file.name for file in both_months])
    mappings = holdings_for(config.holdings, [file.name for file in files[role]])
    return read_portfolio(files[role], config.market, mappings)


def load_market(config: RunConfig, files: Sequence[SourceFile] | None = None) -> Market:
    """The configured rate files as known on the valuation date. An error among the findings raises."""
    if files is None and config.market.synthetic:
        files = sample_files()
    market = read_market(config.market, config.as_of, files, config.curve.is_least_squares)
    stop_on_errors(market.findings)
    market = replace(market, findings=(*config.file_findings, *market.findings))
    return with_home_currency(market, config)


def load_inputs(config: RunConfig, files: Files | None = None) -> Inputs:
    """Read and check a configuration's rates, portfolio and models, and settle its valuation date.

    `files` stand in for the configured ones, as when a run is recomputed from its archive.
    """
    indices = {curve: projection.index for curve, projection in config.curve.projections.items()}
    models = create_models(config.models, config.model_settings, indices)
    files = files or gather_files(config)
    as_of, market = _dated_market(config, files["market"])
    config = config.model_copy(update={"as_of": as_of})

    if not config.portfolio and not _has_curve(market) and (shares := _price_names(market)):
        files = {**files, "portfolio": [example_shares(shares)]}
    files = with_monthly_portfolios(config, files, as_of)
    as_read, reading_findings = read_holdings(config, files)
    numbered = as_read.assign(**{ROW_READ: range(len(as_read))})
    portfolio, portfolio_findings = _load_portfolio(numbered, config, files, market)

    followed = followed_series(portfolio, config)
    late = late_series(market, config.market, as_of, followed, foreign_curves(config))
    old = old_series_findings(market, config.market, as_of, followed if config.portfolio else _newest_price(market))
    findings = (*arrival_findings(late, as_of), *old, *market.findings, *reading_findings, *portfolio_findings)
    return Inputs(config, as_of, files, market, portfolio, models, findings, as_read)


def _has_curve(market: Market) -> bool:
    return bool((market.quotes["curve"] != "").any())


def _newest_price(market: Market) -> list[str]:
    """The price that ends last, if it stands beside a curve. The reader checks the age of prices that stand alone."""
    prices = market.quotes[market.quotes["quote"] == "price"]
    return prices["series"].tail(1).tolist() if _has_curve(market) else []


def _price_names(market: Market) -> list[str]:
    is_price = market.quotes["quote"] == "price"
    return sorted(set(market.quotes.loc[is_price, "series"]))


def _dated_market(config: RunConfig, files: Sequence[SourceFile]) -> tuple[date, Market]:
    """The valuation date, by default that of the last rate or price, and the market as known on it."""
    market = load_market(config, files)
    as_of = config.as_of
    if as_of is None:
        quotes = market.quotes
        if quotes["known"].isna().all():
            raise InputError(
                f"{market.files[0].name}: it has no dates, and models need a history. Give dates down; or, for "
                "`value`, its date with --as-of."
            )
        as_of = _last_trading_day(quotes)
        traded = quotes[(quotes["curve"] != "") | (quotes["quote"] == "price")]
        has_later_series = quotes["known"].max().date() > as_of
        if has_later_series or traded["curve"].nunique() > 1:
            # Read again up to that date, so that each curve's age is checked.
            market = load_market(config.model_copy(update={"as_of": as_of}), files)
    if config.market.synthetic:
        finding = Finding("warning", "synthetic", "market", "the rates are the built-in synthetic sample.")
        market = replace(market, findings=(finding, *market.findings))
    return as_of, market


def _last_trading_day(quotes: pd.DataFrame) -> date:
    """The curves' last date, or that of a closing price within the week after it. Other series do not move it."""
    dated = quotes[quotes["known"].notna()]
    points = dated[dated["curve"] != ""]
    prices = dated[dated["quote"] == "price"]
    if points.empty:
        last: date = (prices if len(prices) else dated)["known"].max().date()
        return last
    curves_end = points["known"].max()
    closes = prices[prices["known"] == prices["date"]]
    prices_end = closes["known"].max()
    follows_closely = curves_end < prices_end <= curves_end + pd.Timedelta(weeks=1)
    last = (prices_end if follows_closely else curves_end).date()
    return last


def _load_portfolio(
    portfolio: pd.DataFrame, config: RunConfig, files: Files, market: Market
) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """The holdings on the valuation date: carried there from `portfolio_date`, if that is another day."""
    is_of_today = config.portfolio_date in (None, config.as_of)
    has_other_currencies = bool(config.currencies)
    if is_of_today or not (depends_on_its_date(portfolio) or has_other_currencies):
        return on_its_market(portfolio, config, market)
    try:
        market_then = load_market(config.model_copy(update={"as_of": config.portfolio_date}), files["market"])
        portfolio, noted = on_its_market(portfolio, config, market_then)
        portfolio, carry_findings = carry_portfolio(portfolio, config, market_then, market)
    except InputError as failure:
        raise type(failure)(f"portfolio_date, {config.portfolio_date}: {failure}") from None
    return portfolio, noted + carry_findings


def on_its_market(
    portfolio: pd.DataFrame, config: RunConfig, market: Market
) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """A portfolio as read, tied to its own date's market: values in their own currencies, and series to follow."""
    portfolio, findings = in_configured_currencies(portfolio, config, market)
    return with_followed_series(portfolio, config.follows, market), tuple(findings)


def followed_series(portfolio: pd.DataFrame, config: RunConfig) -> set[str]:
    """The names of all the prices, spreads and exchange rates that the portfolio's value depends on."""
    return {*held_prices(portfolio), *_held_spreads(portfolio), *exchange_series(config).values()}


def _held_spreads(portfolio: pd.DataFrame) -> list[str]:
    if FOLLOWS not in portfolio:
        return []
    return sorted(set(portfolio.loc[takes_spread(portfolio), FOLLOWS]) - {""})


def held_prices(portfolio: pd.DataFrame) -> set[str]:
    """The names of the price series that its shares follow."""
    return set(price_names_in(portfolio))


def backfill_config(config: RunConfig, files: Files, last: date) -> RunConfig:
    """The settings of a backfill up to `last`: one portfolio file for all months is of that month."""
    if config.portfolio_date or not config.portfolio or is_monthly(config.portfolio):
        return config
    read_holdings(config, files)  # a faulty file stops the backfill once, not every month
    return config.model_copy(update={"portfolio_date": last})


def model_history(inputs: Inputs) -> tuple[History, list[Horizon], tuple[Finding, ...]]:
    """The history, and the configured horizons that its frequency allows."""
    history, findings = inputs.history
    for model in inputs.models:
        model.check_curves(history)
    horizons = list(dict.fromkeys(_in_steps_of(history, Horizon.parse(text)) for text in inputs.config.horizons))
    possible = [horizon for horizon in horizons if history.supports(horizon.unit)]
    if not possible:
        history.sampled(horizons[0].unit)  # raises, and says why
    for horizon in horizons:
        if horizon not in possible and history.unit:
            message = (
                f"the data has one value a {UNIT_NAMES[history.unit]}, so the scenarios and backtests "
                f"at {horizon} are left out."
            )
            findings += (Finding("warning", "frequency", "horizons", message),)
    return history, possible, findings


def _in_steps_of(history: History, horizon: Horizon) -> Horizon:
    """On quarterly data, such as a property index makes of a history, twelve months are four quarters."""
    if history.unit == "q" and horizon.unit == "m" and horizon.steps % 3 == 0:
        return Horizon.parse(f"{horizon.steps // 3}q")
    return horizon


def check_run(inputs: Inputs) -> None:
    """Raise now what would stop the run later."""
    history, horizons, _ = model_history(inputs)
    check_size(inputs.config, len(history.series))
    if inputs.config.curve.as_quoted:
        raise InputError(
            "curve.as_quoted: a valuation needs scenarios of zero rates. Use it with forecast and backtest only."
        )
    headline_model = inputs.models[0]
    suited = [horizon for horizon in horizons if horizon.unit in headline_model.units]
    for horizon in suited or horizons:
        try:
            ready_history(headline_model, history, horizon)
        except InputError as failure:
            raise InputError(f"{inputs.market.files[0].name}: {failure}") from None
