"""Discount curves of short-rate models whose mean level is piecewise constant (Moudiki, chapter 2).

dX = a (b(t) - X) dt + noise. In every form, log P(t) = offset(t) - loading(t) . b, which is linear in the levels.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves._curve import Curve

Driver = Literal["hull-white", "levy-gamma", "levy-inverse-gaussian", "cir"]
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(64)


@dataclass(frozen=True)
class ShortRateModel:
    """A short rate that reverts to a mean level, and the noise that drives it.

    In the formulas, a is the mean reversion and h the speed at which a bond's duration levels off, which is a but
    for CIR. Numbers in brackets are the thesis's equations.
    """

    driver: Driver
    mean_reversion: float  # per year
    volatility: float
    jump_decay: float = 1.0  # the thesis's lambda
    jump_rate: float = 1.0  # its c

    def duration(self, years: Floats) -> Floats:
        """How much log P falls with the short rate: (2.5) and (2.10)."""
        a = self.mean_reversion
        h = self._speed
        return np.asarray(-2 * np.expm1(-h * years) / (h + a + (h - a) * np.exp(-h * years)))

    def level_integral(self, years: Floats) -> Floats:
        """a times the integral of `duration`: xi of (2.17), and a eta of (2.20) without its cancellation."""
        a = self.mean_reversion
        h = self._speed
        x = (h - a) / (2 * h) * np.expm1(-h * years)
        ratio = np.divide(np.log1p(x), x, out=np.ones_like(x), where=x != 0)
        return np.asarray(2 * a / (h + a) * (years + ratio * np.expm1(-h * years) / h))

    def convexity(self, years: Floats) -> Floats:
        """What the driver's noise adds to log P: -c psi of (2.6), by quadrature in u = exp(-a s)."""
        a = self.mean_reversion
        width = -np.expm1(-a * years)
        gone = np.multiply.outer(width, (_POINTS + 1) / 2)  # 1 - u
        limit = self._cumulant(np.array(1 / a))
        integrand = (self._cumulant(gone / a) - limit) / (1 - gone)
        return np.asarray(limit * years + width / (2 * a) * (integrand @ _WEIGHTS))

    def level_for(self, ultimate_forward: float) -> float:
        """The last level at which the instantaneous forward tends to this continuous rate: (2.28)."""
        a = self.mean_reversion
        return (ultimate_forward + float(self._cumulant(np.array(1 / a)))) * (self._speed + a) / (2 * a)

    def loadings(self, tenors: Floats, knots: Floats) -> Floats:
        """How much log P falls with each level: the one up to each knot, then the one beyond. (tenors, knots + 1)."""
        started = self.level_integral(np.maximum(tenors[:, None] - np.append(0.0, knots), 0.0))
        return np.asarray(-np.diff(started, append=0.0))

    def offset(self, tenors: Floats, short_rate: float | Floats) -> Floats:
        """What log P would be if all the levels were zero."""
        return np.asarray(self.convexity(tenors) - np.multiply.outer(short_rate, self.duration(tenors)))

    @property
    def _speed(self) -> float:
        if self.driver == "cir":
            return float(np.hypot(self.mean_reversion, np.sqrt(2) * self.volatility))
        return abs(float(self.mean_reversion))

    def _cumulant(self, duration: Floats) -> Floats:
        """Table 2.1, at minus the volatility times the duration."""
        theta = -self.volatility * duration
        decay = self.jump_decay
        if self.driver == "levy-gamma":
            return -self.jump_rate * np.log1p(-theta / decay)
        if self.driver == "levy-inverse-gaussian":
            return np.asarray(self.jump_rate * (decay - np.sqrt(decay**2 - 2 * theta)))
        if self.driver == "hull-white":
            return theta**2 / 2
        return np.zeros_like(theta)  # CIR's noise is in its duration


@dataclass(frozen=True, eq=False)
class ShortRateCurve(Curve):
    """The discount curve of a short-rate model, whose mean level changes at the knots."""

    model: ShortRateModel
    short_rate: float | Floats  # one, or (scenarios,)
    knots: Floats
    levels: Floats  # (..., knots + 1): the last holds beyond the last knot
    continues_last_forward: bool = False  # otherwise the last level is set by an ultimate forward rate

    def log_discount(self, tenors: Floats) -> Floats:
        return self.model.offset(tenors, self.short_rate) - self.levels @ self.model.loadings(tenors, self.knots).T

    def refitted(self, shifts: Floats) -> "ShortRateCurve":
        """The same model's curve, once the zero rates at the knots have changed by (..., knots) shifts."""
        short_rate_change = shifts[..., :1]
        left_to_levels = self.knots * shifts - short_rate_change * self.model.duration(self.knots)
        level_changes = left_to_levels @ np.linalg.inv(self.model.loadings(self.knots, self.knots)[:, :-1]).T
        last_change = np.zeros_like(short_rate_change)
        if self.continues_last_forward:
            forward_changes = np.diff(self.knots * shifts, prepend=0.0) / np.diff(self.knots, prepend=0.0)
            last_change = forward_changes[..., -1:] * (self.model.level_for(1.0) - self.model.level_for(0.0))
        return replace(
            self,
            short_rate=self.short_rate + short_rate_change[..., 0],
            levels=self.levels + np.concatenate([level_changes, last_change], axis=-1),
        )
