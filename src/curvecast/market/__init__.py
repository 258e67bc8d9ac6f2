"""Risk factors, their history, one date's market, and scenarios that move it."""

from curvecast.history import History, RiskFactor
from curvecast.market._credit import CREDIT_GRADES, CreditGrade
from curvecast.market._scenario import CurveMove, Scenario
from curvecast.market._state import MarketState
from curvecast.market._states import MarketStates

__all__ = [
    "CREDIT_GRADES",
    "CreditGrade",
    "CurveMove",
    "History",
    "MarketState",
    "MarketStates",
    "RiskFactor",
    "Scenario",
]
