"""The firm's own model of its liabilities, as a proxy of it values them."""

import hashlib
from dataclasses import astuple, dataclass
from functools import cached_property

import numpy as np

from curvecast._numeric import Floats
from curvecast.liabilities._base import ExpectedPayments, ReactingLiability
from curvecast.liabilities.proxy._absorption import FittedSaving, ScaledSaving
from curvecast.liabilities.proxy._design import Design, Role
from curvecast.liabilities.proxy._points import Driver, MarketPoints, is_batch
from curvecast.liabilities.proxy._run_off import implied_payments
from curvecast.liabilities.proxy._surface import Surface, fit_surface
from curvecast.market import MarketState

_SHOCK_EMPHASIS = 30.0  # the standard formula's charges should be the firm's own figures


@dataclass(frozen=True, eq=False)
class ProxyBook(ReactingLiability):
    """A design, the firm's results at its points, and the fit to them. Each array is (points,).

    The book stays as it was on the design's date. On a later date it is valued on that date's market.

    Attributes:
        design: The points.
        values: The best estimates.
        standard_errors: Theirs, if they are known.
        fixed_bonus_values: With bonuses fixed as at the base point. Apart from the base and the shocks, may be NaN.
        payments: The expected payments, if the firm gives them.
        equity_class: That of the shares which back it.
    """

    design: Design
    values: Floats
    standard_errors: Floats | None = None
    fixed_bonus_values: Floats | None = None
    payments: ExpectedPayments | None = None
    equity_class: str = "type-1"
    name: str = "proxy"

    @cached_property
    def surface(self) -> Surface:
        """The fit to all points but the validation points."""
        return self._fitted(self.values, self.standard_errors)

    def best_estimate(self, market: MarketState) -> Floats:
        return self.surface(market)

    def with_fixed_bonuses(self, market: MarketState, unshocked: MarketState) -> Floats | None:
        if self.saving is None:
            return None
        drivers = self.surface.drivers
        shocked = MarketPoints.of(market, drivers)
        values = self.surface.at(shocked) + self.saving(shocked, MarketPoints.of(unshocked, drivers))
        return values if is_batch(market, drivers) or is_batch(unshocked, drivers) else np.asarray(values[0])

    def expected_payments(self) -> ExpectedPayments:
        return self.payments or self._implied_payments

    @property
    def follows_lapses(self) -> bool:
        return Driver("lapse ratio") in self.design.points.drivers

    @cached_property
    def saving(self) -> FittedSaving | ScaledSaving | None:
        """What cutting bonuses saves between two markets; None without results that have them fixed."""
        if self.fixed_bonus_values is None:
            return None
        excess = self.fixed_bonus_values - self.values
        if np.isfinite(excess[~self.design.has_role(Role.VALIDATION)]).all():
            return FittedSaving(self._fitted(excess, None))
        return ScaledSaving.of(self.design, self.surface.factors, excess)

    def digest(self) -> bytes:
        """A hash of all that it was given."""
        points = self.design.points
        arrays = [points.liability, points.market, points.levels, self.values, self.standard_errors]
        arrays += [self.fixed_bonus_values, *(astuple(self.payments) if self.payments else ())]
        return hashlib.sha256(b"|".join(b"" if array is None else array.tobytes() for array in arrays)).digest()

    @cached_property
    def _implied_payments(self) -> ExpectedPayments:
        return implied_payments(self.surface, self.design.points)

    def _fitted(self, values: Floats, standard_errors: Floats | None) -> Surface:
        rows = ~self.design.has_role(Role.VALIDATION)
        emphasis = np.where(self.design.has_role(Role.SHOCK), _SHOCK_EMPHASIS, 1.0)
        errors = None if standard_errors is None else standard_errors[rows]
        return fit_surface(self.design.points.rows(rows), values[rows], errors, emphasis[rows])
