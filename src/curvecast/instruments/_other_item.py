"""A receivable, a payable, or a holding that is not modelled."""

from typing import TYPE_CHECKING

import numpy as np

from curvecast._numeric import Floats
from curvecast.instruments._base import PayoffInstrument

if TYPE_CHECKING:
    from curvecast.market import MarketState


class OtherItem(PayoffInstrument):
    """Worth its amount in every scenario and in every year of the plan: it earns nothing, and is never settled."""

    kind = "other"
    other_names = ("otheritems?", "sonstiges?", "autres?")
    has_maturity = False
    may_be_owed = True
    uses_market_value = True
    amount_is_value = True

    def values(self, market: "MarketState", years_left: Floats) -> Floats:
        return np.asarray(self.positions["amount"], dtype=np.float64)

    @property
    def values_per_scenario(self) -> int:
        return 1
