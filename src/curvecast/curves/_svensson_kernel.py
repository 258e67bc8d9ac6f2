"""The compiled search for Nelson-Siegel and Svensson decays."""

import numpy as np

from curvecast._numeric import Floats, kernel


@kernel
def _shapes(tenors: Floats, log_decay: float, slope: Floats, curvature: Floats) -> None:
    decay = np.exp(log_decay)
    for i in range(len(tenors)):
        x = decay * tenors[i]
        fade = np.exp(-x)
        slope[i] = (1 - fade) / x
        curvature[i] = slope[i] - fade


@kernel
def _solve(design: Floats, zeros: Floats, count: int, ridge: float, bound: float, work: Floats, betas: Floats) -> float:
    """Ridge on all factors but the level. Gives the penalised error, or infinity for a factor out of bounds."""
    for a in range(count):
        for b in range(a, count + 1):
            total = ridge if a == b and a > 0 else 0.0
            for i in range(len(zeros)):
                total += design[a, i] * (design[b, i] if b < count else zeros[i])
            work[a, b] = total
    for a in range(count):
        for b in range(a + 1, count):
            ratio = work[a, b] / work[a, a]
            for c in range(b, count + 1):
                work[b, c] -= ratio * work[a, c]
    error = 0.0
    for a in range(count - 1, -1, -1):
        total = work[a, count]
        for b in range(a + 1, count):
            total -= work[a, b] * betas[b]
        betas[a] = total / work[a, a]
        if not abs(betas[a]) <= bound:
            return np.inf
        error += ridge * betas[a] ** 2 if a > 0 else 0.0
    for i in range(len(zeros)):
        miss = -zeros[i]
        for a in range(count):
            miss += betas[a] * design[a, i]
        error += miss * miss
    return error


@kernel
def fit_rows(tenors: Floats, zeros: Floats, first: Floats, second: Floats, count: int, ridge: float) -> Floats:
    """(rows, 6): four factors and two decays for each row of zero rates, in which NaN is no quote.

    `first` and `second` are even grids of log decays. From the best pair, a compass search refines them
    within the grids' range. No factor may exceed 50% plus twice the largest rate; the ridge grows until none does.
    """
    fits = np.full((len(zeros), 6), np.nan)
    work, betas = np.empty((4, 5)), np.zeros(4)
    for row in range(len(zeros)):
        given = ~np.isnan(zeros[row])
        t, z = tenors[given], zeros[row][given]
        if len(t) < count:
            continue
        design, spare, humps = np.ones((4, len(t))), np.empty(len(t)), np.empty((len(second), len(t)))
        for j in range(len(second)):
            _shapes(t, second[j], spare, humps[j])
        bound, penalty, best, u, v = 0.5 + 2 * np.abs(z).max(), ridge / 100, np.inf, 0.0, 0.0
        while best == np.inf and penalty < 1e6:
            penalty *= 100
            for x in first:
                _shapes(t, x, design[1], design[2])
                for j in range(len(second)):
                    for i in range(len(t)):
                        design[3, i] = humps[j, i]
                    error = _solve(design, z, count, penalty, bound, work, betas)
                    if error < best:
                        best, u, v = error, x, second[j]
        step = (first[-1] - first[0]) / (2 * len(first))
        for _ in range(60):
            if step < 1e-4:
                break
            centre_u, centre_v = u, v
            for du in (-step, 0.0, step):
                x = min(max(centre_u + du, first[0]), first[-1])
                _shapes(t, x, design[1], design[2])
                for k in range(3 if len(second) > 1 else 1):
                    y = min(max(centre_v + (k - 1) * step, second[0]), second[-1])
                    _shapes(t, y, spare, design[3])
                    error = _solve(design, z, count, penalty, bound, work, betas)
                    if error < best:
                        best, u, v = error, x, y
            if u == centre_u and v == centre_v:
                step /= 2
        _shapes(t, u, design[1], design[2])
        _shapes(t, v, spare, design[3])
        _solve(design, z, count, penalty, bound, work, betas)
        fits[row, :4] = betas
        fits[row, 4], fits[row, 5] = np.exp(u), np.exp(v)
    return fits
