"""A balance sheet's value today, and under any move of the curve."""

from curvecast.valuation._balance_sheet import BalanceSheet, Values
from curvecast.valuation._risk import tail_risk

__all__ = ["BalanceSheet", "Values", "tail_risk"]
