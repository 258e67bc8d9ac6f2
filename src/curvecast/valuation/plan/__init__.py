"""The business plan: the firm's books and solvency from one year end to the next."""

from curvecast.valuation.plan._central import PlanYear, central_plan
from curvecast.valuation.plan._defaults import default_rates
from curvecast.valuation.plan._dividends import lowest_ratio
from curvecast.valuation.plan._markets import Strike
from curvecast.valuation.plan._plan import Plan
from curvecast.valuation.plan._portfolios import PlanPortfolios, mix_portfolio, new_business_portfolio
from curvecast.valuation.plan._projection import Paths, along_paths
from curvecast.valuation.plan._typed import check_plan

__all__ = [
    "Paths",
    "Plan",
    "PlanPortfolios",
    "PlanYear",
    "Strike",
    "along_paths",
    "central_plan",
    "check_plan",
    "default_rates",
    "lowest_ratio",
    "mix_portfolio",
    "new_business_portfolio",
]
