"""The risk margin: the cost of the capital that the other risks need until the benefits are paid."""

from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve
from curvecast.regulation import risk_margin
from curvecast.schemas import SolvencySettings
from curvecast.valuation._exposure import Ladder


@dataclass(frozen=True)
class RiskMargin:
    """Today's requirement without interest-rate risk, and the rules by which it is run off and charged."""

    regime: str
    base: float
    run_off: tuple[float, ...] = ()  # the base's share in each year from today; by default that of the benefits

    @classmethod
    def of(cls, settings: SolvencySettings, regime: str) -> "RiskMargin":
        return cls(regime, settings.risk_margin_base, settings.run_off)

    def value(self, basic: Curve, benefits: Ladder, age: int = 0, remaining: Ladder | None = None) -> Floats:
        """The margin on a basic risk-free curve: a number, or (scenarios,) for a batch.

        `benefits` are today's. `age` years into a plan, the `remaining` ones are counted from that year end.
        """
        if not self.base:
            return np.array(0.0)
        if self.run_off:
            shares = np.array(self.run_off[age:])
        elif not benefits.times.any():
            shares = np.ones(1)[age:]  # with nothing to run off with, the capital is held for one year
        else:
            from_today = _outstanding(benefits, basic)
            from_then = from_today if remaining is None else _outstanding(remaining, basic)
            shares = from_then / from_today[..., :1]
        return risk_margin(self.base * shares, basic, self.regime)


def _outstanding(benefits: Ladder, basic: Curve) -> Floats:
    """(..., years): at the start of each year, the value then of the benefits that are still to be paid.

    A benefit that falls within the year counts for the part of the year before it, so that moving it across a
    year end by a day moves the margin by a day's cost, and not by a year's.
    """
    years = np.arange(np.ceil(benefits.times.max(initial=0.0)))
    part_of_year = np.clip(benefits.times[:, None] - years, 0.0, 1.0)
    present_values = basic.discount(benefits.times) * benefits.amounts
    return np.asarray(present_values @ part_of_year / basic.discount(years))
