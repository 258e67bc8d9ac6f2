"""The compiled GARCH(1,1) likelihood and its maximisation: h = omega + alpha e^2 + beta h, one step back."""

from math import lgamma

import numpy as np

from curvecast._numeric import Floats, kernel, summing_kernel

ESTIMATED = 0.0  # in place of the degrees of freedom, since a kernel takes no None
_BLOCK = 32  # dates that share one logarithm; the product of their variances stays within a float's range
# Where a search may start: a column of omega, alpha and beta for each persistence and alpha, the short memories first.
_PERSISTENCES = (0.5, 0.8, 0.95, 0.98, 0.995, 0.999)
_GRID = np.array([(1 - kept, alpha, kept - alpha) for kept in _PERSISTENCES for alpha in (0.02, 0.06, 0.15)]).T
_STARTS = _GRID.shape[1]
_PADDED_GRID = np.ascontiguousarray(np.pad(_GRID, [(0, 0), (0, -_STARTS % 8)], "edge"))  # a processor takes 8 at once


@summing_kernel
def garch_loss(squares: Floats, start: float, omega: float, alpha: float, beta: float, freedom: float) -> float:
    """Minus the log likelihood; Gaussian if `freedom` is infinite. `start` stands for e^2 and h before the sample."""
    n = len(squares)
    gaussian = freedom == np.inf
    scale = 1 / (freedom - 2)
    h = last = start
    ratios = logs = tail_logs = 0.0  # the sums of e^2 / h, of log h, and of log (h + scale e^2)
    for first in range(0, n, _BLOCK):
        product = tails = 1.0
        for t in range(first, min(first + _BLOCK, n)):
            h = omega + alpha * last + beta * h
            last = squares[np.uint64(t)]
            product *= h
            ratios += last / h
            tails *= h + scale * last
        logs += np.log(product)
        if not gaussian:
            tail_logs += np.log(tails)
    if gaussian:
        return float(0.5 * (logs + ratios + n * np.log(2 * np.pi)))
    constant = lgamma((freedom + 1) / 2) - lgamma(freedom / 2) - 0.5 * np.log(np.pi * (freedom - 2))
    return float(0.5 * (logs + (freedom + 1) * (tail_logs - logs)) - n * constant)


@summing_kernel
def grid_losses(squares: Floats, start: float, freedom: float) -> Floats:
    """`garch_loss` at each start of the grid, without its constant. The starts run side by side."""
    gaussian = freedom == np.inf
    scale = 1 / (freedom - 2)
    count = _PADDED_GRID.shape[1]
    h = np.empty(count)
    product = np.empty(count)
    tails = np.empty(count)
    ratios = np.empty(count)
    losses = np.empty(count)
    for j in range(count):
        h[j] = start
        losses[j] = 0.0
    last = start
    for first in range(0, len(squares), _BLOCK):
        for j in range(count):
            product[j] = tails[j] = 1.0
            ratios[j] = 0.0
        for t in range(first, min(first + _BLOCK, len(squares))):
            square = squares[t]
            for j in range(count):
                variance = _PADDED_GRID[0, j] + _PADDED_GRID[1, j] * last + _PADDED_GRID[2, j] * h[j]
                h[j] = variance
                product[j] *= variance
                ratios[j] += square / variance
                tails[j] *= variance + scale * square
            last = square
        for j in range(_STARTS):
            misfit = ratios[j] if gaussian else (freedom + 1) * np.log(tails[j] / product[j])
            losses[j] += 0.5 * (np.log(product[j]) + misfit)
    return losses[:_STARTS]


