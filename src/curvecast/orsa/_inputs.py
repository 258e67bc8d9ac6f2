"""A configuration's files, read and checked."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

import pandas as pd

from curvecast.curves import build_history, with_exogenous
from curvecast.errors import InputError, LateDataError
from curvecast.findings import Finding, stop_on_errors
from curvecast.history import History
from curvecast.models import Model, create_models, ready_history
from curvecast.orsa._arrival import arrival_findings, late_series
from curvecast.orsa._limits import check_size
from curvecast.orsa._portfolio_date import carry_portfolio, depends_on_its_date
from curvecast.sample import example_portfolio, example_shares, sample_files
from curvecast.schemas import UNIT_NAMES, Horizon, RunConfig
from curvecast.sources import Market, SourceFile, load_files, market_files, read_market, read_portfolio
from curvecast.valuation import price_names

Files = Mapping[str, Sequence[SourceFile]]  # by role: market, portfolio...
_AS_OF = "{as_of}"  # in the name of a portfolio file


@dataclass(frozen=True, eq=False)
class Inputs:
    """All that a run's tables depend on."""

    config: RunConfig  # with its valuation date set
    as_of: date
    files: Files
    market: Market
    portfolio: pd.DataFrame
    models: Sequence[Model]  # the headline model first
    findings: tuple[Finding, ...]

    @cached_property
    def history(self) -> tuple[History, tuple[Finding, ...]]:
        # Beside a curve, a portfolio of one's own needs only the prices that it holds.
        held = held_prices(self.portfolio)
        selective = self.config.portfolio and (self.market.quotes["curve"] != "").any()
        history, findings = build_history(self.market, self.config.curve, held if selective else None)
        if not self.config.exogenous:
            return history, findings
        history, noted = with_exogenous(history, self.market, self.config.exogenous, self.config.exogenous_lag)
        return history, findings + noted


def gather_files(config: RunConfig) -> Files:
    """Read or download everything once. Portfolios named by `{as_of}` wait for `load_inputs`, which knows the date."""
    files: dict[str, Sequence[SourceFile]] = {}
    for role, path in (("previous_portfolio", config.previous_portfolio), ("portfolio", config.portfolio)):
        if path and _AS_OF not in path:
            files[role] = _one_file(role, path)
    if not config.portfolio:
        files["portfolio"] = [example_portfolio()]
    files["market"] = sample_files() if config.market.synthetic else market_files(config.market)
    return _in_order(files)


def _in_order(files: Files) -> Files:
    """The order of the table `inputs`, whenever each file was read."""
    first = {role: files[role] for role in ("previous_portfolio", "market", "portfolio") if role in files}
    return first | dict(files)


def with_monthly_portfolios(config: RunConfig, files: Files, as_of: date) -> Files:
    """Add the portfolios named by `{as_of}`. An archive has them already, so nothing is looked up for it."""
    found = dict(files)
    last_month = str(as_of.replace(day=1) - timedelta(1))
    if config.previous_portfolio and "previous_portfolio" not in files:
        path = config.previous_portfolio.replace(_AS_OF, last_month)
        found["previous_portfolio"] = _one_file("previous_portfolio", path)
    if config.portfolio and "portfolio" not in files:
        found["portfolio"] = _one_file("portfolio", config.portfolio.replace(_AS_OF, str(as_of)))
        if "previous_portfolio" not in found:
            with suppress(LateDataError):  # there is no such file, as in the first month
                found["previous_portfolio"] = _one_file("portfolio", config.portfolio.replace(_AS_OF, last_month))
    return _in_order(found)


def _one_file(key: str, path: str) -> list[SourceFile]:
    files = load_files([path])
    if len(files) != 1:
        raise InputError(f"{key}: {path} holds {len(files)} files. Name one.")
    return files


