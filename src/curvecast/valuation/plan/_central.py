"""The plan on one path, year by year in full: its capital, its liquidity, and why own funds change."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.market import MarketState
from curvecast.valuation.capital._position import SolvencyPosition
from curvecast.valuation.plan._books import Books
from curvecast.valuation.plan._markets import Strike
from curvecast.valuation.plan._plan import Plan, YearEnd


class Liquidity(NamedTuple):
    """A year's cash against the assets that could be sold, in the home currency."""

    benefits: float
    dividend: float  # last year's
    repayment: float  # of money borrowed
    received: float  # premiums, coupons, redemptions, income and cash held, with the year's net interest
    liquid_assets: float  # those that were held through the year, at the year end's values; NaN if not known
    borrowed: float  # at the year end

    @property
    def due(self) -> float:
        """All that must be paid in the year."""
        return self.benefits + self.dividend + self.repayment

    @property
    def cover(self) -> float:
        """What comes in and what could be sold, over what is due; NaN if nothing is."""
        return (self.received + self.liquid_assets) / self.due if self.due > 0 else np.nan


class Causes(NamedTuple):
    """What each cause adds to own funds in a year, in the order in which they are taken."""

    returns: float  # interest, spreads, income and the path's moves, less the liabilities' interest
    rules: float  # on the best estimate
    defaults: float
    stress: float
    new_business: float  # before its risk margin
    risk_margin: float
    dividend: float


@dataclass(frozen=True, eq=False)
class PlanYear:
    """One year of a plan. The position is that after the dividend, and `charges` are by module."""

    position: SolvencyPosition
    charges: dict[str, float]
    dividend: float
    dividend_held_back: float
    liquidity: Liquidity | None  # this and the next are None for today
    causes: Causes | None


def central_plan(plan: Plan, strike: Strike | None = None) -> list[PlanYear]:
    """Today and each year end on the central path, with a stress if one strikes."""
    before = plan.opening
    years = [_plan_year(before, None, None)]
    for year, after in enumerate(plan.follow(plan.central_moves, strike), 1):
        causes = _causes(plan, year, before, after, strike)
        years.append(_plan_year(after, _liquidity(plan, before, after), causes))
        before = after
    return years


def _plan_year(end: YearEnd, liquidity: Liquidity | None, causes: Causes | None) -> PlanYear:
    position = SolvencyPosition(*(np.array(_number(figure)) for figure in end.position))
    sources = end.capital.sources
    charges = {name: _number(charge) for name, charge in end.capital.charges.items() if sources[name] != "missing"}
    dividend = _number(end.books.dividend)
    return PlanYear(position, charges, dividend, _number(end.intended_dividend) - dividend, liquidity, causes)


def _liquidity(plan: Plan, before: YearEnd, after: YearEnd) -> Liquidity:
    books = before.books
    fixings = after.books.fixings
    liquid_assets = np.array(0.0)
    for entry in (books.opening, *books.bought):
        liquid = entry.cohort.liquid
        value = liquid.aged(entry.age + 1).value_on(after.market, fixings).assets if liquid else np.nan
        liquid_assets = liquid_assets + np.maximum(entry.units, 0.0) * value
    benefits = _number(after.cash.benefits)
    dividend = _number(books.dividend)
    repayment = _number(plan.investment.repayable(books))
    received = _number(after.cash.net) + benefits + dividend + repayment
    borrowed = _number(plan.investment.borrowed(after.books, after.market))
    return Liquidity(benefits, dividend, repayment, received, _number(liquid_assets), borrowed)


def _causes(plan: Plan, year: int, before: YearEnd, after: YearEnd, strike: Strike | None) -> Causes:
    central = plan.central_moves[year - 1]
    move = strike.on(central, year) if strike and strike.year < year else central
    unstruck = plan.market_at(year, move)
    spared = before.books.without_further_defaults()

    def worth(books: Books, market: MarketState) -> float:
        return _number(plan.worth_a_year_on(books, before.market, market))

    under_old_rules = worth(spared, plan.market_at(year - 1, move))
    without_defaults = worth(spared, unstruck)
    without_stress = worth(before.books, unstruck)
    without_new_business = worth(before.books, after.market)
    return Causes(
        returns=under_old_rules - _number(before.position.own_funds + before.position.risk_margin),
        rules=without_defaults - under_old_rules,
        defaults=without_stress - without_defaults,
        stress=without_new_business - without_stress,
        new_business=_number(plan.gain_on_new_business(year, after.market)),
        risk_margin=_number(before.position.risk_margin - after.position.risk_margin),
        dividend=0.0 - _number(after.books.dividend),
    )


def _number(figure: float | Floats) -> float:
    """Of a batch of one path."""
    return float(np.asarray(figure).item())
