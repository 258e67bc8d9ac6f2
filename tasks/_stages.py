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
from curvecast._spread import Spread
from curvecast.history import History
from curvecast.models import Model
from curvecast.orsa import Inputs, Results, Valuation
from curvecast.schemas import Horizon, RunConfig
from curvecast.store import StoredRun

_Function = TypeVar("_Function", bound=Callable[..., Any])
_ready = ContextVar[Inputs | None]("inputs", default=None)
_progress = logging.getLogger("curvecast.progress")


@contextmanager
def already_read(inputs: Inputs) -> Iterator[None]:
    """Within it, a flow with these inputs' configuration reads and downloads nothing again."""
    token = _ready.set(inputs)
    try:
        yield
    finally:
        _ready.reset(token)


def stage(title: str) -> Callable[[_Function], _Function]:
    """A Prefect task whose runs carry this title, which may name a parameter as `{model.name}`."""

    def decorate(function: _Function) -> _Function:
        @wraps(function)
        def announced(*args: Any, **kwargs: Any) -> Any:
            _progress.info(title.format(**task_run.parameters))
            return function(*args, **kwargs)

        name = function.__name__.replace("_", "-")
        return cast(
            _Function, task(name=name, task_run_name=title, cache_policy=NO_CACHE, persist_result=False)(announced)
        )

    return decorate


@stage("Read and check the inputs")
def ingest(config: RunConfig) -> Inputs:
    ready = _ready.get()
    return ready if ready and ready.config == config else orsa.load_inputs(config)


@stage("Bootstrap the curve history")
def bootstrap(inputs: Inputs) -> tuple[History, list[Horizon], Results]:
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
    history: History, valuation: Valuation, model: Model, horizons: Sequence[Horizon], config: RunConfig, spread: Spread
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
    basis = valuation.sheet.basis
    return orsa.risk_neutral_results(config, basis.regulatory.liability, basis.quotes) if basis else Results()


@stage("Backtest: {model.name}")
def backtest_model(
    history: History, model: Model, horizons: Sequence[Horizon], config: RunConfig, spread: Spread
) -> Results:
    return orsa.backtest_model(history, model, horizons, config, spread)


@stage("Score the backtests")
def score(backtests: Sequence[Results]) -> Results:
    return orsa.score_backtests(backtests)


@stage("Write the report and store the run")
def publish_run(inputs: Inputs, parts: Sequence[Results]) -> StoredRun:
    return orsa.publish_run(inputs, parts)


@stage("Write the forecasts and the report")
def publish_backtest(inputs: Inputs, parts: Sequence[Results], out: str) -> dict[str, pd.DataFrame]:
    return orsa.publish_backtest(inputs, parts, out)
