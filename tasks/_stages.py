"""The tasks that a person sees in the Prefect UI: reading, each of the library's stages, and publishing."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any

import pandas as pd

from curvecast import orsa
from curvecast.errors import LateDataError, UnavailableError
from curvecast.history import History
from curvecast.models import Model
from curvecast.orsa import Files, Inputs, Results, Run, Stage
from curvecast.report import headline_text
from curvecast.schemas import Horizon, RunConfig
from curvecast.store import StoredRun, open_run
from curvecast.store._on_demand import TablesOnDemand
from curvecast.tasks._artifacts import show_location, show_tables, with_progress
from curvecast.tasks._notify import notify
from curvecast.tasks._visible import visible_task

_ready = ContextVar[Inputs | Files | None]("inputs", default=None)


@contextmanager
def already_read(inputs: Inputs | Files) -> Iterator[None]:
    """Within it, a flow takes these inputs or files, and reads and downloads nothing again."""
    token = _ready.set(inputs)
    try:
        yield
    finally:
        _ready.reset(token)


@visible_task("Read and check the inputs")
def ingest(config: RunConfig) -> Inputs:
    ready = _ready.get()
    if isinstance(ready, Inputs):
        return ready if ready.config == config else orsa.load_inputs(config)
    return orsa.load_inputs(config, ready)


@visible_task("Look for the data of {config.as_of}")
def look_for_data(config: RunConfig) -> Inputs | LateDataError | UnavailableError:
    """The month's inputs, or the reason to look again later. Late data is routine, so it does not fail the stage."""
    try:
        return _arrived_inputs(config)
    except (LateDataError, UnavailableError) as reason:
        return reason


def _arrived_inputs(config: RunConfig) -> Inputs:
    inputs = orsa.load_inputs(config)
    orsa.check_arrived(inputs)
    return inputs


def wait_for_data(config: RunConfig) -> Inputs:
    """Read the inputs, and try again in this process while they are late or their provider is down.

    For a flow without a deployment, which Prefect cannot reschedule.
    """

    def is_late(_: Any, __: Any, state: Any) -> bool:
        return isinstance(state.data, LateDataError | UnavailableError)

    def wait(config: RunConfig) -> Inputs:
        return _arrived_inputs(config)

    retries: dict[str, Any] = {
        "retries": config.schedule.retries,
        "retry_delay_seconds": 60 * config.schedule.retry_minutes,
        "retry_condition_fn": is_late,
    }
    return visible_task("Wait for the data of {config.as_of}", **retries)(wait)(config)


@visible_task("Bootstrap the curve history")
def bootstrap(inputs: Inputs, check: Callable[[Inputs], None]) -> tuple[History, list[Horizon], Results]:
    check(inputs)
    history, horizons, findings = orsa.model_history(inputs)
    return history, horizons, Results(findings=findings)


def as_task(stage: Stage, run: Run) -> Results:
    """Perform one of the library's stages as a Prefect task."""

    # The parameters give the task its title, and its place in the UI's graph.
    @visible_task(stage.title, stage.name)
    def compute(inputs: Inputs, model: Model) -> Results:
        if not stage.progress:
            return stage.compute(run)
        shown = with_progress(run.parallel, stage.progress.format(model=model))
        return stage.compute(replace(run, parallel=shown))

    return compute(run.inputs, run.model)


@visible_task("Write the report and store the run")
def publish_run(inputs: Inputs, parts: Sequence[Results]) -> StoredRun:
    return orsa.publish_run(inputs, parts)


@visible_task("Write the forecasts and the report")
def publish_backtest(inputs: Inputs, parts: Sequence[Results], out: str) -> dict[str, pd.DataFrame]:
    return orsa.publish_backtest(inputs, parts, out)


@visible_task("Show the results")
def show(config: RunConfig, location: str) -> None:
    # Opened anew, so that the run which the flow returns does not hold on to its tables.
    tables = TablesOnDemand(open_run(location))
    show_tables(tables)
    report = f"{location}/report.html"
    show_location(config.name, report)
    breaches = tables["findings"].loc[tables["findings"]["check"] == "breach", "message"]
    body = "\n".join([*breaches, headline_text(tables), f"Report: {report}"])
    if len(breaches):
        notify(config, "a limit is breached", body)
    elif config.schedule.notify_success:
        notify(config, "completed", body)
