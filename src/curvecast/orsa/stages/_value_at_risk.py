"""One model's scenarios, and what they do to own funds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast._parallel import ParallelMap, in_process
from curvecast.errors import InputError, ModelError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.models import FittedModel, Forecaster, Model, checked_mean, path_chunks, random_stream, ready_history
from curvecast.orsa._forecast import quantile_table
from curvecast.orsa._results import Results, labelled
from curvecast.orsa.stages._intervals import bond_returns, envelope_table, share_risk
from curvecast.orsa.stages._risks import series_by_risk, split_by_risk
from curvecast.orsa.stages._sensitivities import contributions
from curvecast.orsa.stages._unvalued import REMEDY, most_are_unvalued, unvalued_findings
from curvecast.schemas import Horizon
from curvecast.schemas.results import RISK_SPLIT
from curvecast.valuation import BalanceSheet, tail_risk

SOLVENCY_LEVEL = 0.995
_LEVELS = (0.95, 0.99, SOLVENCY_LEVEL)
_BINS = 60


@dataclass(frozen=True, eq=False)
class _Simulation:
    """What all of a model's horizons share. It is sent to the workers once."""

    sheet: BalanceSheet
    history: History
    model: Model
    paths: int
    seed: int


def simulate_losses(
    sheet: BalanceSheet,
    history: History,
    model: Model,
    horizons: Sequence[Horizon],
    paths: int,
    seed: int,
    parallel: ParallelMap = in_process,
) -> Results:
    """The table `risk` and its details, with each horizon's move applied at once to today's balance sheet.

    A model that fails becomes a finding under its own name, and nothing stands in for it.
    """
    suited = [horizon for horizon in horizons if horizon.unit in model.units]
    by_horizon = list(parallel(_results_or_finding, _Simulation(sheet, history, model, paths, seed), suited))
    studies = []
    for horizon, results in zip(suited, by_horizon, strict=True):
        if results.tables:
            study = model.study(ready_history(model, history, horizon), parallel)
            studies.append(Results(_of_model(_as_details(study), model, horizon)))
    return Results.join([*by_horizon, *studies])


def _results_or_finding(simulation: _Simulation, horizon: Horizon) -> Results:
    try:
        return _at_horizon(simulation, horizon)
    except (ModelError, InputError) as failure:
        finding = Finding("warning", "model failed", simulation.model.name, f"no scenarios at {horizon}: {failure}")
        return Results(findings=(finding,))


def _at_horizon(simulation: _Simulation, horizon: Horizon) -> Results:
    sheet = simulation.sheet
    model = simulation.model
    known = ready_history(model, simulation.history, horizon)
    fitted = Forecaster(model).at(known)
    outcomes, fan = _simulate(simulation, fitted, known, horizon)

    today = sheet.values()
    after = sheet.under(known, outcomes)
    is_valued = np.isfinite(after.own_funds)
    unvalued = int((~is_valued).sum())
    if most_are_unvalued(is_valued):
        raise ModelError(f"in {unvalued:,} of them the regulatory curve cannot be extrapolated. {REMEDY}")
    losses = (today.own_funds - after.own_funds)[is_valued]
    # As the standard formula's interest-rate charge counts them: with other markets and the risk margin held.
    interest_losses = (today.surplus - (after.surplus - after.gain_beside_rates))[is_valued]

    tables = {
        "risk": _risk_table(losses, interest_losses, unvalued),
        "scenario_quantiles": fan,
        "loss_distribution": _histogram(losses),
        "contributions": contributions(sheet, known, outcomes[is_valued], losses, SOLVENCY_LEVEL),
        **_as_details(fitted.describe(horizon.steps)),
    }
    if known.curves:
        tables["envelopes"] = envelope_table(known, outcomes)
        tables["bond_returns"] = bond_returns(sheet.market.discount_curve, known, outcomes)
    if shares := {name: value for name, value in sheet.shares.items() if name in known.names}:
        tables["share_risk"] = share_risk(shares, known, outcomes, _LEVELS)
    if len(series_by_risk(sheet, known)) > 1:
        tables[RISK_SPLIT.name] = split_by_risk(sheet, known, outcomes[is_valued], losses, SOLVENCY_LEVEL)
    findings = unvalued_findings(f"{model.name} at {horizon}", unvalued, len(outcomes), "scenarios")
    return Results(_of_model(tables, model, horizon), findings)


def _simulate(
    simulation: _Simulation, fitted: FittedModel, known: History, horizon: Horizon
) -> tuple[Floats, pd.DataFrame]:
    """(scenarios, series) levels at the horizon, and a table of each series' quantiles at every step on the way."""
    mean = checked_mean(fitted, horizon.steps)
    rng = random_stream(simulation.seed, simulation.model.name, known.dates[-1])
    on_the_way: list[pd.DataFrame] = []
    ends: list[Floats] = []
    for chunk in path_chunks(fitted, horizon.steps, simulation.paths, rng):
        if not ends:  # the way to the horizon is only drawn, so the first chunk of paths is enough for it
            on_the_way = [quantile_table(known, mean[step], chunk[:, step]) for step in range(horizon.steps - 1)]
        ends.append(chunk[:, -1].copy())
    outcomes = np.concatenate(ends)
    by_step = [*on_the_way, quantile_table(known, mean[-1], outcomes)]
    return outcomes, pd.concat(labelled(table, step=step) for step, table in enumerate(by_step, 1))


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


def _as_details(tables: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """A model's own tables, under names that cannot clash with a stage's."""
    return {f"model_{name}": table for name, table in tables.items()}


def _of_model(tables: dict[str, pd.DataFrame], model: Model, horizon: Horizon) -> dict[str, pd.DataFrame]:
    return {name: labelled(table, model=model.name, horizon=horizon.text) for name, table in tables.items()}
