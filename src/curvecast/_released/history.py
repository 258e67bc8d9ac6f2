"""Released names of `curvecast.history`."""

from curvecast.history import RiskFactor

__all__ = ["Series"]

Series = RiskFactor
