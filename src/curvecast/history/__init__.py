"""Risk factors, and the one history of them that every model is fitted to."""

from curvecast._released import load_released_names
from curvecast.history._as_history import as_full_history, as_history, as_month_ends
from curvecast.history._calendar import LONGEST_STEP, follows_hole, frequency_of, period_is_over, period_numbers
from curvecast.history._history import History
from curvecast.history._risk_factor import RiskFactor

__all__ = [
    "LONGEST_STEP",
    "History",
    "RiskFactor",
    "as_full_history",
    "as_history",
    "as_month_ends",
    "follows_hole",
    "frequency_of",
    "period_is_over",
    "period_numbers",
]

load_released_names(__name__)
