"""Risk-neutral scenario sets for a liability model, with their martingale tests."""

from curvecast.risk_neutral._hull_white import HullWhitePaths, Paths, martingale_table

__all__ = ["HullWhitePaths", "Paths", "martingale_table"]
