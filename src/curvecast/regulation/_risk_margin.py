"""The risk margin: the cost of holding capital until the liabilities have run off."""

from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve


@dataclass(frozen=True)
class CostOfCapital:
    """What it costs to hold one unit of capital for a year.

    The requirement of year t costs `rate` x max(`taper` ** t, `least_weight`). By default all years weigh the same.
    """

    rate: float
    taper: float = 1.0
    least_weight: float = 0.0

    def risk_margin(self, requirements: Floats, basic: Curve) -> Floats:
        """The present value of the cost of all future requirements (Delegated Regulation 2015/35, article 37).

        `requirements` has the shape (..., years) and starts with today's. Each year's cost falls due at its end, and
        is discounted on the `basic` risk-free curve. The result has the shape (...), in the requirements' unit.
        """
        years = np.arange(requirements.shape[-1])
        weights = np.maximum(self.taper**years, self.least_weight)
        discount_factors = basic.discount(years + 1.0)
        present_costs = discount_factors * (self.rate * weights) * requirements
        return np.asarray(present_costs.sum(axis=-1))
