"""A run's tables, read by key, and the figures that follow from them. The report lays these out.

`RunView(run.tables)` reads them. A stage declares a table of its own with `declare(ResultTable(...))`.
"""

from curvecast.results._backtests import (
    IntervalRecord,
    ScoreboardView,
    count_rejections,
    count_traffic_lights,
    mean_capital,
    mean_rate_miss,
)
from curvecast.results._fits import error_band
from curvecast.results._keyed import KeyedTable, MissingResultError, where
from curvecast.results._limits import Level, Limits
from curvecast.results._main_figures import (
    KEY_FIGURE_TABLES,
    Quantity,
    key_figures,
    main_figures,
    value_at_risk_horizon,
)
from curvecast.results._run_view import RunView, Tables
from curvecast.results._scenarios import SOLVENCY_LEVEL, Fan, benchmark_series
from curvecast.results._stresses import RateProfileView
from curvecast.schemas.results import (
    Column,
    CurveRole,
    Fact,
    FindingCheck,
    Loss,
    Measure,
    Origin,
    ResultTable,
    Rules,
    SheetItem,
    Shock,
    Standing,
    Step,
    StressMethod,
    Threshold,
    UnitByRow,
    declare,
    limit_threshold,
    other_market_curve,
    units,
)

__all__ = [
    "KEY_FIGURE_TABLES",
    "SOLVENCY_LEVEL",
    "Column",
    "CurveRole",
    "Fact",
    "Fan",
    "FindingCheck",
    "IntervalRecord",
    "KeyedTable",
    "Level",
    "Limits",
    "Loss",
    "Measure",
    "MissingResultError",
    "Origin",
    "Quantity",
    "RateProfileView",
    "ResultTable",
    "Rules",
    "RunView",
    "ScoreboardView",
    "SheetItem",
    "Shock",
    "Standing",
    "Step",
    "StressMethod",
    "Tables",
    "Threshold",
    "UnitByRow",
    "benchmark_series",
    "count_rejections",
    "count_traffic_lights",
    "declare",
    "error_band",
    "key_figures",
    "limit_threshold",
    "main_figures",
    "mean_capital",
    "mean_rate_miss",
    "other_market_curve",
    "units",
    "value_at_risk_horizon",
    "where",
]