def load_market(config: RunConfig, files: Sequence[SourceFile] | None = None) -> Market:
    """The configured rate files as known on the valuation date. An error among the findings raises."""
    market = read_market(
        config.market, config.as_of, sample_files() if files is None and config.market.synthetic else files
    )
    stop_on_errors(market.findings)
    return market


def load_inputs(config: RunConfig, files: Files | None = None) -> Inputs:
    """`files` stand in for the configured ones, as when a run is recomputed from its archive."""
    indices = {curve: projection.index for curve, projection in config.curve.projections.items()}
    models = create_models(config.models, config.model_settings, indices)
    files = files or gather_files(config)
    market = load_market(config, files["market"])
    if (
        not config.portfolio
        and (market.quotes["curve"] == "").all()
        and (is_price := market.quotes["quote"] == "price").any()
    ):
        files = {**files, "portfolio": [example_shares(sorted(set(market.quotes.loc[is_price, "series"])))]}
    if market.quotes["known"].isna().all():
        raise InputError(f"{market.files[0].name}: it has no dates, and models need a history. Give dates down.")
    if config.as_of is None:
        priced = market.quotes[(market.quotes["curve"] != "") | (market.quotes["quote"] == "price")]
        last = (priced if len(priced) else market.quotes)["known"].max().date()
        config = config.model_copy(update={"as_of": last})
        if market.quotes["known"].max().date() > last or priced["curve"].nunique() > 1:
            market = load_market(config, files["market"])  # so that each curve's age is checked
    if config.market.synthetic:
        finding = Finding("warning", "synthetic", "market", "the rates are the built-in synthetic sample.")
        market = replace(market, findings=(finding, *market.findings))
    assert config.as_of is not None
    files = with_monthly_portfolios(config, files, config.as_of)
    portfolio, findings = read_portfolio(files["portfolio"][0], config.market)
    if config.portfolio_date not in (None, config.as_of) and depends_on_its_date(portfolio):
        try:
            then = load_market(config.model_copy(update={"as_of": config.portfolio_date}), files["market"])
            portfolio, carried = carry_portfolio(portfolio, config, then, market)
        except InputError as failure:
            raise type(failure)(f"portfolio_date, {config.portfolio_date}: {failure}") from None
        findings += carried
    late = late_series(market, config.market, config.as_of, held_prices(portfolio))
    findings = (*arrival_findings(late, config.as_of), *market.findings, *findings)
    return Inputs(config, config.as_of, files, market, portfolio, models, findings)


def held_prices(portfolio: pd.DataFrame) -> set[str]:
    """The names of the price series that its shares follow."""
    return set(price_names(portfolio[portfolio["kind"] == "equity"]))


def backfill_config(config: RunConfig, files: Files, last: date) -> RunConfig:
    """The settings of a backfill up to `last`: one portfolio file for all months is of that month."""
    if config.portfolio_date or not config.portfolio or _AS_OF in config.portfolio:
        return config
    read_portfolio(files["portfolio"][0], config.market)  # a faulty file stops the backfill once, not every month
    return config.model_copy(update={"portfolio_date": last})


def model_history(inputs: Inputs) -> tuple[History, list[Horizon], tuple[Finding, ...]]:
    """The history, and the configured horizons that its frequency allows."""
    history, findings = inputs.history
    for model in inputs.models:
        model.check_curves(history)
    horizons = list(dict.fromkeys(map(Horizon.parse, inputs.config.horizons)))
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


def check_run(inputs: Inputs) -> None:
    """Raise now what would stop the run later."""
    history, horizons, _ = model_history(inputs)
    check_size(inputs.config, len(history.series))
    if inputs.config.curve.as_quoted:
        raise InputError(
            "curve.as_quoted: a valuation needs scenarios of zero rates. Use it with forecast and backtest only."
        )
    suited = [horizon for horizon in horizons if horizon.unit in inputs.models[0].units]
    for horizon in suited or horizons:
        try:
            ready_history(inputs.models[0], history, horizon)
        except InputError as failure:
            raise InputError(f"{inputs.market.files[0].name}: {failure}") from None
