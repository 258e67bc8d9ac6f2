"""A configuration's files, read and checked."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import pandas as pd

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.liabilities.proxy import ProxyBook
from curvecast.models import Model, create_models, ready_history
from curvecast.orsa._arrival import arrival_findings, late_series, old_series_findings
from curvecast.orsa._currencies import foreign_curves, in_configured_currencies
from curvecast.orsa._files import Files, gather_files, read_holdings, with_monthly_portfolios
from curvecast.orsa._following import followed_series, held_prices, held_spreads, with_followed_series
from curvecast.orsa._history import market_history
from curvecast.orsa._limits import check_size
from curvecast.orsa._planned import load_planned
from curvecast.orsa._policy_files import policy_series
from curvecast.orsa._portfolio_date import carry_portfolio, depends_on_its_date
from curvecast.orsa._proxy_files import load_proxy, proxy_series
from curvecast.orsa._rates import dated_market, has_curve, load_market
from curvecast.sample import example_shares
from curvecast.schemas import UNIT_NAMES, Horizon, RunConfig, is_monthly
from curvecast.sources import Market, date_findings
from curvecast.valuation.plan import PlanPortfolios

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
    planned: PlanPortfolios = field(default_factory=PlanPortfolios)  # what the business plan buys and writes
    proxy: ProxyBook | None = None  # the latest up to the valuation date

    @property
    def headline_model(self) -> Model:
        """The model behind the board's figures: the first that is configured."""
        return self.models[0]

    @cached_property
    def history(self) -> tuple[History, tuple[Finding, ...]]:
        """The risk factors up to the valuation date, with what was filled in or left out to build them."""
        # Beside a curve, a portfolio of one's own needs only the prices that it holds.
        needs_held_prices_only = self.config.portfolio and has_curve(self.market)
        held = [self.portfolio] if self.planned.mix is None else [self.portfolio, self.planned.mix]
        prices = {name for portfolio in held for name in held_prices(portfolio)} if needs_held_prices_only else None
        if prices is not None:
            prices.update(policy_series(self.config, self.market, self.portfolio))
            prices.update(proxy_series(self.config, self.proxy, self.market, "price"))
        spreads = {name for portfolio in held for name in held_spreads(portfolio)}
        spreads.update(proxy_series(self.config, self.proxy, self.market, "spread"))
        return market_history(self.market, self.config, prices, sorted(spreads))


def load_inputs(config: RunConfig, files: Files | None = None) -> Inputs:
    """Read and check a configuration's rates, portfolio and models, and settle its valuation date.

    `files` stand in for the configured ones, as when a run is recomputed from its archive.
    """
    indices = {curve: projection.index for curve, projection in config.curve.projections.items()}
    models = create_models(config.models, config.model_settings, indices)
    files = files or gather_files(config)
    as_of, market = dated_market(config, files["market"])
    config = config.model_copy(update={"as_of": as_of})

    if not config.portfolio and not has_curve(market) and (shares := _price_names(market)):
        files = {**files, "portfolio": [example_shares(shares)]}
    files = with_monthly_portfolios(config, files, as_of)
    as_read, reading_findings = read_holdings(config, files)
    reading_findings += tuple(date_findings(as_read, config.portfolio_date or as_of))
    numbered = as_read.assign(**{ROW_READ: range(len(as_read))})
    portfolio, portfolio_findings = _load_portfolio(numbered, config, files, market)

    followed = followed_series(portfolio, config) | set(policy_series(config, market, portfolio))
    proxy, proxy_findings = load_proxy(config, files, as_of, portfolio)
    followed |= proxy_series(config, proxy, market, "price") | proxy_series(config, proxy, market, "spread")
    late = late_series(market, config.market, as_of, followed, foreign_curves(config))
    old = old_series_findings(market, config.market, as_of, followed if config.portfolio else _newest_price(market))
    findings = (*arrival_findings(late, as_of), *old, *market.findings, *reading_findings, *portfolio_findings)
    planned, planned_findings = load_planned(config, files, market)
    findings += (*planned_findings, *proxy_findings)
    return Inputs(config, as_of, files, market, portfolio, models, findings, as_read, planned, proxy)


def _newest_price(market: Market) -> list[str]:
    """The price that ends last, if it stands beside a curve. The reader checks the age of prices that stand alone."""
    prices = market.quotes[market.quotes["quote"] == "price"]
    return prices["series"].tail(1).tolist() if has_curve(market) else []


def _price_names(market: Market) -> list[str]:
    is_price = market.quotes["quote"] == "price"
    return sorted(set(market.quotes.loc[is_price, "series"]))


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
