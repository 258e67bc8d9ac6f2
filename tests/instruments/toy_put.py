"""A European put on a share price, at a fixed volatility: a kind of position that curvecast does not know."""

import numpy as np
from scipy.stats import norm

from curvecast.instruments import Fault, PayoffInstrument

VOLATILITY = 0.2


class Put(PayoffInstrument):
    """`amount` options to sell the price that `curve` names at the `strike`, by Black and Scholes."""

    kind = "put"
    own_columns = ("strike",)
    follows_price = True
    may_be_owed = True

    @classmethod
    def faults(cls, positions):
        yield from super().faults(positions)
        yield Fault(positions["strike"] <= 0, "strike", "it must be positive. Correct it.")

    def values(self, market, years_left):
        strike = self.positions["strike"].to_numpy() * market.discount_curve.discount(years_left)
        price = self.prices(market)
        deviation = np.maximum(VOLATILITY * np.sqrt(years_left), 1e-12)
        d1 = np.log(price / strike) / deviation + deviation / 2
        return self.positions["amount"].to_numpy() * (strike * norm.cdf(deviation - d1) - price * norm.cdf(-d1))
