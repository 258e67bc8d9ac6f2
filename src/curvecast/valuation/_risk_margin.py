"""The risk margin: the cost of the capital that the other risks need until the benefits are paid."""

from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve
from curvecast.market import MarketState
from curvecast.schemas import SolvencySettings
from curvecast.valuation._ladders import Ladder


@dataclass(frozen=True)
class RiskMargin:
    """The capital that is held for risks which cannot be hedged, and how it runs off.

    Attributes:
        base: Today's requirement without interest-rate risk.
        run_off: The share of it that is held in each year from today. By default it follows the benefits.
    """

    base: float
    run_off: tuple[float, ...] = ()

    @classmethod
    def of(cls, settings: SolvencySettings) -> "RiskMargin":
        """As configured under `solvency`."""
        return cls(settings.risk_margin_base, settings.run_off)

    def value(self, market: MarketState, benefits: Ladder, age: int = 0, remaining: Ladder | None = None) -> Floats:
        """The margin on the market's basic risk-free curve, under its rules: a number, or (scenarios,).

        `benefits` are today's. `age` years into a plan, the `remaining` ones are counted from that year end.
        """
        if not self.base:
            return np.array(0.0)
        basic = market.regulatory.basic
        if self.run_off:
            shares = np.array(self.run_off[age:])
        elif not benefits.times.any():
            shares = np.ones(1)[age:]  # with nothing to run off with, the capital is held for one year
        else:
            from_today = _outstanding(benefits, basic)
            from_then = from_today if remaining is None else _outstanding(remaining, basic)
            shares = from_then / from_today[..., :1]
        return market.rulebook.risk_margin(self.base * shares, basic)


def _outstanding(benefits: Ladder, basic: Curve) -> Floats:
    """(..., years): at the start of each year, the value then of the benefits that are still to be paid.

    A benefit that falls within the year counts for the part of the year before it, so that moving it across a
    year end by a day moves the margin by a day's cost, and not by a year's.
    """
    years = np.arange(np.ceil(benefits.times.max(initial=0.0)))
    part_of_year = np.clip(benefits.times[:, None] - years, 0.0, 1.0)
    present_values = basic.discount(benefits.times) * benefits.amounts
    return np.asarray(present_values @ part_of_year / basic.discount(years))
