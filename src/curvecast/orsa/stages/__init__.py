"""The one list of a run's stages. Prefect wraps each as a task, and `run_tables` calls them directly.

A stage is a function in a file of its own, which takes what it needs and gives tables and findings.
"""

from curvecast.orsa.stages._balance_sheet import balance_sheet_results, position_results
from curvecast.orsa.stages._capital import trace_capital
from curvecast.orsa.stages._factors import describe_history
from curvecast.orsa.stages._kept_record import KeptRecord
from curvecast.orsa.stages._movement import explain_change
from curvecast.orsa.stages._nested import simulate_nested
from curvecast.orsa.stages._own_funds_backtest import backtest_own_funds
from curvecast.orsa.stages._plan import assess_solvency
from curvecast.orsa.stages._policy_fit import validate_policy_fit
from curvecast.orsa.stages._proxy import check_proxy
from curvecast.orsa.stages._rate_backtest import backtest_rates, score_backtests
from curvecast.orsa.stages._reconciliation import reconcile
from curvecast.orsa.stages._risk_neutral import check_martingales
from curvecast.orsa.stages._solvency import solvency_today
from curvecast.orsa.stages._stage import Job, Perform, Run, Stage, run_stages
from curvecast.orsa.stages._stresses import rank_stresses
from curvecast.orsa.stages._value_at_risk import simulate_losses

__all__ = [
    "BACKTEST_STAGES",
    "STAGES",
    "Job",
    "Perform",
    "Run",
    "Stage",
    "position_results",
    "reconcile",
    "run_stages",
    "solvency_today",
    "trace_capital",
]

BACKTEST_STAGES = [
    Stage(
        "backtest-model",
        "Backtest: {model.name}",
        lambda run: backtest_rates(
            run.history, run.model, run.horizons, run.config.backtest, run.config.seed, run.cache, run.parallel
        ),
        for_each_model=True,
        progress="Backtest of {model.name}",
        uses_cluster=True,
    ),
    Stage("score", "Score the backtests", lambda run: score_backtests(run.taken), takes_over="backtest-model"),
]

STAGES = [
    Stage(
        "value",
        "Value the balance sheet",
        lambda run: balance_sheet_results(run.valuation, run.history, run.config.curve),
    ),
    Stage("reconcile", "Reconcile the portfolio's files", lambda run: reconcile(run.inputs, run.valuation)),
    Stage("check-proxy", "Validate the proxy", lambda run: check_proxy(run.inputs, run.valuation, run.history)),
    Stage(
        "fit-policies",
        "Fit the policies, and validate the fit",
        lambda run: validate_policy_fit(run.valuation, run.history, run.model, run.config, run.parallel),
        uses_cluster=True,
    ),
    Stage(
        "trace-capital",
        "Trace the capital requirement",
        lambda run: trace_capital(run.valuation, run.config.regulation),
    ),
    Stage(
        "project",
        "Project solvency over the plan",
        lambda run: assess_solvency(
            run.valuation, run.history, run.model, run.config, run.inputs.planned, run.parallel
        ),
        uses_cluster=True,
    ),
    Stage(
        "simulate",
        "Simulate and revalue: {model.name}",
        lambda run: simulate_losses(
            run.valuation.sheet.quick,
            run.history,
            run.model,
            run.horizons,
            run.config.paths,
            run.config.seed,
            run.parallel,
        ),
        for_each_model=True,
        uses_cluster=True,
    ),
    Stage(
        "simulate-nested",
        "Check the policies by nested simulation",
        lambda run: simulate_nested(run.valuation, run.history, run.model, run.config, run.parallel),
        progress="Nested simulation",
        uses_cluster=True,
    ),
    Stage(
        "stress",
        "Build and revalue the stresses",
        lambda run: rank_stresses(
            run.valuation, run.history, run.config.stress, run.inputs.market.currency, run.config.model_settings
        ),
    ),
    # It reads last month's market and portfolio from this run's files, so it needs all the inputs.
    Stage(
        "explain-change", "Explain the change since last month", lambda run: explain_change(run.inputs, run.valuation)
    ),
    Stage(
        "check-martingales",
        "Test the risk-neutral set",
        lambda run: check_martingales(
            run.valuation.sheet.market,
            run.config.risk_neutral,
            run.config.curve,
            run.config.seed,
            needs_equity=run.config.policies is not None,
        ),
    ),
    *BACKTEST_STAGES,
    Stage(
        "backtest-own-funds",
        "Backtest the value at risk of own funds",
        lambda run: backtest_own_funds(
            run.valuation.sheet.quick,
            run.history,
            run.inputs.models,
            run.horizons,
            run.config.backtest,
            run.config.seed,
            run.parallel,
            KeptRecord(run.cache, run.inputs, run.history, run.valuation.sheet.quick) if run.cache else None,
        ),
        progress="Backtest of own funds",
        uses_cluster=True,
    ),
    Stage("extract-factors", "Extract the factors", lambda run: describe_history(run.history)),
]
