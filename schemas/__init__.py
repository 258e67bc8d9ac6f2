"""Run configuration (pydantic) and table schemas (pandera)."""

from curvecast.schemas._base import Listed, Settings
from curvecast.schemas._combined_stress import EVERY_OTHER, CombinedStress, Episode, ParameterMove
from curvecast.schemas._compute import ComputeSettings, TlsSettings
from curvecast.schemas._currencies import CurrencySettings
from curvecast.schemas._curve import CurveSettings, OptionQuote, Projection, RegulationSettings, Share
from curvecast.schemas._holdings import AS_OF_PLACEHOLDER, HoldingsSettings, Paths, is_monthly, paths_in
from curvecast.schemas._horizon import STEPS_A_YEAR, UNIT_NAMES, Horizon, Unit
from curvecast.schemas._market import (
    COUPON_FREQUENCIES,
    Addresses,
    Compounding,
    Download,
    MarketSettings,
    Quote,
    SeriesSettings,
)
from curvecast.schemas._plan import CENTRAL_PLAN, PlanSettings, in_year
from curvecast.schemas._policies import DynamicLapseSettings, FundSettings, PolicySettings, ReserveSettings
from curvecast.schemas._proxy import ProxySettings
from curvecast.schemas._risk_neutral import RiskNeutralSettings
from curvecast.schemas._run import BacktestSettings, RunConfig, validate_settings
from curvecast.schemas._scenario_files import ScenarioFileSettings, ScenarioLayout
from curvecast.schemas._schedule import ScheduleSettings
from curvecast.schemas._solvency import SolvencySettings, VolumeSettings
from curvecast.schemas._stress import Condition, StressSettings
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
    repeated_tenors,
)

__all__ = [
    "AS_OF_PLACEHOLDER",
    "CENTRAL_PLAN",
    "COUPON_FREQUENCIES",
    "EVERY_OTHER",
    "STEPS_A_YEAR",
    "UNIT_NAMES",
    "Addresses",
    "BacktestSettings",
    "CombinedStress",
    "Compounding",
    "ComputeSettings",
    "Condition",
    "Count",
    "CurrencySettings",
    "CurveSettings",
    "Day",
    "Download",
    "DynamicLapseSettings",
    "Episode",
    "FundSettings",
    "HoldingsSettings",
    "Horizon",
    "Listed",
    "MarketSettings",
    "OptionQuote",
    "ParameterMove",
    "Paths",
    "PlanSettings",
    "PolicySettings",
    "Projection",
    "ProxySettings",
    "Quote",
    "Rate",
    "RegulationSettings",
    "ReserveSettings",
    "RiskNeutralSettings",
    "RunConfig",
    "ScenarioFileSettings",
    "ScenarioLayout",
    "ScheduleSettings",
    "SeriesSettings",
    "Settings",
    "Share",
    "SolvencySettings",
    "StressSettings",
    "Tenor",
    "TlsSettings",
    "Unit",
    "VolumeSettings",
    "format_rate",
    "format_tenor",
    "in_year",
    "is_monthly",
    "parse_rate",
    "parse_tenor",
    "parse_tenors",
    "paths_in",
    "repeated_tenors",
    "validate_settings",
]
