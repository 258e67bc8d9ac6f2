"""The one rolling-origin engine, and the scores and tests of its forecasts."""

from curvecast.backtest._block import target_rows
from curvecast.backtest._bond_returns import bond_return_table, bond_returns
from curvecast.backtest._comparison import comparison_table, period_table
from curvecast.backtest._coverage import change_statistics, coverage_table, joint_table, tail_table
from curvecast.backtest._engine import origin_rows, rolling_forecasts
from curvecast.backtest._loss_tests import LOSS_LEVELS, TOO_OFTEN, exceedance_table
from curvecast.backtest._miss_tests import kupiec
from curvecast.backtest._scores import interval_score, score_table, scoreboard
from curvecast.backtest._standing import standing_findings, with_standing
from curvecast.backtest._value_at_risk import aggregate_violation_table, variability_table

__all__ = [
    "LOSS_LEVELS",
    "TOO_OFTEN",
    "aggregate_violation_table",
    "bond_return_table",
    "bond_returns",
    "change_statistics",
    "comparison_table",
    "coverage_table",
    "exceedance_table",
    "interval_score",
    "joint_table",
    "kupiec",
    "origin_rows",
    "period_table",
    "rolling_forecasts",
    "score_table",
    "scoreboard",
    "standing_findings",
    "tail_table",
    "target_rows",
    "variability_table",
    "with_standing",
]
