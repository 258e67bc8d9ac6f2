"""A balance sheet's value today, and under any move of the curve."""

from curvecast.valuation._balance_sheet import BalanceSheet, moves, price_names
from curvecast.valuation._basis import Basis, Shifts
from curvecast.valuation._exposure import Values
from curvecast.valuation._risk import tail_risk
from curvecast.valuation._risk_margin import RiskMargin
from curvecast.valuation._solvency import Position, Solvency

__all__ = [
    "BalanceSheet",
    "Basis",
    "Position",
    "RiskMargin",
    "Shifts",
    "Solvency",
    "Values",
    "moves",
    "price_names",
    "tail_risk",
]
