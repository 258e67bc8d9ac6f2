"""Prefect tasks, one per stage, and the Dask fan-out."""

from curvecast.tasks._artifacts import show
from curvecast.tasks._cluster import cluster
from curvecast.tasks._stages import (
    already_read,
    backtest_model,
    bootstrap,
    check_martingales,
    explain_change,
    extract_factors,
    ingest,
    project,
    publish_backtest,
    publish_run,
    score,
    simulate,
    stress,
    value,
)

__all__ = [
    "already_read",
    "backtest_model",
    "bootstrap",
    "check_martingales",
    "cluster",
    "explain_change",
    "extract_factors",
    "ingest",
    "project",
    "publish_backtest",
    "publish_run",
    "score",
    "show",
    "simulate",
    "stress",
    "value",
]
