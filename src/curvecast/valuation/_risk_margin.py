"""The risk margin: the cost of the capital that the other risks need until the benefits are paid."""

from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats
from curvecast.market import MarketState
from curvecast.schemas import SolvencySettings
from curvecast.valuation._exposure import Exposure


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

    def value(self, market: MarketState, today: Exposure, age: int = 0, remaining: Exposure | None = None) -> Floats:
        """The margin on the market's basic risk-free curve, under its rules: a number, or (scenarios,).

        It runs off with the benefits of `today`. `age` years into a plan, those that are `remaining` are counted
        from that year end.
        """
        if not self.base:
            return np.array(0.0)
        basic = market.regulatory.basic
        if self.run_off:
            shares = np.array(self.run_off[age:])
        elif not today.has_future_benefits:
            shares = np.ones(1)[age:]  # with nothing to run off with, the capital is held for one year
        else:
            from_today = _outstanding(today, market)
            from_then = from_today if remaining is None else _outstanding(remaining, market)
            shares = from_then / from_today[..., :1]
        return market.rulebook.risk_margin(self.base * shares, basic)


def _outstanding(exposure: Exposure, market: MarketState) -> Floats:
    """(..., years): at the start of each year, the value then of the benefits that are still to be paid.

    A benefit that falls within the year counts for the part of the year before it, so that moving it across a
    year end by a day moves the margin by a day's cost, and not by a year's. Those in other currencies count at
    forward exchange rates.
    """
    parts = list(exposure.by_currency(market))
    years = np.arange(np.ceil(max(part.benefits.times.max(initial=0.0) for part, _, _ in parts)))
    worth_today = np.array(0.0)
    for part, own_market, exchange_rate in parts:
        benefits = part.benefits
        part_of_year = np.clip(benefits.times[:, None] - years, 0.0, 1.0)
        present_values = own_market.regulatory.basic.discount(benefits.times) * benefits.amounts
        worth_today = worth_today + np.asarray(exchange_rate)[..., None] * (present_values @ part_of_year)
    return np.asarray(worth_today / market.regulatory.basic.discount(years))
