"""The value at risk of today's balance sheet at past origins, against the move that followed each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from curvecast._numeric import Floats, Ints
from curvecast._parallel import ParallelMap, in_process
from curvecast.backtest import (
    LOSS_LEVELS,
    TOO_OFTEN,
    exceedance_table,
    origin_rows,
    standing_findings,
    target_rows,
    with_standing,
)
from curvecast.errors import ModelError
from curvecast.findings import Finding
from curvecast.history import History, period_numbers
from curvecast.models import NAIVE, Forecaster, Model, path_chunks, random_stream
from curvecast.orsa._results import Results
from curvecast.orsa.stages._kept_record import KeptRecord
from curvecast.schemas import BacktestSettings, Horizon
from curvecast.valuation import BalanceSheet, tail_risk

_ORIGINS_A_BLOCK = 24
_CHECK = "own-funds backtest"


@dataclass(frozen=True, eq=False)
class _Shared:
    """What every block needs. It is sent to the workers once."""

    sheet: BalanceSheet
    history: History
    paths: int
    seed: int


@dataclass(frozen=True)
class _Block:
    """One piece of work for the cluster."""

    model: Model
    horizon: Horizon
    origins: tuple[int, ...]  # rows of the history sampled at the horizon's unit


def backtest_own_funds(
    sheet: BalanceSheet,
    history: History,
    models: Sequence[Model],
    horizons: Sequence[Horizon],
    settings: BacktestSettings,
    seed: int,
    parallel: ParallelMap = in_process,
    kept: KeptRecord | None = None,
) -> Results:
    """The tables `own_funds_backtest`, a row per origin, and `own_funds_coverage`. The headline model comes first."""
    if settings.own_funds == "off":
        return Results()
    headline = models[0].name
    tested = [model for model in models if settings.own_funds == "all" or model.name in (headline, NAIVE)]
    earlier = kept.get() if kept else None
    rows: list[dict[Any, Any]]
    if earlier is None:
        blocks = _blocks(history, tested, horizons, settings)
        shared = _Shared(sheet, history, settings.paths, seed)
        rows = [row for block_rows in parallel(_run_block, shared, blocks) for row in block_rows]
    else:
        rows = earlier.to_dict("records")
    findings = _failures(pd.DataFrame([row for row in rows if "failure" in row]))
    record = pd.DataFrame([row for row in rows if "failure" not in row])
    if record.empty:
        return Results(findings=tuple(findings))
    if kept and earlier is None and not findings:  # a failure may pass, and may quote a model's secrets
        kept.put(record)
    first_due = {(row["model"], row["horizon"]): row["origin"] for row in reversed(rows)}
    marked = with_standing(record, first_due)
    coverage = exceedance_table(marked)
    findings += standing_findings(marked, _CHECK)
    findings += _gaps(record) + _rejections(coverage[coverage["model"] == headline])
    return Results({"own_funds_backtest": record, "own_funds_coverage": coverage}, tuple(findings))


def _blocks(
    history: History, models: Sequence[Model], horizons: Sequence[Horizon], settings: BacktestSettings
) -> list[_Block]:
    blocks = []
    for horizon in horizons:
        sampled = history.sampled(horizon.unit)
        for model in models:
            origins = _origins(sampled, model, horizon, settings).tolist()
            for start in range(0, len(origins), _ORIGINS_A_BLOCK):
                blocks.append(_Block(model, horizon, tuple(origins[start : start + _ORIGINS_A_BLOCK])))
    return blocks


def _origins(sampled: History, model: Model, horizon: Horizon, settings: BacktestSettings) -> Ints:
    """The first date in each stretch of the calendar, so that no origin depends on where the test starts."""
    if settings.own_funds_every:
        every = settings.own_funds_every
    elif horizon.unit == "d":
        every = max(horizon.steps + horizon.steps // 5, 20)  # weekdays, with room for holidays
    else:
        every = max(horizon.steps // 4, 4 if horizon.unit == "w" else 1)
    stretches = (period_numbers(sampled.dates, horizon.unit) + 1) // every  # months: a stretch opens in December
    openings = np.flatnonzero(np.diff(stretches)) + 1
    return np.intersect1d(origin_rows(sampled, model, [horizon], settings), openings)


def _run_block(shared: _Shared, block: _Block) -> list[dict[str, Any]]:
    """A row per origin. The model is handed nothing later than that origin."""
    sheet = shared.sheet
    sampled = shared.history.sampled(block.horizon.unit)
    targets = target_rows(sampled, block.horizon)
    forecaster = Forecaster(block.model)
    own_funds = sheet.values().own_funds
    current = set(sampled.until(sampled.dates[-1]).series)
    rows = []
    for origin in block.origins:
        known = sampled.until(sampled.dates[origin])
        target = targets[origin]
        columns = np.array([sampled.series.index(series) for series in known.series], dtype=np.int64)
        # Only a series that exists at both dates moves: in the scenarios as in the outcome.
        moving = np.flatnonzero(sampled.observed[target, columns])
        if not len(moving):
            continue
        row: dict[str, Any] = {
            "model": block.model.name,
            "horizon": block.horizon.text,
            "origin": pd.Timestamp(sampled.dates[origin]).as_unit("ns"),
            "target": pd.Timestamp(sampled.dates[target]).as_unit("ns"),
        }
        rng = random_stream(shared.seed, block.model.name, known.dates[-1])
        try:
            chunks = path_chunks(forecaster.at(known), block.horizon.steps, shared.paths, rng)
            ends = [chunk[:, -1, moving] for chunk in chunks]
        except ModelError as failure:
            rows.append(row | {"failure": str(failure)})
            continue
        moved = known.select(moving)
        realised = sampled.values[target, columns[moving]]
        losses = own_funds - sheet.under(moved, np.vstack([*ends, realised])).own_funds
        row |= _loss_figures(simulated=losses[:-1], realised=float(losses[-1]))
        row["absent_series"] = len(current - set(moved.series))
        rows.append(row)
    return rows


def _loss_figures(simulated: Floats, realised: float) -> dict[str, float]:
    """The value at risk at each level, from the scenarios that have a value, beside the loss that followed."""
    valued = simulated[np.isfinite(simulated)]
    figures = {
        f"value_at_risk_{level}": tail_risk(valued, level).value_at_risk if len(valued) else np.nan
        for level in LOSS_LEVELS
    }
    return figures | {"realised_loss": realised, "unvalued_scenarios": len(simulated) - len(valued)}


def _failures(failed: pd.DataFrame) -> list[Finding]:
    if failed.empty:
        return []
    findings = []
    for (model, horizon), own in failed.groupby(["model", "horizon"], sort=False):
        message = (
            f"it failed at {len(own)} origins of the own-funds backtest at {horizon}, which are left out. "
            f"First on {own['origin'].iloc[0]:%Y-%m-%d}: {own['failure'].iloc[0]}"
        )
        findings.append(Finding("warning", "model failed", str(model), message))
    return findings


def _gaps(record: pd.DataFrame) -> list[Finding]:
    findings = []
    for (model, horizon), own in record.groupby(["model", "horizon"], sort=False):
        place = f"{model} at {horizon}"
        scenarios = own["unvalued_scenarios"].sum()
        outcomes = own["realised_loss"].isna().sum()
        if scenarios or outcomes:
            message = (
                f"in the own-funds backtest, {scenarios:,} scenarios and {outcomes} realised moves give a curve "
                "that cannot be extrapolated. They are left out."
            )
            findings.append(Finding("warning", _CHECK, place, message))
        if partial := (own["absent_series"] > 0).sum():
            message = (
                f"at {partial} origins of the own-funds backtest, some of today's series had no values. In scenarios "
                "and outcome alike, such a tenor moves with its neighbours, and such a share stays put."
            )
            findings.append(Finding("note", _CHECK, place, message))
    return findings


def _rejections(coverage: pd.DataFrame) -> list[Finding]:
    findings = []
    for row in coverage[coverage["verdict"] == TOO_OFTEN].to_dict("records"):
        message = (
            f"its {100 * row['level']:g}% value at risk was exceeded in {row['independent_exceedances']} of "
            f"{row['independent_outcomes']} independent past outcomes, against "
            f"{row['independent_outcomes'] * (1 - row['level']):.1f} expected (p = {row['p_value']:.2g}). "
            "It may understate the risk to own funds."
        )
        findings.append(Finding("warning", _CHECK, f"{row['model']} at {row['horizon']}", message))
    return findings
