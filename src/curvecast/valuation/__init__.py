"""A balance sheet's value today, and under any move of the curve."""

from curvecast.valuation._balance_sheet import BalanceSheet, price_names
from curvecast.valuation._basis import Basis
from curvecast.valuation._exposure import Values
from curvecast.valuation._risk import tail_risk

__all__ = ["BalanceSheet", "Basis", "Values", "price_names", "tail_risk"]
