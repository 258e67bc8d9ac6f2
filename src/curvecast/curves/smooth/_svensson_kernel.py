"""The compiled search for Nelson-Siegel and Svensson decays.

t are the tenors and z one date's zero rates at them. u and v are the logarithms of the two decays. `count` is the
number of factors, which for given decays are a ridge regression. `design`, `work` and `out` are scratch arrays.
"""

import numpy as np

from curvecast._numeric import Floats, Ints, kernel

_STEPS = 25
_NUDGE = 1e-6
_LEAST_GAIN = 1e-3  # of the squared error, in a step


@kernel
def _shapes(tenors: Floats, log_decay: float, slope: Floats, curvature: Floats) -> None:
    """Fill in the loadings of the slope and the curvature at one decay."""
    decay = np.exp(log_decay)
    for i in range(len(tenors)):
        x = decay * tenors[i]
        fade = np.exp(-x)
        slope[i] = (1 - fade) / x
        curvature[i] = slope[i] - fade


@kernel
def _fit(t: Floats, z: Floats, u: float, v: float, ridge: float, design: Floats, work: Floats, out: Floats) -> float:
    """The penalised error at log decays u and v, or infinity if a factor exceeds 50% plus twice the largest rate.

    The ridge is on all factors but the level. `work` has a row per factor, and takes the factors in its last column;
    `out` takes the misses, then the penalties' roots.
    """
    count = len(work)
    n = len(t)
    largest = 0.0
    _shapes(t, v, design[1], design[3])
    _shapes(t, u, design[1], design[2])
    for i in range(n):
        design[count, i] = z[i]
        out[i] = -z[i]
        largest = max(largest, abs(z[i]))
    # The normal equations, then Gaussian elimination and back substitution.
    for a in range(count):
        for b in range(a, count + 1):
            total = ridge if a == b and a > 0 else 0.0
            for i in range(n):
                total += design[a, i] * design[b, i]
            work[a, b] = total
    for a in range(count):
        for b in range(a + 1, count):
            ratio = work[a, b] / work[a, a]
            for c in range(b, count + 1):
                work[b, c] -= ratio * work[a, c]
    for a in range(count - 1, -1, -1):
        total = work[a, count]
        for b in range(a + 1, count):
            total -= work[a, b] * work[b, count]
        work[a, count] = beta = total / work[a, a]
        if not abs(beta) <= 0.5 + 2 * largest:
            return np.inf
        out[n + a] = np.sqrt(ridge) * beta if a else 0.0
        for i in range(n):
            out[i] += beta * design[a, i]
    return _dot(out, out)


@kernel
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total


@kernel
def _projections(t: Floats, first: Floats, second: Floats, count: int, ridge: float) -> tuple[Floats, Floats]:
    """Orthonormal directions of the ridge regressions on the grid: three for each first decay, one for each pair."""
    n = len(t)
    shared = np.zeros((n, 3 * len(first)))
    own = np.zeros((n, len(first) * len(second)))
    rows = np.zeros((4, n + 4))
    humps = np.empty((len(second), n))
    for j in range(len(second)):
        _shapes(t, second[j], rows[0], humps[j])
    for k in range(len(first)):
        rows[:] = 0.0
        rows[0, :n] = 1.0
        rows[1, n + 1] = np.sqrt(ridge)
        rows[2, n + 2] = np.sqrt(ridge)
        _shapes(t, first[k], rows[1], rows[2])
        for step in range(3 + len(second) * (count - 3)):
            a = min(step, 3)
            for i in range(n + 4 if a == 3 else 0):
                rows[3, i] = humps[step - 3, i] if i < n else np.sqrt(ridge) * (i == n + 3)
            for b in range(a):
                along = _dot(rows[a], rows[b])
                for i in range(n + 4):
                    rows[a, i] -= along * rows[b, i]
            scale = 1 / np.sqrt(_dot(rows[a], rows[a]))
            target, column = (shared, 3 * k + a) if a < 3 else (own, k * len(second) + step - 3)
            for i in range(n + 4):
                rows[a, i] *= scale
            for i in range(n):
                target[i, column] = rows[a, i]
    return shared, own


