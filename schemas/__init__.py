"""Run configuration (pydantic) and table schemas (pandera)."""

from curvecast.schemas._base import Settings
from curvecast.schemas._compute import ComputeSettings
from curvecast.schemas._market import MarketSettings
from curvecast.schemas._units import Rate, Tenor, format_rate, format_tenor, parse_rate, parse_tenor

__all__ = [
    "ComputeSettings",
    "MarketSettings",
    "Rate",
    "Settings",
    "Tenor",
    "format_rate",
    "format_tenor",
    "parse_rate",
    "parse_tenor",
]
