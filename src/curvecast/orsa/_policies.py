"""The built-in model's book of policies, from a run's files and settings."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from curvecast.errors import InputError
from curvecast.findings import Finding, Severity
from curvecast.liabilities import ReactingLiability
from curvecast.liabilities.policies import LifeShocks, ModelPoints, PolicyBook, PolicyModel, Product
from curvecast.market import MarketState
from curvecast.orsa._hull_white import hull_white_model
from curvecast.orsa._inputs import Inputs
from curvecast.orsa._policy_files import backing_by_class, policy_series
from curvecast.orsa._policy_tables import assumptions_table, noise_findings, policy_tables
from curvecast.orsa._results import Results
from curvecast.regulation import StandardFormula
from curvecast.risk_neutral import yearly_draws
from curvecast.sample import insurer_policies, invented_mortality, template_policies
from curvecast.schemas import AS_OF_PLACEHOLDER, FundSettings, PolicySettings, is_monthly
from curvecast.sources import read_model_points, read_mortality, with_mortality

_CERTAIN_ANNUITY_YEARS = 20  # where neither the model point nor a mortality table ends an annuity
_MOST_DRAWS = 50_000_000  # paths times years; about a dozen arrays of that size are held


def policy_book(
    inputs: Inputs, market: MarketState, regimes: Sequence[MarketState] = ()
) -> tuple[ReactingLiability | None, Results]:
    """The configured policies on today's market, with their tables and findings. See `PolicyBook` for `regimes`."""
    config = inputs.config
    settings = config.policies
    if settings is None:
        return None, Results()
    if not market.has_rates:
        raise InputError("policies: they need a curve, and the files hold only prices. Add rate files.")
    points, reading_findings = _model_points(inputs)
    years = int(points.term.max())
    paths = config.risk_neutral.paths
    if paths * years > _MOST_DRAWS:
        raise InputError(
            f"risk_neutral.paths: policies hold all their paths in memory, and {paths:,} of {years} years are too "
            f"many. Give at most {_MOST_DRAWS // years // 2 * 2:,}."
        )

    has_shares = _has_shares(points, settings)
    rates, model_findings = hull_white_model(
        market.regulatory.liability, market.quotes, config.risk_neutral, config.curve, needs_equity=has_shares
    )
    draws = yearly_draws(
        rates.mean_reversion,
        rates.volatility,
        rates.equity_volatility or 0.0,
        rates.equity_correlation,
        years,
        paths,
        np.random.default_rng(config.seed),
    )
    series = policy_series(config, inputs.market, inputs.portfolio) if has_shares else []
    shocks = LifeShocks.of(StandardFormula(market.rulebook, config.solvency).parameters)
    model = PolicyModel(points, settings, draws, market, *series)
    equity_class, class_findings = _equity_class(model, inputs.portfolio)
    book = PolicyBook(model, shocks, regimes, equity_class)

    tables = policy_tables(book) | assumptions_table(book.model, rates, inputs.files)
    findings = (
        *reading_findings,
        *_left_from_template(inputs),
        *model_findings,
        *_assumed(book.model),
        *class_findings,
        *_dating(inputs, settings),
        *noise_findings(tables),
    )
    return book, Results(tables, findings)


def _model_points(inputs: Inputs) -> tuple[ModelPoints, tuple[Finding, ...]]:
    (file,) = inputs.files["model_points"]
    table, findings = read_model_points(file, inputs.config.market)
    if not inputs.files.get("mortality"):
        table, assumed = _with_annuities_certain(table, file.name)
        return ModelPoints.of(table), findings + assumed
    (mortality_file,) = inputs.files["mortality"]
    mortality, mortality_findings = read_mortality(mortality_file, inputs.config.market)
    table, coverage_findings = with_mortality(table, mortality, mortality_file.name)
    return ModelPoints.of(table, mortality), findings + mortality_findings + coverage_findings


def _with_annuities_certain(table: pd.DataFrame, place: str) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    is_open = (table["product"] == Product.ANNUITY_OPTION) & (table["annuity_years"] == 0)
    if not is_open.any():
        return table, ()
    message = (
        f"annuities without annuity_years are taken to run for {_CERTAIN_ANNUITY_YEARS} years certain. Fill in that "
        "column, or give policies.mortality to pay them for life."
    )
    years = table["annuity_years"].mask(is_open, _CERTAIN_ANNUITY_YEARS)
    return table.assign(annuity_years=years), (Finding("warning", "assumed", place, message),)


