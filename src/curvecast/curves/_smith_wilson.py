"""Smith-Wilson extrapolation, as EIOPA computes it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from curvecast._numeric import Floats
from curvecast.curves._curve import Curve
from curvecast.curves._quotes import Quotes
from curvecast.errors import InputError

_MILLION = 1_000_000  # EIOPA's alpha is a multiple of 0.000001
_SMALLEST_ALPHA = 50_000
_LEAST_CORRECTION = 1e-4
_TOLERANCE = 1e-4  # between the forward at the convergence point and the ultimate one


def _wilson(tenors: Floats, times: Floats, alpha: float) -> Floats:
    """H(t, u) as (times, tenors), written with decaying exponentials only so that it cannot overflow."""
    t, u = tenors[None, :], times[:, None]
    return np.asarray(alpha * np.minimum(t, u) + (np.exp(-alpha * (t + u)) - np.exp(-alpha * abs(t - u))) / 2)


def _wilson_slope(tenors: Floats, times: Floats, alpha: float) -> Floats:
    t, u = tenors[None, :], times[:, None]
    near = np.exp(-alpha * abs(t - u)) / 2
    return np.asarray(alpha * (np.where(t <= u, 1 - near, near) - np.exp(-alpha * (t + u)) / 2))


@dataclass(frozen=True, eq=False)
class SmithWilsonCurve(Curve):
    """P(t) = exp(-w t) (1 + H(t, times) weights), where w is the continuous ultimate forward."""

    times: Floats
    weights: Floats  # EIOPA's Qb; (times,) or (scenarios, times)
    ultimate_forward: float
    alpha: float

    def log_discount(self, tenors: Floats) -> Floats:
        correction = self._correction(tenors)
        if correction.ndim > 1:
            # One extreme scenario must not stop the rest. `negative_share` counts them, for a finding.
            correction = np.maximum(correction, _LEAST_CORRECTION)
        elif (correction <= 0).any():
            tenor = tenors[np.argwhere(correction <= 0)[0, -1]]
            raise InputError(
                f"Smith-Wilson with alpha {self.alpha:g} gives a negative discount factor at {tenor:g} years, "
                "because the last liquid forward is far above the UFR. Raise alpha, or check the long quotes."
            )
        return np.log(correction) - self.ultimate_forward * tenors

    def forward(self, tenors: ArrayLike) -> Floats:
        times = np.atleast_1d(np.asarray(tenors, dtype=np.float64))
        slope = self.weights @ _wilson_slope(times, self.times, self.alpha)
        return self.ultimate_forward - slope / self._correction(times)

    def negative_share(self, tenor: float) -> float:
        """Of the scenarios, those whose discount factor would be negative by this tenor."""
        return float((self._correction(np.array([tenor])) <= 0).mean())

    def _correction(self, tenors: Floats) -> Floats:
        return 1 + self.weights @ _wilson(tenors, self.times, self.alpha)


def smith_wilson(quotes: Quotes, ufr: float, alpha: float | None = None) -> SmithWilsonCurve:
    """Fit the quotes exactly and tend to `ufr`, which is annually compounded.

    Without `alpha`, it is the smallest multiple of 0.000001, at least 0.05, that brings the forward
    within 1 bp of the UFR 40 years after the last quote, and no sooner than at 60.
    """
    if alpha is None:
        alpha = _search_alpha(quotes, ufr)
    ultimate, times = float(np.log1p(ufr)), quotes.times
    flows = quotes.cash_flows() * np.exp(-ultimate * times)
    system = flows @ _wilson(times, times, alpha) @ np.swapaxes(flows, -1, -2)
    loadings = np.linalg.solve(system, 1 - flows.sum(axis=-1, keepdims=True))
    return SmithWilsonCurve(times, (loadings * flows).sum(axis=-2), ultimate, alpha)


def convergence_point(last_liquid_point: float) -> float:
    return max(last_liquid_point + 40.0, 60.0)


def _search_alpha(quotes: Quotes, ufr: float) -> float:
    point = convergence_point(quotes.tenors[-1])

    def converges(millionths: int) -> bool:
        curve = smith_wilson(quotes, ufr, millionths / _MILLION)
        # EIOPA tests convergence on the instantaneous forward, not on the one-year forward.
        gap = curve.forward(point)[0] - curve.ultimate_forward
        return bool(abs(gap) <= _TOLERANCE and not curve.negative_share(point))

    # The gap need not fall steadily with alpha, so walk up to the first bracket before halving it.
    stride = 10_000
    high = next((step for step in range(_SMALLEST_ALPHA, 2 * _MILLION, stride) if converges(step)), None)
    if high is None:
        raise InputError(f"no alpha up to 2 brings the forward to the UFR by {point:g} years. Check the quotes.")
    low = max(high - stride, _SMALLEST_ALPHA - 1)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if converges(middle) else (middle, high)
    return high / _MILLION
