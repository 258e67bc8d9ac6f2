"""Prefect tasks, one per stage, and the Dask fan-out."""

from curvecast._released import load_released_names
from curvecast.tasks._artifacts import show_backfill, show_location, show_tables, with_progress
from curvecast.tasks._cluster import cluster
from curvecast.tasks._notify import notify, notifying_failure, send
from curvecast.tasks._stages import (
    already_read,
    as_task,
    bootstrap,
    ingest,
    look_for_data,
    publish_backtest,
    publish_run,
    show,
    wait_for_data,
)
from curvecast.tasks._turns import side_by_side

__all__ = [
    "already_read",
    "as_task",
    "bootstrap",
    "cluster",
    "ingest",
    "look_for_data",
    "notify",
    "notifying_failure",
    "publish_backtest",
    "publish_run",
    "send",
    "show",
    "show_backfill",
    "show_location",
    "show_tables",
    "side_by_side",
    "wait_for_data",
    "with_progress",
]

load_released_names(__name__)
