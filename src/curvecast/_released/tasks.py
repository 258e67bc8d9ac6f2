"""Released names of `curvecast.tasks`: a Prefect task for each stage, for flows that users wrote themselves."""

from collections.abc import Sequence

from curvecast import orsa
from curvecast._parallel import ParallelMap
from curvecast._released import offer
from curvecast._released import orsa as released
from curvecast.history import History
from curvecast.models import Model
from curvecast.orsa import Inputs, Results, Valuation
from curvecast.schemas import Horizon, RunConfig
from curvecast.tasks import with_progress
from curvecast.tasks._visible import visible_task

__all__ = [
    "backtest_model",
    "check_martingales",
    "explain_change",
    "extract_factors",
    "project",
    "score",
    "simulate",
    "stress",
    "value",
]


@visible_task("Extract the factors")
def extract_factors(history: History) -> Results:
    return orsa.describe_history(history)


@visible_task("Value the balance sheet")
def value(inputs: Inputs) -> tuple[Valuation, Results]:
    valuation = orsa.value_inputs(inputs)
    return valuation, released.describe_valuation(valuation, inputs)


@visible_task("Simulate and revalue: {model.name}")
def simulate(
    history: History,
    valuation: Valuation,
    model: Model,
    horizons: Sequence[Horizon],
    config: RunConfig,
    spread: ParallelMap,
) -> Results:
    return released.simulate_risk(history, valuation.sheet, model, horizons, config, spread)


@visible_task("Build and revalue the stresses")
def stress(inputs: Inputs, history: History, valuation: Valuation) -> Results:
    return released.stress_results(inputs, history, valuation)


@visible_task("Project solvency over the plan")
def project(inputs: Inputs, history: History, valuation: Valuation) -> Results:
    return released.solvency_results(inputs, history, valuation)


@visible_task("Explain the change since last month")
def explain_change(inputs: Inputs, valuation: Valuation) -> Results:
    return released.movement_results(inputs, valuation)


@visible_task("Test the risk-neutral set")
def check_martingales(config: RunConfig, valuation: Valuation) -> Results:
    return released.risk_neutral_results(config, valuation)


@visible_task("Backtest: {model.name}")
def backtest_model(
    history: History, model: Model, horizons: Sequence[Horizon], config: RunConfig, spread: ParallelMap
) -> Results:
    return released.backtest_model(history, model, horizons, config, with_progress(spread, f"Backtest of {model.name}"))


@visible_task("Score the backtests")
def score(backtests: Sequence[Results]) -> Results:
    return orsa.score_backtests(backtests)


offer(__name__)
