"""The two sides of a balance sheet, and the own funds between them."""

from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats


class _Sides(NamedTuple):
    assets: Floats
    liabilities: Floats


class Values(_Sides):
    """A balance sheet's totals in its currency: numbers, or (scenarios,). It unpacks as assets and liabilities.

    A scenario whose regulatory curve cannot be extrapolated has NaN.

    Attributes:
        assets: At market value.
        liabilities: Their best estimate.
        risk_margin: What the law adds to the best estimate.
        gain_beside_rates: What a scenario's moves of prices, exchange rates and spreads have added to the surplus.
    """

    risk_margin: Floats = np.array(0.0)
    gain_beside_rates: Floats = np.array(0.0)

    @classmethod
    def of(
        cls, assets: Floats, liabilities: Floats, risk_margin: Floats, gain_beside_rates: Floats | None = None
    ) -> "Values":
        """The two sides with a risk margin."""
        values = cls(assets, liabilities)
        values.risk_margin = risk_margin
        if gain_beside_rates is not None:
            values.gain_beside_rates = gain_beside_rates
        return values

    @property
    def surplus(self) -> Floats:
        """Assets less best estimate."""
        return self.assets - self.liabilities

    @property
    def own_funds(self) -> Floats:
        """Assets less best estimate less risk margin."""
        return self.surplus - self.risk_margin
