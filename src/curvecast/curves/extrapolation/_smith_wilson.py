"""Smith-Wilson extrapolation, as EIOPA computes it."""

from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from curvecast._numeric import Floats
from curvecast.curves._arguments import check_quotes, check_type
from curvecast.curves._curve import Curve, as_times
from curvecast.curves.extrapolation._smith_wilson_kernel import corrections, fit_rows
from curvecast.curves.quotes._quotes import Quotes
from curvecast.errors import InputError


@dataclass(frozen=True, eq=False)
class SmithWilsonCurve(Curve):
    """A Smith-Wilson curve: P(t) = exp(-w t) (1 + H(t, times) weights), where w is the continuous ultimate forward.

    A discount factor that would not be positive is an error for one curve. In a batch it is NaN, so that one
    extreme scenario does not stop the rest; whoever values the batch counts those.
    """

    times: Floats
    weights: Floats  # EIOPA's Qb; (times,) or (scenarios, times)
    ultimate_forward: float
    alpha: float | Floats  # one, or (scenarios,)

    def discount(self, tenors: ArrayLike) -> Floats:
        times = as_times(tenors)
        return np.asarray(self._positive_correction(times) * np.exp(-self.ultimate_forward * times))

    def log_discount(self, tenors: Floats) -> Floats:
        return np.log(self._positive_correction(tenors)) - self.ultimate_forward * tenors

    def forward(self, tenors: ArrayLike) -> Floats:
        times = as_times(tenors)
        return self.ultimate_forward - self._correction(times, slopes=True) / self._correction(times)

    def negative_share(self, tenor: float) -> float:
        """Of the scenarios, those whose discount factor would be negative by this tenor."""
        return float((self._correction(np.array([tenor])) <= 0).mean())

    def _positive_correction(self, tenors: Floats) -> Floats:
        correction = self._correction(tenors)
        negative = correction <= 0
        if correction.ndim == 1 and negative.any():
            raise InputError(
                f"Smith-Wilson with alpha {self.alpha:g} gives a negative discount factor at "
                f"{tenors[negative.argmax()]:g} years, because the last liquid forward is far above the UFR. "
                "Raise alpha, or check the long quotes."
            )
        correction[negative] = np.nan
        return correction

    def _correction(self, tenors: Floats, slopes: bool = False) -> Floats:
        batch = self.weights.shape[:-1]
        weights = np.ascontiguousarray(self.weights, dtype=np.float64).reshape(-1, len(self.times))
        alphas = np.full(batch, self.alpha, dtype=np.float64).ravel()
        times = np.array(self.times, dtype=np.float64)
        values = corrections(times, weights, alphas, np.array(tenors, dtype=np.float64), slopes)
        return values.reshape(*batch, len(tenors))


def smith_wilson(
    quotes: Quotes, ufr: float, alpha: float | None = None, convergence: float | None = None
) -> SmithWilsonCurve:
    """The curve that reprices the quotes, and whose forwards tend to `ufr`, an annually compounded decimal.

    Without `alpha`, it is the smallest multiple of 0.000001, at least 0.05, that brings the instantaneous forward
    within 1 bp of the UFR 40 years after the last quote, and no sooner than at 60; or else `convergence` years after
    the last quote. Each scenario of a batch gets its own, and one that has none gets a curve of NaN.
    """
    check_quotes("smith_wilson, quotes", quotes)
    check_type("smith_wilson, ufr", ufr, (Real, np.ndarray), "a decimal, such as 0.033")
    ultimate = float(np.log1p(ufr))
    point = quotes.tenors[-1] + convergence if convergence else convergence_point(quotes.tenors[-1])
    batch = quotes.rates.shape[:-1]
    weights, alphas = fit_rows(
        np.ascontiguousarray(quotes.coupons).reshape(-1, len(quotes.instruments)),
        quotes.times,
        np.ascontiguousarray(quotes.accruals.T),
        quotes.maturities,
        ultimate,
        float(alpha or 0.0),
        float(point - quotes.tenors[-1]),
    )
    if batch:
        return SmithWilsonCurve(quotes.times, weights.reshape(*batch, -1), ultimate, alpha or alphas.reshape(batch))
    if not np.isfinite(weights).all():
        if alpha:
            raise InputError(f"Smith-Wilson with alpha {alpha:g} cannot fit these rates. Check the quotes.")
        raise InputError(f"no alpha up to 2 brings the forward to the UFR by {point:g} years. Check the quotes.")
    return SmithWilsonCurve(quotes.times, weights[0], ultimate, float(alphas[0]))


def convergence_point(last_liquid_point: float) -> float:
    """The tenor in years at which the forward must have reached the UFR."""
    return max(last_liquid_point + 40.0, 60.0)
