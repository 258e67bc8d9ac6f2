"""The compiled Smith-Wilson fit, with EIOPA's search for alpha, for many scenarios at once.

With payment times u, the ultimate forward w and weights q, the discount factor is exp(-w t) c(t), where

    c(t) = 1 + sum of q H(t, u),    H(t, u) = a min(t, u) + (exp(-a (t + u)) - exp(-a |t - u|)) / 2

and a is alpha. Sums over exp(-a |t - u|) are running sums, so H is never formed.
"""

import numpy as np

from curvecast._numeric import Floats, Ints, kernel

MILLION = 1_000_000  # EIOPA's alpha is a multiple of 0.000001
_SMALLEST = 50_000  # millionths
_LARGEST = 2 * MILLION
_STRIDE = 10_000
_GUESSES = 8  # after so many, the search only strides and halves
_TOLERANCE = 1e-4  # between the forward at the convergence point and the ultimate one


@kernel
def fit_rows(
    coupons: Floats, times: Floats, accruals: Floats, maturities: Ints, ultimate: float, alpha: float, span: float
) -> tuple[Floats, Floats]:
    """Weights (rows, times) and alphas (rows,) for (rows, instruments) coupons; NaN where there is no fit.

    `accruals` is (times, instruments). An `alpha` of 0 has it searched, for convergence `span` years after
    the last time.
    """
    rows, count = coupons.shape
    weights = np.full((rows, len(times)), np.nan)
    alphas = np.full(rows, np.nan)
    discount = np.exp(-ultimate * times)
    gaps = times.copy()
    gaps[1:] -= times[:-1]
    flows = np.empty((len(times), count))
    linear = np.empty((count, count))
    unexplained = np.empty(count)
    work = (np.empty((count, count)), np.empty((3, count)), np.empty(len(times)))
    for row in range(rows):
        if not np.isfinite(coupons[row].sum()):
            continue
        for k in range(len(times)):
            for i in range(count):
                flows[k, i] = discount[k] * (coupons[row, i] * accruals[k, i] + (k == maturities[i]))
        _linear_part(flows, gaps, linear, unexplained)
        problem = (flows, gaps, linear, unexplained)
        if alpha > 0.0:
            alphas[row] = alpha
            _solve(problem, work, alpha, weights[row])
        else:
            alphas[row] = _search(problem, work, span, weights[row])
        if np.isnan(alphas[row]):
            weights[row] = np.nan
    return weights, alphas


@kernel
def _linear_part(flows: Floats, gaps: Floats, linear: Floats, unexplained: Floats) -> None:
    """What does not depend on alpha: the lower triangle of flows' min(t, u) flows, and 1 less each flows' sum."""
    count = flows.shape[1]
    later = unexplained  # until the end, each instrument's payments from time k on
    later[:] = 0.0
    linear[:] = 0.0
    for k in range(len(gaps) - 1, -1, -1):
        for i in range(count):
            later[i] += flows[k, i]
            scaled = gaps[k] * later[i]
            if scaled != 0.0:
                for j in range(i + 1):
                    linear[i, j] += scaled * later[j]
    for i in range(count):
        unexplained[i] = 1.0 - later[i]


@kernel
def _solve(
    problem: tuple[Floats, Floats, Floats, Floats], work: tuple[Floats, Floats, Floats], alpha: float, weights: Floats
) -> tuple[float, float]:
    """Fill in the weights for one alpha. Beyond the last time L, c(t) = limit - rest exp(-a (t - L)): gives both."""
    flows, gaps, linear, unexplained = problem
    system, vectors, decays = work
    count = flows.shape[1]
    running = vectors[0]
    faded = vectors[1]
    loadings = vectors[2]
    system[:] = 0.0
    vectors[:] = 0.0
    from_zero = 1.0
    for k in range(len(gaps)):
        decays[k] = decays[k - 1] if k and gaps[k] == gaps[k - 1] else np.exp(-alpha * gaps[k])
        from_zero *= decays[k]
        for j in range(count):
            running[j] = decays[k] * running[j] + 0.5 * flows[k, j]
        for i in range(count):
            flow = flows[k, i]
            if flow != 0.0:
                faded[i] += from_zero * flow
                for j in range(count):
                    system[i, j] += flow * running[j]
        for j in range(count):
            running[j] += 0.5 * flows[k, j]
    # Cholesky's method without roots: the lower triangle takes the factor, the upper one the factor times the pivots.
    for i in range(count):
        solved = unexplained[i]
        for j in range(i + 1):
            entry = alpha * linear[i, j] + 0.5 * (faded[i] * faded[j] - system[i, j] - system[j, i])
            for m in range(j):
                entry -= system[m, i] * system[j, m]
            if j < i:
                system[j, i] = entry
                system[i, j] = entry * system[j, j]
                solved -= system[i, j] * loadings[j]
            else:
                system[i, i] = 1.0 / entry
        loadings[i] = solved
    for i in range(count - 1, -1, -1):
        solved = loadings[i] * system[i, i]
        for j in range(i + 1, count):
            solved -= system[j, i] * loadings[j]
        loadings[i] = solved
    time = 0.0
    limit = 1.0
    for k in range(len(gaps)):
        weight = 0.0
        for i in range(count):
            weight += flows[k, i] * loadings[i]
        weights[k] = weight
        time += gaps[k]
        limit += alpha * weight * time
    rest = 0.0
    for i in range(count):
        rest += 0.5 * loadings[i] * (running[i] - from_zero * faded[i])
    return limit, rest