@kernel
def _refine(
    t: Floats, z: Floats, u: float, v: float, limits: Floats, ridge: float, design: Floats, work: Floats, out: Floats
) -> tuple[float, float]:
    """Levenberg-Marquardt on the two log decays, within `limits`; the factors are solved for at each point."""
    misses = out[0]
    by_u = out[1]
    by_v = out[2]
    damping = 1e-3
    best = _fit(t, z, u, v, ridge, design, work, misses)
    for _ in range(_STEPS):
        error_by_u = _fit(t, z, u + _NUDGE, v, ridge, design, work, by_u)
        error_by_v = _fit(t, z, u, v + _NUDGE, ridge, design, work, by_v)
        if error_by_u + error_by_v == np.inf:
            break
        for i in range(len(misses)):
            by_u[i] = (by_u[i] - misses[i]) / _NUDGE
            by_v[i] = (by_v[i] - misses[i]) / _NUDGE
        uu = _dot(by_u, by_u)
        uv = _dot(by_u, by_v)
        vv = _dot(by_v, by_v)
        gu = _dot(by_u, misses)
        gv = _dot(by_v, misses)
        before = best
        while best == before and damping < 1e3:
            a = uu + damping * (uu + vv) + 1e-100
            d = vv + damping * (uu + vv) + 1e-100
            x = min(max(u - (d * gu - uv * gv) / (a * d - uv * uv), limits[0]), limits[1])
            y = min(max(v - (a * gv - uv * gu) / (a * d - uv * uv), limits[2]), limits[3])
            error = _fit(t, z, x, y, ridge, design, work, misses)
            if error < best:
                best = error
                u = x
                v = y
                damping = damping / 10
            else:
                damping *= 30
        if best > (1 - _LEAST_GAIN) * before:
            break
    return u, v


def fit_rows(tenors: Floats, zeros: Floats, first: Floats, second: Floats, count: int, ridge: float) -> Floats:
    """(rows, 6): four factors and two decays for each row of zero rates, in which NaN is no quote.

    `first` and `second` are grids of log decays, whose best pair is refined within their range. Rows with the same
    gaps share the grid's factorisations. The ridge grows until the factors keep within bounds.
    """
    fits = np.full((len(zeros), 6), np.nan)
    limits = np.array([first[0], first[-1], second[0], second[-1]])
    is_given = ~np.isnan(zeros)
    is_open = is_given.sum(axis=1) >= count
    while is_open.any():
        given = is_given[is_open.argmax()]
        rows = np.flatnonzero(is_open & (is_given == given).all(axis=1))
        is_open[rows] = False
        t = tenors[given]
        scratch = np.ones((5, len(t))), np.empty((count, count + 1)), np.empty((3, len(t) + count))
        penalty = ridge
        while len(rows) and penalty < 1e6:
            shared, own = _projections(t, first, second, count, penalty)
            z = np.ascontiguousarray(zeros[rows][:, given])
            _fit_alike(t, z, rows, first, second, limits, shared, own, penalty, *scratch, fits)
            rows = rows[np.isnan(fits[rows, 0])]
            penalty *= 100
    return fits


@kernel
def _fit_alike(
    t: Floats,
    zeros: Floats,
    rows: Ints,
    first: Floats,
    second: Floats,
    limits: Floats,
    shared: Floats,
    own: Floats,
    ridge: float,
    design: Floats,
    work: Floats,
    out: Floats,
    fits: Floats,
) -> None:
    """Fill in these `rows` of `fits` from `zeros` without gaps, unless no pair of decays keeps within bounds."""
    count = len(work)
    for number in range(len(rows)):
        z = zeros[number]
        common = z @ shared
        gains = z @ own
        for k in range(len(first)):
            gain = common[3 * k] ** 2 + common[3 * k + 1] ** 2 + common[3 * k + 2] ** 2
            for cell in range(k * len(second), (k + 1) * len(second)):
                gains[cell] = gains[cell] ** 2 + gain
        for _ in range(len(gains)):
            best = 0
            most = gains[0]
            for cell in range(len(gains)):
                if gains[cell] > most:
                    best = cell
                    most = gains[cell]
            u = first[best // len(second)]
            v = second[best % len(second)]
            if _fit(t, z, u, v, ridge, design, work, out[0]) < np.inf:
                u, v = _refine(t, z, u, v, limits, ridge, design, work, out)
                _fit(t, z, u, v, ridge, design, work, out[0])
                fit = fits[rows[number]]
                for a in range(4):
                    fit[a] = work[a, count] if a < count else 0.0
                fit[4] = np.exp(u)
                fit[5] = np.exp(v)
                break
            gains[best] = -1.0
