"""The change since last month, recomputed from this run's inputs and taken one cause at a time."""

from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.errors import InputError, ModelError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.orsa._forecast import sampled_paths
from curvecast.orsa._inputs import Inputs, load_market, model_history
from curvecast.orsa._portfolio_date import outstanding, shares_repriced
from curvecast.orsa._results import Results, facts
from curvecast.orsa._unvalued import REMEDY, most_are_unvalued, unvalued_findings
from curvecast.orsa._valuation import Valuation, value_inputs
from curvecast.schemas import Horizon
from curvecast.sources import read_portfolio
from curvecast.valuation import tail_risk

_LEVEL = 0.995
_SAME_HOLDING = ["id", "side", "kind", "maturity_date", "coupon", "frequency", "curve"]


@dataclass(frozen=True, eq=False)
class _Scenarios:
    """The headline model's outcomes, (scenarios, series), and the history that they start from."""

    known: History
    outcomes: Floats


@dataclass(frozen=True, eq=False)
class _State:
    """The firm at one step on the way from last month to this one."""

    valuation: Valuation
    scenarios: _Scenarios
    cash: float = 0.0  # beside the portfolio: payments of the month, which bear no risk


def movement_results(inputs: Inputs, now: Valuation) -> Results:
    """The table `movement`: last month's figures, each cause's part of their change, and this month's."""
    try:
        return _movement(inputs, now) if now.bases else Results()
    except (InputError, ModelError) as failure:
        return Results(findings=(Finding("warning", "no comparison", "last month", str(failure)),))


def _movement(inputs: Inputs, now: Valuation) -> Results:
    earlier = _last_months_inputs(inputs, now)
    suited = [horizon for horizon in model_history(inputs)[1] if horizon.unit in inputs.models[0].units]
    horizon = min(suited, key=lambda horizon: abs(horizon.years - 1))
    states = _states(earlier, inputs, now, horizon)
    figures = pd.DataFrame([_figures(state) for state in states.values()])
    unvalued = int(figures.pop("unvalued").max())
    table = pd.concat([figures.iloc[:1], figures.diff().iloc[1:], figures.iloc[-1:]], ignore_index=True)
    table.insert(0, "step", [*states, "this month"])
    about = facts(
        last_month=str(earlier.as_of),
        movement_horizon=horizon.text,
        previous_portfolio="file" if _has_previous_portfolio(inputs) else "same",
    )
    findings = unvalued_findings("the monthly change", unvalued, inputs.config.paths, "scenarios")
    return Results({"movement": table, **about}, findings)


def _has_previous_portfolio(inputs: Inputs) -> bool:
    """One fixed file is of the month before the portfolio's, and so says nothing about a backfill's other months."""
    dated = inputs.config.portfolio_date or inputs.as_of
    is_portfolios_month = dated.replace(day=1) == inputs.as_of.replace(day=1)
    is_monthly = "{as_of}" in (inputs.config.previous_portfolio or "")
    return bool(inputs.files.get("previous_portfolio")) and (is_portfolios_month or is_monthly or dated < inputs.as_of)


def _last_months_inputs(inputs: Inputs, now: Valuation) -> Inputs:
    """What a run at the last month end would have read. Without a portfolio of its own, it gets today's."""
    day = inputs.as_of.replace(day=1) - timedelta(1)
    config = inputs.config.model_copy(update={"as_of": day})
    market = load_market(config, inputs.files["market"])
    if _has_previous_portfolio(inputs):
        portfolio, _ = read_portfolio(inputs.files["previous_portfolio"][0], config.market)
    else:
        portfolio = shares_repriced(now.sheet.at_fixed_spreads(), inputs.market, market)
    return replace(inputs, config=config, as_of=day, market=market, portfolio=portfolio)


def _states(earlier: Inputs, inputs: Inputs, now: Valuation, horizon: Horizon) -> dict[str, _State]:
    """By step. Each differs from the one before in that cause alone."""
    then = value_inputs(earlier)
    history = inputs.history[0]
    refitted = _simulate(inputs, history, horizon)
    unrefitted = _simulate(inputs, history.until(earlier.as_of), horizon)
    same_shares = then.sheet.exposure.equities.keys() == now.sheet.exposure.equities.keys()
    last_months = unrefitted if same_shares else _simulate(inputs, earlier.history[0], horizon)

    received = then.sheet.run_off.cash_by(inputs.as_of)
    # Today's portfolio holds the month's payments already, so where it stands for last month's they come off.
    opening_cash = 0.0 if _has_previous_portfolio(inputs) else -received
    closing_cash = opening_cash + received

    new_rules = replace(then.bases[now.regime], regime=now.bases[now.regime].regime)
    ruled = replace(then, bases={now.regime: new_rules})
    aged = replace(ruled, portfolio=outstanding(then.sheet.at_fixed_spreads(), inputs.as_of), as_of=inputs.as_of)
    on_new_curves = replace(now, portfolio=aged.portfolio)
    repriced = shares_repriced(aged.portfolio, earlier.market, inputs.market)
    if _has_previous_portfolio(inputs):
        repriced = _at_todays_spreads(repriced, now)
    return {
        "last month": _State(then, last_months, opening_cash),
        "rules": _State(ruled, last_months, opening_cash),
        "time": _State(aged, last_months, closing_cash),
        "curve": _State(on_new_curves, last_months, closing_cash),
        "other markets": _State(replace(now, portfolio=repriced), last_months, closing_cash),
        "portfolio": _State(now, unrefitted),
        "model": _State(now, refitted),
    }


def _at_todays_spreads(portfolio: pd.DataFrame, now: Valuation) -> pd.DataFrame:
    """An asset that has a market value in both months takes this month's spread: that is the market's doing."""
    priced = now.sheet.at_fixed_spreads().dropna(subset="market_value")
    spreads = priced.groupby(_SAME_HOLDING, dropna=False, as_index=False)["held_spread"].mean()  # over its lots
    matched = portfolio[_SAME_HOLDING].merge(spreads, how="left", on=_SAME_HOLDING)["held_spread"].to_numpy()
    is_matched = ~np.isnan(matched) & portfolio["market_value"].notna()
    return portfolio.assign(held_spread=np.where(is_matched, matched, portfolio["held_spread"]))


def _simulate(inputs: Inputs, history: History, horizon: Horizon) -> _Scenarios:
    config = inputs.config
    known, ends = sampled_paths(inputs.models[0], history, horizon, config.paths, config.seed, horizon.steps)
    return _Scenarios(known, ends[:, 0])


def _figures(state: _State) -> dict[str, float]:
    valuation = state.valuation
    known = state.scenarios.known
    if absent := valuation.sheet.exposure.equities.keys() - set(known.names):
        raise InputError(f"{min(absent)} has no prices by last month's end. Add them, for a comparison.")
    position = valuation.solvency.today(valuation.regime)
    losses = position.own_funds - valuation.sheet.under(known, state.scenarios.outcomes).own_funds
    is_valued = np.isfinite(losses)
    if most_are_unvalued(is_valued):
        raise ModelError(f"in most scenarios the regulatory curve cannot be extrapolated. {REMEDY}")
    return {
        "own_funds": float(position.own_funds) + state.cash,
        "charge": float(position.charge),
        "value_at_risk": tail_risk(losses[is_valued], _LEVEL).value_at_risk,
        "unvalued": float((~is_valued).sum()),
    }