@kernel
def _search(
    problem: tuple[Floats, Floats, Floats, Floats], work: tuple[Floats, Floats, Floats], span: float, weights: Floats
) -> float:
    """The least alpha that converges, with its weights filled in; NaN if there is none.

    The forward's gap at the convergence point may pass through zero as alpha grows. The test is therefore
    one-sided: the gap must have come down to the tolerance from the side on which it starts.
    """
    failing = _SMALLEST - 1
    passing = _LARGEST + 1
    trial = _SMALLEST
    side = 0.0
    previous_alpha = 0.0
    previous_gap = 0.0
    for attempt in range(1000):
        alpha = trial / MILLION
        limit, rest = _solve(problem, work, alpha, weights)
        if not np.isfinite(limit + rest):
            return np.nan
        if not attempt:
            side = 1.0 if rest >= 0.0 else -1.0
        left = rest * np.exp(-alpha * span)
        if limit > left and side * alpha * left <= _TOLERANCE * (limit - left):
            passing = trial
        else:
            failing = trial
        if passing - failing == 1:
            break
        gap = alpha * rest / (limit - rest)
        slope = (gap - previous_gap) / (alpha - previous_alpha) if attempt else 0.0
        previous_alpha = alpha
        previous_gap = gap
        guess = np.ceil(MILLION * _guess(alpha, gap, slope, side, span))
        if attempt < _GUESSES and failing <= guess <= passing:
            trial = min(max(int(guess), failing + 1), passing - 1)
        elif passing > _LARGEST:
            trial = min(failing + _STRIDE, _LARGEST)
        else:
            trial = (failing + passing) // 2
    if passing > _LARGEST:
        return np.nan
    if trial != passing:
        _solve(problem, work, passing / MILLION, weights)
    return passing / MILLION


@kernel
def _guess(tried: float, gap: float, slope: float, side: float, span: float) -> float:
    """Where convergence is just met, if the forward's gap at the last time is linear in alpha. Newton's method.

    That gap changes little with alpha; nearly all of alpha's effect is the known decay over the span.
    """
    alpha = tried
    if not slope:
        alpha = max(np.log(abs(gap) / _TOLERANCE) / span, -gap, tried)
    for _ in range(12):
        here = gap + slope * (alpha - tried)
        decay = np.exp(-alpha * span)
        excess = side * here * decay - _TOLERANCE * (1.0 + here * (1.0 - decay) / alpha)
        change = side * (slope - span * here) * decay - _TOLERANCE * (slope - here / alpha) / alpha
        step = excess / change
        alpha -= step
        if not abs(step) > 1e-7:
            break
    return alpha


@kernel
def corrections(times: Floats, weights: Floats, alphas: Floats, tenors: Floats, slopes: bool) -> Floats:
    """c(t) as (rows, tenors), or its slope, for (rows, times) weights and (rows,) alphas."""
    count = len(times)
    edges = np.zeros(count + 1)
    edges[1:] = times
    segments = np.searchsorted(times, tenors, side="right")
    result = np.empty((len(alphas), len(tenors)))
    decays = np.empty(count)
    # On each segment, c(t) = level + tilt t + falling exp(-a (t - start)) + rising exp(-a (end - t)).
    level = np.ones(count + 1)
    tilt = np.zeros(count + 1)
    falling = np.empty(count + 1)
    rising = np.zeros(count + 1)
    for row in range(len(alphas)):
        alpha = alphas[row]
        for k in range(count):
            gap = edges[k + 1] - edges[k]
            decays[k] = decays[k - 1] if k and gap == edges[k] - edges[k - 1] else np.exp(-alpha * gap)
        beyond = 0.0
        for k in range(count - 1, -1, -1):
            tilt[k] = tilt[k + 1] + alpha * weights[row, k]
            rising[k] = beyond - 0.5 * weights[row, k]
            beyond = decays[k] * rising[k]
        falling[0] = -beyond
        for k in range(count):
            level[k + 1] = level[k] + alpha * weights[row, k] * times[k]
            falling[k + 1] = decays[k] * falling[k] - 0.5 * weights[row, k]
        since_start = 1.0
        step = np.nan
        step_decay = 1.0
        for m in range(len(tenors)):
            k = segments[m]
            if tenors[m] == edges[k]:
                since_start = 1.0
            elif m and k == segments[m - 1] and tenors[m] > tenors[m - 1]:
                if tenors[m] - tenors[m - 1] != step:  # equal steps share one exponential
                    step = tenors[m] - tenors[m - 1]
                    step_decay = np.exp(-alpha * step)
                since_start *= step_decay
            else:
                since_start = np.exp(-alpha * (tenors[m] - edges[k]))
            down = falling[k] * since_start
            up = rising[k] * decays[k] / since_start if k < count else 0.0
            result[row, m] = tilt[k] + alpha * (up - down) if slopes else level[k] + tilt[k] * tenors[m] + down + up
    return result
