"""The outstanding payments of a few like bonds, kept holding by holding."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from curvecast._numeric import Floats, Ints
from curvecast.market import MarketState
from curvecast.valuation._ladders import Fixing, FloatingLadder
from curvecast.valuation.capital._grid import Grid
from curvecast.valuation.capital._kernels import interpolated_durations, solved_durations

FEW_SCENARIOS = 12  # up to so many, it is quicker to take each by itself


@dataclass(frozen=True, eq=False)
class Schedule:
    """Holdings of one class and step, on the same curves, whose spreads move together.

    Arrays have an entry for each payment, by holding and then by time. Amounts are in the holdings' own currency.

    Attributes:
        positions: Each holding's row in the portfolio.
        first: Where each holding's payments begin, and after them where the last one's end.
        times: Years from the date of the valuation.
        fixed: What is paid whatever the index does.
        notionals: What the index is paid on besides; 0 for a fixed payment.
        starts: When the index's period begins.
        repeats: For a perpetual's last listed coupon, the years after which it comes again; otherwise 0.
        spread_discounts: What its holding's spread of today takes the payment down to.
        discounted_on: The name of the curve that discounts.
        projected_on: The name of the index's curve.
    """

    positions: Ints
    first: Ints
    times: Floats
    fixed: Floats
    notionals: Floats
    starts: Floats
    repeats: Floats
    spread_discounts: Floats
    discounted_on: str
    projected_on: str
    _on_grid: dict[bytes, Floats] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def is_fixed(self) -> bool:
        """Whether the payments are the same in every scenario."""
        return not self.notionals.any()

    def amounts(self, market: MarketState, fixings: Mapping[str, Fixing]) -> Floats:
        """(1 or scenarios, payments): what is paid, if the index follows the market's forward rates."""
        if self.is_fixed:
            return self.fixed[np.newaxis]
        periods, rung = self._periods
        growth = periods.growth(market.all_curves[self.projected_on], fixings.get(self.projected_on))
        return np.asarray(self.fixed + self.notionals * np.atleast_2d(growth).take(rung, axis=1))

    def values(self, amounts: Floats, market: MarketState, widening: Floats) -> Floats:
        """(holdings, 1 or scenarios), payment by payment. `widening` is the change in their continuous spread."""
        dates, rung = self._dates
        log_discounts = market.all_curves[self.discounted_on].log_discount(dates) - widening[..., np.newaxis] * dates
        discount_factors = np.atleast_2d(np.exp(log_discounts)).take(rung, axis=1)
        present_values = amounts * self.spread_discounts * discount_factors
        return np.ascontiguousarray(np.add.reduceat(present_values, self.first[:-1], axis=1).T)

    def values_on(self, grid: Grid, moves: Floats) -> Floats:
        """(holdings, scenarios) of fixed payments, where discount factors change by (points, scenarios) `moves`."""
        key = grid.bends.tobytes()
        if key not in self._on_grid:
            present_values = self.fixed * self.spread_discounts * grid.today.discount(self.times)
            self._on_grid[key] = grid.share_out(self.first, self.times, present_values)
        shares = self._on_grid[key]
        return shares @ moves[: shares.shape[1]]

    def durations(self, amounts: Floats, values: Floats) -> Floats:
        """(holdings, 1 or scenarios): the modified duration at the annual yield that gives each value."""
        with np.errstate(divide="ignore", invalid="ignore"):
            log_prices = np.log(values)
        if self.is_fixed and values.shape[1] > FEW_SCENARIOS:
            return interpolated_durations(self.first, self.times, self.fixed, self.repeats, log_prices)
        return solved_durations(self.first, self.times, amounts, self.repeats, log_prices)

    @cached_property
    def _dates(self) -> tuple[Floats, Ints]:
        """The distinct times, and each payment's place among them."""
        return np.unique(self.times, return_inverse=True)

    @cached_property
    def _periods(self) -> tuple[FloatingLadder, Ints]:
        """The distinct floating periods, and each payment's place among them; any place for a fixed one."""
        floats = self.notionals != 0
        periods, places = np.unique(self.starts[floats] + 1j * self.times[floats], return_inverse=True)
        rung = np.zeros(len(floats), dtype=np.int64)
        rung[floats] = places
        return FloatingLadder(periods.real.copy(), periods.imag.copy(), np.ones(len(periods))), rung
