"""The change since last month, recomputed from this run's inputs and taken one cause at a time."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.errors import InputError, ModelError
from curvecast.findings import Finding, Severity
from curvecast.history import History
from curvecast.instruments import HELD_SINCE, with_all_columns
from curvecast.market import MarketState, MarketStates
from curvecast.orsa._arrival import last_month_end
from curvecast.orsa._files import read_holdings
from curvecast.orsa._following import followed_series
from curvecast.orsa._forecast import sampled_paths
from curvecast.orsa._inputs import Inputs, model_history, on_its_market
from curvecast.orsa._portfolio_date import outstanding, repriced
from curvecast.orsa._rates import load_market
from curvecast.orsa._results import Results, facts
from curvecast.orsa._valuation import Valuation, value_portfolio
from curvecast.orsa.stages._unvalued import REMEDY, most_are_unvalued, unvalued_findings
from curvecast.orsa.stages._value_at_risk import SOLVENCY_LEVEL
from curvecast.results import Origin, Step
from curvecast.schemas import Horizon, is_monthly
from curvecast.valuation import HELD_SPREAD, is_quoted, tail_risk
from curvecast.valuation._carried import CarriedLiability

_SAME_HOLDING = ["id", "side", "kind", "maturity_date", "call_date", "coupon", "frequency", "curve", "currency"]


@dataclass(frozen=True, eq=False)
class _Outcomes:
    """The headline model's (scenarios, series) levels at the horizon, and the history that they start from."""

    known: History
    levels: Floats


@dataclass(frozen=True, eq=False)
class _Firm:
    """The firm at one step on the way from last month to this one."""

    valuation: Valuation
    outcomes: _Outcomes
    cash: float = 0.0  # beside the portfolio: payments of the month, which bear no risk


def explain_change(inputs: Inputs, now: Valuation) -> Results:
    """The table `movement`: last month's figures, each cause's part of their change, and this month's.

    Where last month cannot be valued from this run's files, there is a finding in its place.
    """
    if not now.has_rates:
        return Results()
    try:
        return _movement(inputs, now)
    except (InputError, ModelError) as failure:
        return Results(findings=(Finding("warning", "no comparison", "last month", str(failure)),))


def _movement(inputs: Inputs, now: Valuation) -> Results:
    earlier = _last_months_inputs(inputs, now)
    horizon = _horizon_nearest_a_year(inputs)
    steps = _steps(earlier, inputs, now, horizon)
    levels = pd.DataFrame([_figures(firm) for firm in steps.values()], index=[step.value for step in steps])
    unvalued = int(levels.pop("unvalued").max())

    table = levels.diff().replace([np.inf, -np.inf], np.nan)  # the ratio is infinite where nothing is required
    table.loc[Step.LAST_MONTH.value] = levels.loc[Step.LAST_MONTH]
    table.loc[Step.THIS_MONTH.value] = levels.loc[Step.MODEL]
    about = facts(
        last_month=str(earlier.as_of),
        movement_horizon=horizon.text,
        previous_portfolio=(Origin.FILE if _has_previous_portfolio(inputs) else Origin.SAME).value,
    )
    findings = unvalued_findings("the monthly change", unvalued, inputs.config.paths, "scenarios")
    if now.reacting:
        message = (
            "the monthly change values today's policies on last month's market too. It shows what markets did to "
            "them, and not what was written, paid or lapsed."
        )
        severity: Severity = "warning" if _has_previous_portfolio(inputs) else "note"
        findings += (Finding(severity, "assumed", "last month", message),)
    return Results({"movement": table.reset_index(names="step"), **about}, findings)


def _horizon_nearest_a_year(inputs: Inputs) -> Horizon:
    _, horizons, _ = model_history(inputs)
    suited = [horizon for horizon in horizons if horizon.unit in inputs.headline_model.units]
    return min(suited, key=lambda horizon: abs(horizon.years - 1))


def _has_previous_portfolio(inputs: Inputs) -> bool:
    """One fixed file is of the month before the portfolio's, and so says nothing about a backfill's other months."""
    dated = inputs.config.portfolio_date or inputs.as_of
    is_portfolios_month = dated.replace(day=1) == inputs.as_of.replace(day=1)
    is_dated = is_monthly(inputs.config.previous_portfolio)
    return bool(inputs.files.get("previous_portfolio")) and (is_portfolios_month or is_dated or dated < inputs.as_of)


def _last_months_inputs(inputs: Inputs, now: Valuation) -> Inputs:
    """What a run at the last month end would have read. Without a portfolio of its own, it gets today's."""
    day = last_month_end(inputs.as_of)
    config = inputs.config.model_copy(update={"as_of": day})
    market = load_market(config, inputs.files["market"])
    if _has_previous_portfolio(inputs):
        portfolio, _ = read_holdings(config, inputs.files, "previous_portfolio")
        portfolio, _ = on_its_market(portfolio, config, market)
    else:
        portfolio = repriced(now.sheet.at_fixed_spreads(), inputs.market, market)
    return replace(inputs, config=config, as_of=day, market=market, portfolio=portfolio)


