"""The stages of a run as plain functions. Each gives tables and findings; flows only wire them up."""

from curvecast.orsa._audit import diff_runs, key_figures, verify_run
from curvecast.orsa._backtest import backtest_model, check_backtest, score_backtests
from curvecast.orsa._basis import valuation_bases
from curvecast.orsa._changed_inputs import changed_inputs, other_settings, own_portfolio
from curvecast.orsa._configure import configure
from curvecast.orsa._factors import describe_history
from curvecast.orsa._forecast import forecast_table, path_table
from curvecast.orsa._inputs import (
    Files,
    Inputs,
    backfill_config,
    check_run,
    gather_files,
    load_inputs,
    load_market,
    model_history,
)
from curvecast.orsa._limits import check_size
from curvecast.orsa._months import check_arrived, month_ends, month_row, publish_backfill, scheduled_month_end
from curvecast.orsa._movement import movement_results
from curvecast.orsa._own_funds_backtest import backtest_own_funds
from curvecast.orsa._projection import solvency_results
from curvecast.orsa._publish import publish_backtest, publish_run
from curvecast.orsa._results import Results
from curvecast.orsa._risk_neutral import risk_neutral_model, risk_neutral_paths, risk_neutral_results
from curvecast.orsa._run import run_tables
from curvecast.orsa._scenarios import simulate_risk
from curvecast.orsa._single_curve import single_curve
from curvecast.orsa._stresses import stress_results, stress_shocks
from curvecast.orsa._upgrade import Review, review_run
from curvecast.orsa._valuation import Valuation, describe_valuation, value_inputs

__all__ = [
    "Files",
    "Inputs",
    "Results",
    "Review",
    "Valuation",
    "backfill_config",
    "backtest_model",
    "backtest_own_funds",
    "changed_inputs",
    "check_arrived",
    "check_backtest",
    "check_run",
    "check_size",
    "configure",
    "describe_history",
    "describe_valuation",
    "diff_runs",
    "forecast_table",
    "gather_files",
    "key_figures",
    "load_inputs",
    "load_market",
    "model_history",
    "month_ends",
    "month_row",
    "movement_results",
    "other_settings",
    "own_portfolio",
    "path_table",
    "publish_backfill",
    "publish_backtest",
    "publish_run",
    "review_run",
    "risk_neutral_model",
    "risk_neutral_paths",
    "risk_neutral_results",
    "run_tables",
    "scheduled_month_end",
    "score_backtests",
    "simulate_risk",
    "single_curve",
    "solvency_results",
    "stress_results",
    "stress_shocks",
    "valuation_bases",
    "value_inputs",
    "verify_run",
]
