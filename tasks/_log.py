"""A run's log in the Prefect UI: a line on what each stage found, in place of Prefect's line that it finished."""

import logging

from prefect import get_run_logger
from prefect.exceptions import MissingContextError

from curvecast.errors import CurvecastError
from curvecast.history import History
from curvecast.orsa import Inputs, Results
from curvecast.report import stage_phrases
from curvecast.store import StoredRun

_MOST_WARNINGS = 5
_described: set[str] = set()  # the names of the tasks that log their own outcome


def run_log() -> "logging.Logger | logging.LoggerAdapter[logging.Logger]":
    """The log of the running task or flow; outside of one, Prefect's own."""
    try:
        return get_run_logger()
    except MissingContextError:
        return logging.getLogger("prefect.flow_runs")


def log_outcome(task_name: str, heading: str, outcome: object) -> None:
    """Log what a stage returned, and its first warnings."""
    _described.add(task_name)
    logging.getLogger("prefect.task_runs").addFilter(_is_news)
    if outcome is None:
        return
    parts = outcome if isinstance(outcome, tuple) else (outcome,)
    phrases = [phrase for part in parts for phrase in _phrases(part)]
    run_log().info("%s: %s", heading, "; ".join(phrases) or "nothing to report")

    findings = [finding for part in parts if isinstance(part, Inputs | Results) for finding in part.findings]
    warnings = [finding for finding in findings if finding.severity != "note"]
    for warning in warnings[:_MOST_WARNINGS]:
        run_log().warning("%s", warning)
    if len(warnings) > _MOST_WARNINGS:
        run_log().warning("%d more warnings are in the report.", len(warnings) - _MOST_WARNINGS)


def _is_news(record: logging.LogRecord) -> bool:
    is_described = getattr(record, "task_name", None) in _described
    return not (is_described and record.getMessage() == "Finished in state Completed()")


def _phrases(part: object) -> list[str]:
    if isinstance(part, Results):
        return stage_phrases(part.tables)
    if isinstance(part, Inputs):
        files = ", ".join(file.name for file in part.market.files[:3])
        if len(part.market.files) > 3:
            files += f" and {len(part.market.files) - 3} more"
        return [f"{len(part.market.quotes):,} quotes in {files}", f"{len(part.portfolio):,} positions"]
    if isinstance(part, History):
        return [f"{len(part.series)} series on {len(part):,} dates, from {part.dates[0]} to {part.dates[-1]}"]
    if isinstance(part, StoredRun):
        return [f"stored in {part.location}"]
    if isinstance(part, dict):
        return [f"{len(part)} tables"]
    if isinstance(part, CurvecastError):
        return [f"not there yet. {part}"]
    return []
