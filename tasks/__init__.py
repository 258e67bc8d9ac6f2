"""Prefect tasks, one per stage, and the Dask fan-out."""

from curvecast.tasks._artifacts import show_backfill, show_location, show_tables, with_progress
from curvecast.tasks._cluster import cluster
from curvecast.tasks._notify import notify, notifying_failure, send
from curvecast.tasks._stages import (
    already_read,
    backtest_model,
    backtest_own_funds,
    bootstrap,
    check_martingales,
    explain_change,
    extract_factors,
    ingest,
    look_for_data,
    project,
    publish_backtest,
    publish_run,
    score,
    show,
    simulate,
    stress,
    value,
    wait_for_data,
)

__all__ = [
    "already_read",
    "backtest_model",
    "backtest_own_funds",
    "bootstrap",
    "check_martingales",
    "cluster",
    "explain_change",
    "extract_factors",
    "ingest",
    "look_for_data",
    "notify",
    "notifying_failure",
    "project",
    "publish_backtest",
    "publish_run",
    "score",
    "send",
    "show",
    "show_backfill",
    "show_location",
    "show_tables",
    "simulate",
    "stress",
    "value",
    "wait_for_data",
    "with_progress",
]
