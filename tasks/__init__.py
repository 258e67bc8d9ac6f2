"""Prefect tasks, one per stage, and the Dask fan-out."""

from curvecast.tasks._artifacts import show
from curvecast.tasks._cluster import cluster
from curvecast.tasks._stages import (
    already_read,
    backtest_model,
    bootstrap,
    extract_factors,
    ingest,
    publish_backtest,
    publish_run,
    score,
    simulate,
    value,
)

__all__ = [
    "already_read",
    "backtest_model",
    "bootstrap",
    "cluster",
    "extract_factors",
    "ingest",
    "publish_backtest",
    "publish_run",
    "score",
    "show",
    "simulate",
    "value",
]
