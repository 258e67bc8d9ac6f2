"""A balance sheet's value and solvency: today, under any scenario, and over the business plan."""

from curvecast._released import load_released_names
from curvecast.valuation._balance_sheet import BalanceSheet
from curvecast.valuation._calls import NOT_CALLED
from curvecast.valuation._risk_margin import RiskMargin
from curvecast.valuation._solvency import SolvencyAssessment
from curvecast.valuation._spreads import HELD_SPREAD, is_quoted, takes_margin
from curvecast.valuation._tail_risk import tail_risk
from curvecast.valuation._unmodelled import keep_unmodellable, kept_at_value
from curvecast.valuation._values import Values
from curvecast.valuation.capital._position import SolvencyPosition
from curvecast.valuation.capital._trace import holding_charges, name_charges

__all__ = [
    "HELD_SPREAD",
    "NOT_CALLED",
    "BalanceSheet",
    "RiskMargin",
    "SolvencyAssessment",
    "SolvencyPosition",
    "Values",
    "holding_charges",
    "is_quoted",
    "keep_unmodellable",
    "kept_at_value",
    "name_charges",
    "tail_risk",
    "takes_margin",
]

load_released_names(__name__)