@summing_kernel
def _derivatives(squares: Floats, start: float, x: Floats, freedom: float, paths: Floats, out: Floats) -> None:
    """Fill (7, 3) `out` with the loss's Hessian (3 rows), gradient (1) and Fisher information (3).

    `x` is omega, alpha and beta, which are numbered 0, 1 and 2. Then d is h's derivative by a parameter, and e
    is d's by beta. g is the gradient, h00 to h22 the Hessian, and f the information. They are scalars for speed.
    The recursions go first, into (7, dates) `paths`, so that the sums can take several dates at once.
    """
    h = start
    last = start
    omega = x[0]
    alpha = x[1]
    beta = x[2]
    d0 = d1 = d2 = e0 = e1 = e2 = 0.0
    for t in range(len(squares)):
        e0 = d0 + beta * e0
        e1 = d1 + beta * e1
        e2 = 2 * d2 + beta * e2
        d0 = 1 + beta * d0
        d1 = last + beta * d1
        d2 = h + beta * d2
        h = omega + alpha * last + beta * h
        last = squares[t]
        paths[0, t] = h
        paths[1, t] = d0
        paths[2, t] = d1
        paths[3, t] = d2
        paths[4, t] = e0
        paths[5, t] = e1
        paths[6, t] = e2
    g0 = g1 = g2 = h00 = h01 = h02 = h11 = h12 = h22 = f00 = f01 = f02 = f11 = f12 = f22 = 0.0
    for t in range(len(squares)):
        last = squares[t]
        h = paths[0, t]
        d0 = paths[1, t]
        d1 = paths[2, t]
        d2 = paths[3, t]
        e0 = paths[4, t]
        e1 = paths[5, t]
        e2 = paths[6, t]
        inverse = 1 / h
        pull = bend = last * inverse
        if freedom != np.inf:
            share = pull / (freedom - 2 + pull)
            pull = (freedom + 1) * share
            bend = pull * (1 - share)
        first = 0.5 * (1 - pull) * inverse
        fisher = 0.5 * inverse * inverse
        second = (pull + bend - 1) * fisher
        g0 += first * d0
        g1 += first * d1
        g2 += first * d2
        h00 += second * d0 * d0
        h01 += second * d0 * d1
        h11 += second * d1 * d1
        h02 = h02 + second * d0 * d2 + first * e0
        h12 = h12 + second * d1 * d2 + first * e1
        h22 = h22 + second * d2 * d2 + first * e2
        f00 += fisher * d0 * d0
        f01 += fisher * d0 * d1
        f02 += fisher * d0 * d2
        f11 += fisher * d1 * d1
        f12 += fisher * d1 * d2
        f22 += fisher * d2 * d2
    values = (h00, h01, h02, h01, h11, h12, h02, h12, h22, g0, g1, g2, f00, f01, f02, f01, f11, f12, f02, f12, f22)
    for i in range(21):
        out[i // 3, i % 3] = values[i]


@kernel
def _newton_step(terms: Floats, damping: float, held: Floats, step: Floats) -> bool:
    """Solve (Hessian + damping x information) step = -gradient for what is not held. False unless it is convex."""
    a = np.empty((3, 4))  # the system with its right-hand side, for Gaussian elimination
    for i in range(3):
        for j in range(3):
            a[i, j] = 0.0
            if not (held[i] or held[j]):
                a[i, j] = terms[i, j] + damping * terms[4 + i, j] * (1.000001 if i == j else 1.0)
        a[i, i] += held[i] + 1e-12
        a[i, 3] = -terms[3, i] * (1 - held[i])
    for i in range(3):
        if not a[i, i] > 0:
            return False
        for j in range(i + 1, 3):
            ratio = a[j, i] / a[i, i]
            for k in range(4):
                a[j, k] -= ratio * a[i, k]
    step[2] = a[2, 3] / a[2, 2]
    step[1] = (a[1, 3] - a[1, 2] * step[2]) / a[1, 1]
    step[0] = (a[0, 3] - a[0, 1] * step[1] - a[0, 2] * step[2]) / a[0, 0]
    return True


@kernel
def _descend(squares: Floats, start: float, x: Floats, freedom: float, least: float) -> float:
    """Damped Newton from x, which it changes, within omega >= least, alpha >= 0, beta >= 0 and alpha + beta <= 1."""
    loss = garch_loss(squares, start, x[0], x[1], x[2], freedom)
    damping = 0.1
    terms = np.empty((7, 3))
    paths = np.empty((7, len(squares)))
    held = np.empty(3)
    step = np.empty(3)
    for _ in range(100):
        _derivatives(squares, start, x, freedom, paths, terms)
        # The third coordinate is beta or alpha + beta, whichever is nearer its bound, so the bounds are a box.
        summed = 1.0 if x[2] > 1 - x[1] - x[2] else 0.0
        for i in range(7):
            terms[i, 1] -= summed * terms[i, 2]
        for j in range(3):
            terms[1, j] -= summed * terms[2, j]
            terms[5, j] -= summed * terms[6, j]
        third = x[2] + summed * x[1]
        held[0] = x[0] <= least and terms[3, 0] > 0
        held[1] = x[1] <= 0 and terms[3, 1] > 0
        held[2] = (third >= 1 - 1e-12 and terms[3, 2] < 0) or (third <= 0 and terms[3, 2] > 0)
        gain = -1.0
        while gain < 0 and damping < 1e9:
            if _newton_step(terms, damping, held, step):
                omega = max(x[0] + step[0], least)
                alpha = min(max(x[1] + step[1], 0.0), 1.0)
                beta = min(max(third + step[2] - summed * alpha, 0.0), 1 - alpha)
                trial = garch_loss(squares, start, omega, alpha, beta, freedom)
                if trial <= loss + 1e-11:
                    gain = max(loss - trial, 0.0)
                    loss = trial
                    x[0] = omega
                    x[1] = alpha
                    x[2] = beta
            damping = damping / 10 if gain >= 0 else max(damping * 5, 0.01)
        if gain < 1e-9:
            break
    return loss


@kernel
def fit_garch(squares: Floats, start: float, freedom: float, least: float) -> tuple[float, float, float, float, float]:
    """omega, alpha, beta, the degrees of freedom and the loss, for squared residuals whose mean is about 1.

    It starts from the best of a grid, and from the best with a long memory: the likelihood often has a peak
    near each. A `freedom` of `ESTIMATED` is sought between 3 and 200.
    """
    degrees = 8.0 if freedom == ESTIMATED else freedom
    best = np.zeros(3)
    best_loss = np.inf
    losses = grid_losses(squares, start, degrees)
    for first in (0, _STARTS // 2):
        lowest = first
        for j in range(first, first + _STARTS // 2):
            lowest = j if losses[j] < losses[lowest] else lowest
        x = np.empty(3)
        for i in range(3):
            x[i] = _PADDED_GRID[i, lowest]
        loss = _descend(squares, start, x, degrees, least)
        if loss < best_loss - 1e-7:
            best = x
            best_loss = loss
    if freedom == ESTIMATED:
        # A golden section of the profile likelihood, in 1 / freedom.
        low = 1 / 200
        high = 1 / 3
        kept = low + 0.382 * (high - low)
        kept_loss = _descend(squares, start, best, 1 / kept, least)
        for _ in range(20):
            tried = kept + 0.382 * (high - kept) if high - kept > kept - low else kept - 0.382 * (kept - low)
            loss = _descend(squares, start, best, 1 / tried, least)
            if loss < kept_loss:
                dropped = kept
                kept = tried
                kept_loss = loss
            else:
                dropped = tried
            if dropped < kept:
                low = dropped
            else:
                high = dropped
        degrees = 1 / kept
        best_loss = _descend(squares, start, best, 1 / kept, least)
    return best[0], best[1], best[2], degrees, best_loss
