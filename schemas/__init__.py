"""Run configuration (pydantic) and table schemas (pandera)."""

from curvecast.schemas._market import Addresses
from curvecast.schemas._base import Listed, Settings
from curvecast.schemas._compute import ComputeSettings
from curvecast.schemas._curve import CurveSettings, RegulationSettings
from curvecast.schemas._horizon import STEPS_A_YEAR, UNIT_NAMES, Horizon, Unit
from curvecast.schemas._market import COUPON_FREQUENCIES, Compounding, Download, MarketSettings, Quote, SeriesSettings
from curvecast.schemas._run import BacktestSettings, RunConfig, validate_settings
from curvecast.schemas._units import (
    Count,
    Day,
    Rate,
    Tenor,
    format_rate,
    format_tenor,
    parse_rate,
    parse_tenor,
    parse_tenors,
)

__all__ = ["Addresses", 
    "COUPON_FREQUENCIES",
    "STEPS_A_YEAR",
    "UNIT_NAMES",
    "BacktestSettings",
    "Compounding",
    "ComputeSettings",
    "Count",
    "CurveSettings",
    "Day",
    "Download",
    "Horizon",
    "Listed",
    "MarketSettings",
    "Quote",
    "Rate",
    "RegulationSettings",
    "RunConfig",
    "SeriesSettings",
    "Settings",
    "Tenor",
    "Unit",
    "format_rate",
    "format_tenor",
    "parse_rate",
    "parse_tenor",
    "parse_tenors",
    "validate_settings",
]
