"""A run's tables, read by key."""

from curvecast.schemas.results import (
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
