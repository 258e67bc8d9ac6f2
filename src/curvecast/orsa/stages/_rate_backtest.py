"""The backtest of each model's forecasts of the rates, and the scores of them all."""

from collections.abc import Sequence

import pandas as pd

from curvecast._parallel import ParallelMap
from curvecast.backtest import (
    comparison_table,
    coverage_table,
    joint_table,
    origin_rows,
    period_table,
    rolling_forecasts,
    score_table,
    scoreboard,
    standing_findings,
    tail_table,
    with_standing,
)
from curvecast.errors import InputError
from curvecast.history import History
from curvecast.models import NAIVE, Model
from curvecast.orsa._inputs import Inputs, model_history
from curvecast.orsa._results import Results
from curvecast.schemas import UNIT_NAMES, BacktestSettings, Horizon
from curvecast.store import FileCache

_FIRST_DUE = "first_due"  # a table that passes from the backtests to their scoring, and no further


def check_backtest(inputs: Inputs) -> None:
    """Refuse a backtest in which a horizon has no origin for any model that was asked for."""
    history, horizons, _ = model_history(inputs)
    asked = [model for model in inputs.models if model.name != NAIVE] or inputs.models
    for horizon in horizons:
        sampled = history.sampled(horizon.unit)
        steps = f"{UNIT_NAMES[horizon.unit]}s"
        suited = [model for model in asked if horizon.unit in model.units]
        if not suited:
            raise InputError(f"{asked[0].name} does not forecast in {steps}. Choose another horizon or model.")
        if not any(len(origin_rows(sampled, model, [horizon], inputs.config.backtest)) for model in suited):
            needed = min(model.minimum_history(horizon.unit, horizon.steps) for model in suited)
            raise InputError(
                f"No origin for a backtest at {horizon.text}: it needs a history of {needed} {steps} before it "
                f"and {horizon.steps} after. The data has {len(sampled)}, from {sampled.dates[0]} to "
                f"{sampled.dates[-1]}. Give more history, or move --start and --end."
            )


def backtest_rates(
    history: History,
    model: Model,
    horizons: Sequence[Horizon],
    settings: BacktestSettings,
    seed: int,
    cache: FileCache | None,
    parallel: ParallelMap,
) -> Results:
    """The table `forecasts`: one model's forecasts from each past origin, beside what happened."""
    forecasts, findings = rolling_forecasts(history, model, horizons, settings, seed, parallel, cache)
    return Results({"forecasts": forecasts, _FIRST_DUE: _first_due(history, model, horizons, settings)}, findings)


def _first_due(history: History, model: Model, horizons: Sequence[Horizon], settings: BacktestSettings) -> pd.DataFrame:
    """By horizon, the first origin with enough history, which tells early failures from a late start."""
    rows = []
    for horizon in horizons:
        sampled = history.sampled(horizon.unit)
        origins = origin_rows(sampled, model, [horizon], settings)
        if len(origins):
            rows.append((model.name, horizon.text, pd.Timestamp(sampled.dates[origins[0]])))
    return pd.DataFrame(rows, columns=["model", "horizon", "origin"])


def score_backtests(backtests: Sequence[Results]) -> Results:
    """Several models' forecasts in one table, with their scores, coverage tests and comparisons on common origins."""
    joined = Results.join(backtests)
    tables = dict(joined.tables)
    due = tables.pop(_FIRST_DUE, pd.DataFrame())
    if tables["forecasts"].empty:
        return Results(tables, joined.findings)
    first_due = {(row["model"], row["horizon"]): row["origin"] for row in due.to_dict("records")}
    forecasts = with_standing(tables["forecasts"], first_due)
    scores = score_table(forecasts)
    coverage = coverage_table(forecasts)
    scored = {
        "scoreboard": scoreboard(scores, coverage),
        "scores": scores,
        "coverage": coverage,
        "tail_tests": tail_table(forecasts),
        "joint_tests": joint_table(forecasts),
        "comparison": comparison_table(forecasts),
        "sub_periods": period_table(forecasts),
    }
    return Results(scored | tables, (*joined.findings, *standing_findings(forecasts)))
