"""Released names of `curvecast.history`."""

from curvecast._released import offer
from curvecast.history import RiskFactor

__all__ = ["Series"]

Series = RiskFactor

offer(__name__)