def _equity_class(model: PolicyModel, portfolio: pd.DataFrame) -> tuple[str, tuple[Finding, ...]]:
    """The class by which the policies' shares fall. They offset only holdings that fall with them."""
    if model.settings.equity_class:
        return model.settings.equity_class, ()
    backing = backing_by_class(portfolio, model.market, model.series)
    largest = "type-1" if backing.empty else str(backing.index[0])
    if len(backing) < 2 or not _has_shares(model.points, model.settings):
        return largest, ()
    message = (
        f"the policies' shares fall as {largest}, the class of {backing.iloc[0] / backing.sum():.0%} of the shares "
        "and funds that may back them. The equity charge jumps when another class becomes the largest. Set it."
    )
    severity: Severity = "warning" if (model.points.product == Product.UNIT_LINKED).any() else "note"
    return largest, (Finding(severity, "assumed", "policies.equity_class", message),)


def _has_shares(points: ModelPoints, settings: PolicySettings) -> bool:
    """Whether any benefit depends on the equity index."""
    return bool(
        (points.product == Product.UNIT_LINKED).any() or (settings.fund.shares and _has_bonuses(points, settings))
    )


def _has_bonuses(points: ModelPoints, settings: PolicySettings) -> bool:
    return bool(points.profit_share.any() or (settings.reserve and (points.product == Product.WITH_PROFIT).any()))


def _assumed(model: PolicyModel) -> Iterator[Finding]:
    settings = model.settings
    if not settings.mortality:
        message = "no mortality table is given, so nobody dies, and a death guarantee costs nothing. Name its file."
        yield Finding("warning", "assumed", "policies.mortality", message)
    if not settings.lapses:
        which = "only dynamic lapses apply" if settings.dynamic_lapses else "no policy lapses"
        yield Finding("warning", "assumed", "policies.lapses", f"no lapse rates are given, so {which}. Set them.")
    if not settings.expenses:
        yield Finding("note", "assumed", "policies.expenses", "the best estimate holds no expenses. Set them.")
    if _has_bonuses(model.points, settings):
        yield from _assumed_for_bonuses(settings)
    if _has_shares(model.points, settings) and not model.series:
        message = (
            "the policies' equity index follows no price series. It falls in the standard formula and in stresses of "
            "all shares, but stands still in value at risk and the plan. Name a series."
        )
        yield Finding("warning", "assumed", "policies.follows", message)


def _assumed_for_bonuses(settings: PolicySettings) -> Iterator[Finding]:
    fund = settings.fund
    if settings.lapses and not settings.dynamic_lapses:
        message = "lapses do not rise when the market pays more than the policies. Set it to true if they do."
        yield Finding("note", "assumed", "policies.dynamic_lapses", message)
    if fund == FundSettings():
        message = (
            f"bonuses come from a fund of {fund.shares:.0%} shares and bonds of up to {fund.bond_years} years, "
            "whatever the portfolio holds. Describe your own."
        )
        yield Finding("note", "assumed", "policies.fund", message)
    if fund.running_yield is None and not settings.reserve:
        message = (
            "the fund's bonds are taken to yield today's market rates, with no unrealised gain or loss. So from one "
            "run to the next bonuses follow rates at once, though they lag in every stress. Set what the fund yields."
        )
        yield Finding("warning", "assumed", "policies.fund.running_yield", message)


def _left_from_template(inputs: Inputs) -> Iterator[Finding]:
    """Invented figures that would otherwise pass for the firm's own, beside its real portfolio."""
    (points,) = inputs.files["model_points"]
    if points.content.splitlines() == template_policies().content.splitlines():
        message = "these are the invented model points of `curvecast init`. Replace them, or remove `policies`."
        yield Finding("warning", "assumed", points.name, message)
        return
    for table in inputs.files.get("mortality", ()):
        if points != insurer_policies() and table.content.splitlines() == invented_mortality().content.splitlines():
            message = "this is the invented mortality table of `curvecast init`. Replace it with your own."
            yield Finding("warning", "assumed", table.name, message)


def _dating(inputs: Inputs, settings: PolicySettings) -> Iterator[Finding]:
    """One file of model points, beside a portfolio of another date or one for each month, as in a backfill."""
    config = inputs.config
    if AS_OF_PLACEHOLDER in settings.model_points:
        return
    if is_monthly(config.portfolio):
        portfolio = "each month has its own portfolio"
    elif config.portfolio_date not in (None, inputs.as_of):
        portfolio = f"the portfolio is of {config.portfolio_date}"
    else:
        return
    message = (
        f"{portfolio}, but the one file of model points is taken to be of {inputs.as_of}, with the ages, terms and "
        "accounts that it holds. They are not aged, and no account has moved with the market. "
        f"Put {AS_OF_PLACEHOLDER} in the file's name to give each date its own."
    )
    yield Finding("warning", "assumed", "policies.model_points", message)
