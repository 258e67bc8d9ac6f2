"""The stages that a person sees in the Prefect UI. Each only calls the library."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar, cast

import pandas as pd
from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.runtime import task_run

from curvecast import orsa
from curvecast._parallel import ParallelMap
from curvecast.errors import LateDataError, UnavailableError
from curvecast.history import History
from curvecast.models import Model
from curvecast.orsa import Files, Inputs, Results, Valuation
from curvecast.report import headline_text
from curvecast.schemas import Horizon, RunConfig
from curvecast.store import StoredRun, open_run
from curvecast.tasks._artifacts import show_location, show_tables, with_progress
from curvecast.tasks._log import log_outcome
from curvecast.tasks._notify import notify

_Function = TypeVar("_Function", bound=Callable[..., Any])
_ready = ContextVar[Inputs | Files | None]("inputs", default=None)
_progress = logging.getLogger("curvecast.progress")


@contextmanager
def already_read(inputs: Inputs | Files) -> Iterator[None]:
    """Within it, a flow takes these inputs or files, and reads and downloads nothing again."""
    token = _ready.set(inputs)
    try:
        yield
    finally:
        _ready.reset(token)


def stage(title: str, **options: Any) -> Callable[[_Function], _Function]:
    """A Prefect task whose runs carry this title, which may name a parameter as `{model.name}`.

    It ends by logging what it found.
    """

    def decorate(function: _Function) -> _Function:
        @wraps(function)
        def announced(*args: Any, **kwargs: Any) -> Any:
            heading = title.format(**task_run.parameters)
            _progress.info(heading)
            outcome = function(*args, **kwargs)
            log_outcome(name, heading, outcome)
            return outcome

        name = function.__name__.replace("_", "-")
        return cast(
            _Function,
            task(name=name, task_run_name=title, cache_policy=NO_CACHE, persist_result=False, **options)(announced),
        )

    return decorate


@stage("Read and check the inputs")
def ingest(config: RunConfig) -> Inputs:
    ready = _ready.get()
    if isinstance(ready, Inputs):
        return ready if ready.config == config else orsa.load_inputs(config)
    return orsa.load_inputs(config, ready)


@stage("Look for the data of {config.as_of}")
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

    retries = {
        "retries": config.schedule.retries,
        "retry_delay_seconds": 60 * config.schedule.retry_minutes,
        "retry_condition_fn": is_late,
    }
    return stage("Wait for the data of {config.as_of}", **retries)(wait)(config)


@stage("Bootstrap the curve history")
def bootstrap(inputs: Inputs, check: Callable[[Inputs], None]) -> tuple[History, list[Horizon], Results]:
    check(inputs)
    history, horizons, findings = orsa.model_history(inputs)
    return history, horizons, Results(findings=findings)


@stage("Extract the factors")
def extract_factors(history: History) -> Results:
    return orsa.describe_history(history)


@stage("Value the balance sheet")
def value(inputs: Inputs) -> tuple[Valuation, Results]:
    valuation = orsa.value_inputs(inputs)
    return valuation, orsa.describe_valuation(valuation, inputs)


@stage("Simulate and revalue: {model.name}")
def simulate(
    history: History,
    valuation: Valuation,
    model: Model,
    horizons: Sequence[Horizon],
    config: RunConfig,
    spread: ParallelMap,
) -> Results:
    return orsa.simulate_risk(history, valuation.sheet, model, horizons, config, spread)


@stage("Build and revalue the stresses")
def stress(inputs: Inputs, history: History, valuation: Valuation) -> Results:
    return orsa.stress_results(inputs, history, valuation)


@stage("Project solvency over the plan")
def project(inputs: Inputs, history: History, valuation: Valuation) -> Results:
    return orsa.solvency_results(inputs, history, valuation)


@stage("Explain the change since last month")
def explain_change(inputs: Inputs, valuation: Valuation) -> Results:
    return orsa.movement_results(inputs, valuation)


@stage("Test the risk-neutral set")
def check_martingales(config: RunConfig, valuation: Valuation) -> Results:
    return orsa.risk_neutral_results(config, valuation)


@stage("Backtest: {model.name}")
def backtest_model(
    history: History, model: Model, horizons: Sequence[Horizon], config: RunConfig, spread: ParallelMap
) -> Results:
    return orsa.backtest_model(history, model, horizons, config, with_progress(spread, f"Backtest of {model.name}"))


@stage("Backtest the value at risk of own funds")
def backtest_own_funds(
    inputs: Inputs, history: History, valuation: Valuation, horizons: Sequence[Horizon], spread: ParallelMap
) -> Results:
    shown = with_progress(spread, "Backtest of own funds")
    return orsa.backtest_own_funds(history, valuation.sheet, inputs.models, horizons, inputs.config, shown)


@stage("Score the backtests")
def score(backtests: Sequence[Results]) -> Results:
    return orsa.score_backtests(backtests)


@stage("Write the report and store the run")
def publish_run(inputs: Inputs, parts: Sequence[Results]) -> StoredRun:
    return orsa.publish_run(inputs, parts)


@stage("Write the forecasts and the report")
def publish_backtest(inputs: Inputs, parts: Sequence[Results], out: str) -> dict[str, pd.DataFrame]:
    return orsa.publish_backtest(inputs, parts, out)


@stage("Show the results")
def show(config: RunConfig, location: str) -> None:
    # Opened anew, so that the run which the flow returns does not hold on to its tables.
    tables = open_run(location).tables
    show_tables(tables)
    report = f"{location}/report.html"
    show_location(config.name, report)
    breaches = tables["findings"].loc[tables["findings"]["check"] == "breach", "message"]
    body = "\n".join([*breaches, headline_text(tables), f"Report: {report}"])
    if len(breaches):
        notify(config, "a limit is breached", body)
    elif config.schedule.notify_success:
        notify(config, "completed", body)
