"""One model's scenarios, and what they do to own funds."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast._spread import Spread, in_process
from curvecast.curves import SmithWilsonCurve
from curvecast.errors import InputError, ModelError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.models import Forecaster, Model, checked_mean, path_chunks, random_stream, ready_history
from curvecast.orsa._forecast import quantile_table
from curvecast.orsa._intervals import bond_returns, envelope_table, share_risk
from curvecast.orsa._results import Results, labelled
from curvecast.orsa._sensitivities import contributions
from curvecast.schemas import Horizon, RunConfig
from curvecast.valuation import BalanceSheet, moves, tail_risk

_LEVELS = (0.95, 0.99, 0.995)
_BINS = 60


def simulate_risk(
    history: History,
    sheet: BalanceSheet,
    model: Model,
    horizons: Sequence[Horizon],
    config: RunConfig,
    spread: Spread = in_process,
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
    losses = sheet.values().own_funds - sheet.under(known, outcomes).own_funds
    tables = {
        "risk": pd.DataFrame([{"level": level, **tail_risk(losses, level)._asdict()} for level in _LEVELS]),
        "scenario_quantiles": pd.concat(labelled(table, step=step + 1) for step, table in enumerate(fan)),
        "loss_distribution": _histogram(losses),
        "contributions": contributions(sheet, known, outcomes, losses, _LEVELS[-1]),
        **{f"model_{name}": table for name, table in fitted.describe(horizon.steps).items()},
    }
    if known.curves:
        tables |= {"envelopes": envelope_table(known, outcomes), "bond_returns": bond_returns(sheet, known, outcomes)}
    if sheet.exposure.equities:
        tables["share_risk"] = share_risk(sheet, known, outcomes, _LEVELS)
    return Results(
        {name: labelled(table, model=model.name, horizon=horizon.text) for name, table in tables.items()},
        _extrapolation_findings(sheet, known, outcomes, f"{model.name} at {horizon}"),
    )


def _extrapolation_findings(sheet: BalanceSheet, known: History, outcomes: Floats, place: str) -> tuple[Finding, ...]:
    if sheet.basis is None:
        return ()
    curve = sheet.basis.moved(moves(known, outcomes[:10_000])[0]).regulatory.liability
    share = (
        curve.negative_share(sheet.exposure.liabilities.times.max(initial=1.0))
        if isinstance(curve, SmithWilsonCurve)
        else 0.0
    )
    message = (
        f"in {share:.2%} of the scenarios, Smith-Wilson with today's alpha gives negative discount factors for the "
        "longest liabilities; they are set just above zero."
    )
    return (Finding("warning" if share > 0.005 else "note", "extrapolation", place, message),) if share else ()


def _histogram(losses: Floats) -> pd.DataFrame:
    counts, edges = np.histogram(losses, _BINS)
    return pd.DataFrame({"loss_from": edges[:-1], "loss_to": edges[1:], "share": counts / len(losses)})
