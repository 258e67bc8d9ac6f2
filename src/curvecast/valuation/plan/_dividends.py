"""Dividends, and the rule that holds them back.

A dividend is declared at the year end, and deducted from own funds as foreseeable. It is paid on the next day, so that
year end's requirement does not depend on it.
"""

import numpy as np

from curvecast._numeric import Floats
from curvecast.schemas import SolvencySettings, in_year
from curvecast.valuation.capital._position import SolvencyPosition


def intended_dividend(settings: SolvencySettings, year: int, gain: Floats) -> Floats:
    """What the firm means to pay for a year in which own funds rose by `gain`, a number or (paths,)."""
    dividends = settings.plan.dividends
    if dividends and dividends.amounts:
        return np.array(in_year(dividends.amounts, year))
    if dividends and dividends.share_of_gain:
        return in_year(dividends.share_of_gain, year) * np.maximum(gain, 0.0)
    return np.array(0.0)


def affordable_dividend(settings: SolvencySettings, intended: Floats, position: SolvencyPosition) -> Floats:
    """As much of it as leaves the lowest ratio, and the minimum requirement, covered."""
    needed = np.maximum(lowest_ratio(settings) * position.requirement, position.minimum)
    # A hair above it, so that rounding never counts a ratio that sits on the limit as a breach.
    spare = position.own_funds - needed * (1 + 1e-12)
    return np.asarray(np.minimum(intended, np.maximum(spare, 0.0)))


def lowest_ratio(settings: SolvencySettings) -> float:
    """The solvency ratio below which no dividend may take the firm."""
    dividends = settings.plan.dividends
    return (dividends.lowest_ratio if dividends else None) or max(settings.limit or 1.0, 1.0)
