"""The top-level verbs, and the work that they share with the commands.

A command and its verb each make a `Request`, and hand it to the same function. Only the showing differs.
"""

from curvecast.notebook._answers import (
    backtest_inputs,
    curve_answer,
    forecast_answer,
    position_answer,
    run_inputs,
    stress_answer,
)
from curvecast.notebook._messages import FindingWarning, is_prominent
from curvecast.notebook._one_table import build_curve, forecast, stress_scenarios
from curvecast.notebook._read import open_run, read_portfolio, read_rates
from curvecast.notebook._request import Request
from curvecast.notebook._tables import Tables
from curvecast.notebook._whole import run, run_backtest, value

__all__ = [
    "FindingWarning",
    "Request",
    "Tables",
    "backtest_inputs",
    "build_curve",
    "curve_answer",
    "forecast",
    "forecast_answer",
    "is_prominent",
    "open_run",
    "position_answer",
    "read_portfolio",
    "read_rates",
    "run",
    "run_backtest",
    "run_inputs",
    "stress_answer",
    "stress_scenarios",
    "value",
]