def _steps(earlier: Inputs, inputs: Inputs, now: Valuation, horizon: Horizon) -> dict[Step, _Firm]:
    """The firm after each step. Each differs from the one before in that cause alone."""
    then = value_portfolio(earlier)
    books = tuple(book.as_assumed_on(then.sheet.market) for book in now.reacting)
    then = replace(then, reacting=tuple(CarriedLiability(book, now.sheet.market) for book in books))
    as_assumed_then = now if books == now.reacting else replace(now, reacting=books)
    history, _ = inputs.history
    refitted = _simulate(inputs, history, horizon)
    not_refitted = _simulate(inputs, history.until(earlier.as_of), horizon)
    follows_same_prices = followed_series(then.portfolio, inputs.config) == followed_series(
        now.portfolio, inputs.config
    )
    last_months = not_refitted if follows_same_prices else _simulate(inputs, earlier.history[0], horizon)

    received = then.sheet.run_off.cash_by(inputs.as_of)
    # Today's portfolio holds the month's payments already, so where it stands for last month's they come off.
    opening_cash = 0.0 if _has_previous_portfolio(inputs) else -received
    closing_cash = opening_cash + received

    old_market = then.markets[now.regime]
    new_market = now.markets.in_force
    under_new_rules = _on_market(then, old_market.under_rules_of(new_market))
    still_held = outstanding(then.sheet.at_fixed_spreads(), inputs.as_of)
    aged = replace(under_new_rules, portfolio=still_held, as_of=inputs.as_of)
    on_new_curves = _on_market(aged, new_market.at_prices_of(old_market))
    at_new_prices = repriced(still_held, earlier.market, inputs.market)
    if _has_previous_portfolio(inputs):
        at_new_prices = _at_todays_spreads(at_new_prices, now)
    return {
        Step.LAST_MONTH: _Firm(then, last_months, opening_cash),
        Step.RULES: _Firm(under_new_rules, last_months, opening_cash),
        Step.TIME: _Firm(aged, last_months, closing_cash),
        Step.CURVE: _Firm(on_new_curves, last_months, closing_cash),
        Step.OTHER_MARKETS: _Firm(replace(as_assumed_then, portfolio=at_new_prices), last_months, closing_cash),
        Step.PORTFOLIO: _Firm(as_assumed_then, not_refitted),
        Step.MODEL: _Firm(now, refitted),
    }


def _on_market(valuation: Valuation, market: MarketState) -> Valuation:
    regime = market.rulebook.name
    return replace(valuation, bases=MarketStates({regime: market}, regime_in_force=regime))


def _at_todays_spreads(portfolio: pd.DataFrame, now: Valuation) -> pd.DataFrame:
    """A holding takes this month's spread if it is priced in both months, and this month's fixing.

    Both are the market's doing.
    """
    portfolio = with_all_columns(portfolio)
    held_now = with_all_columns(now.sheet.at_fixed_spreads())
    spreads = _of_same_holdings(portfolio, held_now[is_quoted(held_now)], HELD_SPREAD)
    is_priced_in_both = spreads.notna() & is_quoted(portfolio)
    fixings = _of_same_holdings(portfolio, held_now, "fixing")
    fixed_on = _of_same_holdings(portfolio, held_now, HELD_SINCE)
    return portfolio.assign(
        **{
            HELD_SPREAD: spreads.where(is_priced_in_both, portfolio[HELD_SPREAD]),
            HELD_SINCE: fixed_on.where(fixings.notna(), portfolio[HELD_SINCE]),
            "fixing": fixings.fillna(portfolio["fixing"]),
        }
    )


def _of_same_holdings(portfolio: pd.DataFrame, other: pd.DataFrame, column: str) -> pd.Series:
    """For each row, a column's mean over the lots of that holding in the other portfolio; empty if it has none."""
    by_holding = other.groupby(_SAME_HOLDING, dropna=False, as_index=False)[column].mean()
    return portfolio[_SAME_HOLDING].merge(by_holding, how="left", on=_SAME_HOLDING)[column].set_axis(portfolio.index)


def _simulate(inputs: Inputs, history: History, horizon: Horizon) -> _Outcomes:
    config = inputs.config
    known, ends = sampled_paths(inputs.headline_model, history, horizon, config.paths, config.seed, every=horizon.steps)
    return _Outcomes(known, ends[:, 0])


def _figures(firm: _Firm) -> dict[str, float]:
    known = firm.outcomes.known
    position = firm.valuation.assessment.today()
    sheet = firm.valuation.sheet.quick
    losses = sheet.values().own_funds - sheet.under(known, firm.outcomes.levels).own_funds
    is_valued = np.isfinite(losses)
    if most_are_unvalued(is_valued):
        raise ModelError(f"in most scenarios the regulatory curve cannot be extrapolated. {REMEDY}")
    position = position._replace(own_funds=position.own_funds + firm.cash)
    return {
        "own_funds": float(position.own_funds),
        "charge": float(position.charge),
        "value_at_risk": tail_risk(losses[is_valued], SOLVENCY_LEVEL).value_at_risk,
        "requirement": float(position.requirement),
        "solvency_ratio": float(position.ratio),
        "unvalued": float((~is_valued).sum()),
    }
