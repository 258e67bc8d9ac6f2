"""One model's scenarios, and what they do to own funds."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.errors import InputError, ModelError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.models import Forecaster, Model, checked_mean, path_chunks, random_stream, ready_history
from curvecast.orsa._forecast import quantile_table
from curvecast.orsa._intervals import bond_returns, envelope_table, share_risk
from curvecast.orsa._results import Results, labelled
from curvecast.schemas import Horizon, RunConfig
from curvecast.valuation import BalanceSheet, tail_risk

_LEVELS = (0.95, 0.99, 0.995)
_BINS = 60


def simulate_risk(
    history: History, sheet: BalanceSheet, model: Model, horizons: Sequence[Horizon], config: RunConfig
) -> Results:
    """A model that fails becomes a finding under its own name, and nothing stands in for it."""
    parts = []
    for horizon in horizons:
        if horizon.unit not in model.units:
            continue
        try:
            parts.append(_at_horizon(history, sheet, model, horizon, config))
        except (ModelError, InputError) as failure:
            message = f"no scenarios at {horizon}: {failure}"
            parts.append(Results(findings=(Finding("warning", "model failed", model.name, message),)))
    return Results.join(parts)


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
    losses = sheet.values().own_funds - sheet.under(known, outcomes).own_funds
    tables = {
        "risk": pd.DataFrame([{"level": level, **tail_risk(losses, level)._asdict()} for level in _LEVELS]),
        "scenario_quantiles": pd.concat(labelled(table, step=step + 1) for step, table in enumerate(fan)),
        "loss_distribution": _histogram(losses),
        **{f"model_{name}": table for name, table in fitted.describe().items()},
    }
    if known.curves:
        tables |= {"envelopes": envelope_table(known, outcomes), "bond_returns": bond_returns(sheet, known, outcomes)}
    if sheet.exposure.equities:
        tables["share_risk"] = share_risk(sheet, known, outcomes, _LEVELS)
    return Results({name: labelled(table, model=model.name, horizon=horizon.text) for name, table in tables.items()})


def _histogram(losses: Floats) -> pd.DataFrame:
    counts, edges = np.histogram(losses, _BINS)
    return pd.DataFrame({"loss_from": edges[:-1], "loss_to": edges[1:], "share": counts / len(losses)})
