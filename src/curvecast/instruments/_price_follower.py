"""What shares, property and funds have in common: a value that moves in proportion to a price."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.instruments._base import PayoffInstrument, by_position

if TYPE_CHECKING:
    from curvecast.market import MarketState


class PriceFollower(PayoffInstrument):
    """Worth its amount today, and from there in proportion to its price. A `market_value` replaces the amount."""

    has_maturity = False
    uses_market_value = True
    amount_is_value = True
    follows_price = True

    @classmethod
    def amounts_after(cls, positions: pd.DataFrame, growth: Floats) -> pd.Series:
        return positions["amount"] * growth

    @cached_property
    def by_price(self) -> dict[str, float]:
        """Today's market values, added up by the name of their price."""
        return dict(self.positions["amount"].groupby(self.price_names(self.positions)).sum().to_dict())

    def values(self, market: "MarketState", years_left: Floats) -> Floats:
        by_name = {name: market.growth(name, self.risk) for name in self.by_price}
        growth = by_position(by_name, self.price_names(self.positions))
        return np.asarray(self.positions["amount"].to_numpy() * growth)

    def total(self, market: "MarketState", years_left: Floats) -> Floats:
        values = (amount * market.growth(name, self.risk) for name, amount in self.by_price.items())
        return sum(values, np.array(0.0))

    @property
    def values_per_scenario(self) -> int:
        return 1
