"""The positions whose credit spreads move as one, in every scenario."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from curvecast._numeric import Floats, Ints
from curvecast.instruments import FOLLOWS, takes_spread, with_all_columns
from curvecast.market import CREDIT_GRADES, CreditGrade, MarketState

_UNRATED = -1


class SpreadGroup(NamedTuple):
    """The bonds of one class and rating that follow one series of spreads."""

    series: str  # empty where they follow none
    grade: CreditGrade | None  # None for the positions that bear no credit spread

    def widening(self, market: MarketState) -> Floats | None:
        """The whole change in their continuous spread, a number or (scenarios,); None if it has not moved."""
        by_series = market.spread_changes.get(self.series)
        by_grade = None if self.grade is None else market.credit_changes.get(self.grade)
        if by_series is None or by_grade is None:
            return by_grade if by_series is None else by_series
        return by_series + by_grade


def spread_groups(portfolio: pd.DataFrame) -> tuple[Ints, list[SpreadGroup]]:
    """For each position the number of its group, and the groups. A bond without a bond's class is corporate."""
    described = with_all_columns(portfolio)
    has_bond_class = described["class"].isin({grade.holding_class for grade in CREDIT_GRADES})
    traits = pd.DataFrame(
        {
            "series": described.get(FOLLOWS, ""),
            "class": described["class"].where(has_bond_class, "corporate"),
            "step": described["rating"].fillna(_UNRATED).astype(np.int64),
        }
    )
    bears_spread = takes_spread(portfolio)
    numbers = np.zeros(len(portfolio), dtype=np.int64)
    groups = [SpreadGroup("", None)]
    if bears_spread.any():
        codes, distinct = pd.MultiIndex.from_frame(traits[bears_spread]).factorize()
        numbers[bears_spread] = 1 + codes
        for series, holding_class, step in distinct:
            groups.append(SpreadGroup(series, CreditGrade(holding_class, None if step == _UNRATED else int(step))))
    return numbers, groups
