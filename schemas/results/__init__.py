"""Every result table, declared once: its keys, and each column's unit and meaning."""

from curvecast.schemas.results._keys import (
    CurveRole,
    Fact,
    FindingCheck,
    Loss,
    Measure,
    Origin,
    SheetItem,
    Shock,
    Standing,
    Step,
    StressMethod,
    Threshold,
    limit_threshold,
    other_market_curve,
)

__all__ = [
    "CurveRole",
    "Fact",
    "FindingCheck",
    "Loss",
    "Measure",
    "Origin",
    "SheetItem",
    "Shock",
    "Standing",
    "Step",
    "StressMethod",
    "Threshold",
    "limit_threshold",
    "other_market_curve",
]
