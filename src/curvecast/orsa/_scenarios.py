"""One model's scenarios, and what they do to own funds."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast._parallel import ParallelMap, in_process
from curvecast.errors import InputError, ModelError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.models import Forecaster, Model, checked_mean, path_chunks, random_stream, ready_history
from curvecast.orsa._forecast import quantile_table
from curvecast.orsa._intervals import bond_returns, envelope_table, share_risk
from curvecast.orsa._results import Results, labelled
from curvecast.orsa._sensitivities import contributions
from curvecast.orsa._unvalued import REMEDY, most_are_unvalued, unvalued_findings
from curvecast.schemas import Horizon, RunConfig
from curvecast.valuation import BalanceSheet, Values, moves, tail_risk

_LEVELS = (0.95, 0.99, 0.995)
_BINS = 60


def simulate_risk(
    history: History,
    sheet: BalanceSheet,
    model: Model,
    horizons: Sequence[Horizon],
    config: RunConfig,
    spread: ParallelMap = in_process,
) -> Results:
    """A model that fails becomes a finding under its own name, and nothing stands in for it."""
    suited = [horizon for horizon in horizons if horizon.unit in model.units]
    parts = list(spread(_or_finding, (history, sheet, model, config), suited))
    for horizon, part in zip(suited, parts.copy(), strict=True):
        if part.tables:
            study = model.study(ready_history(model, history, horizon), spread)
            parts.append(
                Results(
                    {
                        f"model_{name}": labelled(table, model=model.name, horizon=horizon.text)
                        for name, table in study.items()
                    }
                )
            )
    return Results.join(parts)


def _or_finding(shared: tuple[History, BalanceSheet, Model, RunConfig], horizon: Horizon) -> Results:
    history, sheet, model, config = shared
    try:
        return _at_horizon(history, sheet, model, horizon, config)
    except (ModelError, InputError) as failure:
        return Results(
            findings=(Finding("warning", "model failed", model.name, f"no scenarios at {horizon}: {failure}"),)
        )


def _at_horizon(history: History, sheet: BalanceSheet, model: Model, horizon: Horizon, config: RunConfig) -> Results:
    known = ready_history(model, history, horizon)
    fitted = Forecaster(model).at(known)
    mean = checked_mean(fitted, horizon.steps)
    ends, fan = [], list[pd.DataFrame]()
    for chunk in path_chunks(
        fitted, horizon.steps, config.paths, random_stream(config.seed, model.name, known.dates[-1])
    ):
        # The way to the horizon is only drawn, so the first chunk of paths is enough for it.
        fan = fan or [quantile_table(known, mean[step], chunk[:, step]) for step in range(horizon.steps)]
        ends.append(chunk[:, -1].copy())
    outcomes = np.concatenate(ends)
    fan[-1] = quantile_table(known, mean[-1], outcomes)
    after = sheet.under(known, outcomes)
    is_valued = np.isfinite(after.own_funds)
    if most_are_unvalued(is_valued):
        raise ModelError(f"in {(~is_valued).sum():,} of them the regulatory curve cannot be extrapolated. {REMEDY}")
    unvalued = int((~is_valued).sum())
    losses = (sheet.values().own_funds - after.own_funds)[is_valued]
    interest_losses = _interest_losses(sheet, known, outcomes, after)[is_valued]
    tables = {
        "risk": _risk_table(losses, interest_losses, unvalued),
        "scenario_quantiles": pd.concat(labelled(table, step=step + 1) for step, table in enumerate(fan)),
        "loss_distribution": _histogram(losses),
        "contributions": contributions(sheet, known, outcomes[is_valued], losses, _LEVELS[-1]),
        **{f"model_{name}": table for name, table in fitted.describe(horizon.steps).items()},
    }
    if known.curves:
        tables |= {"envelopes": envelope_table(known, outcomes), "bond_returns": bond_returns(sheet, known, outcomes)}
    if sheet.exposure.equities:
        tables["share_risk"] = share_risk(sheet, known, outcomes, _LEVELS)
    return Results(
        {name: labelled(table, model=model.name, horizon=horizon.text) for name, table in tables.items()},
        unvalued_findings(f"{model.name} at {horizon}", unvalued, len(outcomes), "scenarios"),
    )


def _interest_losses(sheet: BalanceSheet, known: History, outcomes: Floats, after: Values) -> Floats:
    """Losses as the standard formula's interest-rate charge counts them: with shares and the risk margin held."""
    today = sheet.values()
    _, growth = moves(known, outcomes)
    gain_on_shares = sum(amount * (growth[name] - 1) for name, amount in sheet.exposure.equities.items())
    return np.asarray(today.assets - today.liabilities - (after.assets - gain_on_shares - after.liabilities))


def _risk_table(losses: Floats, interest_losses: Floats, unvalued: int) -> pd.DataFrame:
    rows = [
        {
            "level": level,
            **tail_risk(losses, level)._asdict(),
            "interest_value_at_risk": tail_risk(interest_losses, level).value_at_risk,
            "not_valued": unvalued,
        }
        for level in _LEVELS
    ]
    return pd.DataFrame(rows)


def _histogram(losses: Floats) -> pd.DataFrame:
    counts, edges = np.histogram(losses, _BINS)
    return pd.DataFrame({"loss_from": edges[:-1], "loss_to": edges[1:], "share": counts / len(losses)})
