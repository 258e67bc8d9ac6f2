"""The compiled log-linear bootstrap."""

import numpy as np

from curvecast._numeric import Floats, Ints, kernel


def bootstrap_rows(coupons: Floats, times: Floats, accruals: Floats, maturities: Ints) -> tuple[Floats, Ints]:
    """Solve each row of coupons for a constant forward f between consecutive quoted maturities.

    An instrument with coupon c and accruals a is worth 1: c sum(a P) + P(T) = 1. NaN is no quote.
    Returns continuous zero rates (rows, instruments), NaN outside the row's quoted range, and for
    each row the instrument that has no solution, or -1.
    """
    zeros = np.full(coupons.shape, np.nan)
    failed = np.full(len(coupons), -1)
    gaps = times.copy()
    gaps[1:] -= times[:-1]
    _bootstrap(coupons, times, gaps, accruals, maturities, zeros, failed)
    zeros[failed >= 0] = np.nan
    return zeros, failed


@kernel
def _bootstrap(
    coupons: Floats, times: Floats, gaps: Floats, accruals: Floats, maturities: Ints, zeros: Floats, failed: Ints
) -> None:
    rows, count = coupons.shape
    discount = np.empty(len(times))
    for row in range(rows):
        solved = -1  # the last time whose discount factor is known
        previous = -1  # the last quoted instrument
        start = 0.0
        start_discount = 1.0
        start_log = 0.0
        for i in range(count):
            c = coupons[row, i]
            if np.isnan(c):
                continue
            end = maturities[i]
            a = accruals[i]
            known = 0.0  # the annuity of the payments that shorter quotes have solved
            new = 0.0  # the accruals of the rest
            for k in range(solved + 1):
                known += a[k] * discount[k]
            for k in range(solved + 1, end + 1):
                new += a[k]
            target = (1.0 - c * known) / start_discount  # what the new payments are worth at `start`
            if not (target > 0.0 and 1.0 + c * a[end] > 0.0 and np.isfinite(c)):
                failed[row] = i
                break
            span = times[end] - start
            f = np.log((1.0 + c * new) / target) / span  # exact for a single payment
            if new != a[end]:
                f *= (1.0 + c * new) / (1.0 + 0.5 * c * (new + a[end])) if c > 0.0 else 1.0
            converged = False
            for _ in range(60):
                p = 1.0
                gap = -1.0
                ratio = 1.0
                value = 0.0  # of the new payments; `slope` and `bend` are its derivatives in -f
                slope = 0.0
                bend = 0.0
                for k in range(solved + 1, end + 1):
                    if gaps[k] != gap:  # equal steps share one exponential
                        gap = gaps[k]
                        ratio = np.exp(-f * gap)
                    p *= ratio
                    discount[k] = start_discount * p
                    worth = (c * a[k] + (k == end)) * p
                    t = times[k] - start
                    value += worth
                    slope += worth * t
                    bend += worth * t * t
                miss = value - target
                step = miss / slope
                step /= max(1.0 - 0.5 * step * bend / slope, 0.5)  # Halley's method
                if abs(step) * span < 1e-5:  # the next step would be below rounding
                    f += step
                    for k in range(solved + 1, end + 1):
                        x = step * (times[k] - start)
                        discount[k] *= 1.0 - x + 0.5 * x * x
                    converged = True
                    break
                f += min(max(step, -1.0 / span), 1.0 / span)
            if not converged:
                failed[row] = i
                break
            for j in range(previous + 1 if previous >= 0 else i, i + 1):
                tenor = times[maturities[j]]
                zeros[row, j] = (start_log + f * (tenor - start)) / tenor
            solved = end
            previous = i
            start = times[end]
            start_discount = discount[end]
            start_log = start_log + f * span
