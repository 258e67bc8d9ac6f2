"""The one rolling-origin engine, and the scores and tests of its forecasts."""

from curvecast.backtest._coverage import coverage_table, kupiec
from curvecast.backtest._engine import origin_rows, rolling_forecasts
from curvecast.backtest._scores import INTERVALS, interval_score, score_table, scoreboard

__all__ = [
    "INTERVALS",
    "coverage_table",
    "interval_score",
    "kupiec",
    "origin_rows",
    "rolling_forecasts",
    "score_table",
    "scoreboard",
]
