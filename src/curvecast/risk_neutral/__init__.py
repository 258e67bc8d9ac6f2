"""Risk-neutral scenario sets for a liability model, with their martingale tests."""

from curvecast.risk_neutral._draws import YearlyDraws, yearly_draws
from curvecast.risk_neutral._hull_white import HullWhitePaths, Paths
from curvecast.risk_neutral._martingales import martingale_table

__all__ = ["HullWhitePaths", "Paths", "YearlyDraws", "martingale_table", "yearly_draws"]
