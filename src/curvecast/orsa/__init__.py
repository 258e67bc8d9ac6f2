"""The stages of a run as plain functions. Each gives tables and findings; flows only wire them up."""

from curvecast.orsa._backtest import backtest_model, check_backtest, score_backtests
from curvecast.orsa._configure import configure
from curvecast.orsa._factors import describe_history
from curvecast.orsa._forecast import forecast_table, path_table
from curvecast.orsa._inputs import Inputs, check_run, gather_files, load_inputs, load_market, model_history
from curvecast.orsa._publish import publish_backtest, publish_run
from curvecast.orsa._results import Results
from curvecast.orsa._scenarios import simulate_risk
from curvecast.orsa._single_curve import single_curve
from curvecast.orsa._valuation import balance_sheets, describe_valuation

__all__ = [
    "Inputs",
    "Results",
    "backtest_model",
    "balance_sheets",
    "check_backtest",
    "check_run",
    "configure",
    "describe_history",
    "describe_valuation",
    "forecast_table",
    "gather_files",
    "load_inputs",
    "load_market",
    "model_history",
    "path_table",
    "publish_backtest",
    "publish_run",
    "score_backtests",
    "simulate_risk",
    "single_curve",
]
