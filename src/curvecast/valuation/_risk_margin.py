"""The risk margin: the cost of the capital that the other risks need until the benefits are paid."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.market import MarketState
from curvecast.schemas import SolvencySettings
from curvecast.valuation._exposure import Exposure


class Business(NamedTuple):
    """Policies that were in force, or written, on one date."""

    whole: Exposure  # as on that date
    remaining: Exposure  # what is left of it now
    age: int  # the years since
    units: float | Floats = 1.0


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
        return self.of_business(market, today, [Business(today, remaining or today, age)])

    def of_business(self, market: MarketState, today: Exposure, business: Sequence[Business]) -> Floats:
        """The margin for blocks of business of any age. Each needs as much capital for its benefits as today's does."""
        if not self.base:
            return np.array(0.0)
        basic = market.regulatory.basic
        if not today.has_future_benefits:
            if any(block.whole.has_future_benefits for block in business):
                raise InputError(
                    "solvency.risk_margin_base: today's portfolio has no future benefits to scale it by, so new "
                    "business can have no risk margin. Add today's liabilities, or remove it."
                )
            # With nothing to run off with, the capital is held for one year.
            shares = np.array((self.run_off or (1.0,))[business[0].age :])
            return market.rulebook.risk_margin(self.base * shares, basic)
        outstanding = cache(partial(_outstanding, market=market))
        margin = np.array(0.0)
        for block in business:
            if not self.run_off:
                shares = outstanding(block.remaining) / outstanding(today)[..., :1]
            else:
                size = 1.0 if block.whole is today else outstanding(block.whole)[..., :1] / outstanding(today)[..., :1]
                shares = size * np.array(self.run_off[block.age :])
            margin = margin + block.units * market.rulebook.risk_margin(self.base * shares, basic)
        return margin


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
