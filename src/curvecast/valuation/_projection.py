"""Solvency along paths over the business plan."""

from collections.abc import Sequence

import numpy as np

from curvecast._numeric import Floats
from curvecast.history import History
from curvecast.market import MarketState, Scenario
from curvecast.valuation._plan import Books, Plan
from curvecast.valuation._solvency import SolvencyAssessment
from curvecast.valuation.capital._position import SolvencyPosition

_PATHS_AT_A_TIME = 1000


def project(
    assessment: SolvencyAssessment, history: History, year_ends: Floats, markets: Sequence[MarketState]
) -> SolvencyPosition:
    """See `SolvencyAssessment.project`."""
    markets = [assessment.sheet.market_or_own(market) for market in markets]
    today = markets[0]
    bends = today.bends(Scenario.to_levels(history, year_ends[:1, 0]))
    plan = Plan(assessment.sheet.run_off, assessment.settings, today, bends)
    parts = [
        _follow_paths(assessment, plan, history, year_ends[start : start + _PATHS_AT_A_TIME], markets)
        for start in range(0, len(year_ends), _PATHS_AT_A_TIME)
    ]
    return SolvencyPosition(*np.concatenate(parts, axis=1))


def _follow_paths(
    assessment: SolvencyAssessment, plan: Plan, history: History, year_ends: Floats, markets: Sequence[MarketState]
) -> Floats:
    """(a position's fields, paths, years)."""
    start = plan.today
    books = Books(assessment.sheet.exposure)
    todays_business = plan.aged(0)
    positions = []
    for year in range(1, year_ends.shape[1] + 1):
        unmoved = markets[year].years_later(year)
        end = unmoved.after(unmoved.scenario_to(history, year_ends[:, year - 1]))
        books = plan.roll(books, year, start, end)
        margin = assessment._margin.value(end, todays_business, plan.age(year), books.exposure)
        positions.append(assessment._position(end, books, margin))
        start = end
    return np.stack(positions, axis=-1)
