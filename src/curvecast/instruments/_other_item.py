"""A receivable, a payable, or a holding that is not modelled."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.instruments._base import PayoffInstrument
from curvecast.instruments._terms import Terms

if TYPE_CHECKING:
    from curvecast.market import MarketState


class OtherItem(PayoffInstrument):
    """Worth its amount in every scenario and in every year of the plan. It earns nothing.

    Debt that is kept at its market value is repaid at that value on its maturity. Nothing else is ever settled.
    """

    kind = "other"
    other_names = ("otheritems?", "sonstiges?", "autres?")
    has_maturity = False
    may_be_owed = True
    uses_market_value = True
    amount_is_value = True

    def values(self, market: "MarketState", years_left: Floats) -> Floats:
        return np.asarray(self.positions["amount"], dtype=np.float64)

    def terms(self) -> Terms:
        """Infinite for what has no maturity, or is overdue."""
        is_due = self.positions["maturity_date"] >= pd.Timestamp(self.as_of)
        has_term = np.asarray(is_due | (self.positions["maturity_years"] >= 0))
        terms = super().terms()
        if has_term.any():
            terms.years[has_term], terms.dated[has_term] = Terms.of(self.positions[has_term], self.as_of)
        return terms

    @property
    def values_per_scenario(self) -> int:
        return 1
