"""The compiled Smith-Wilson fit, with EIOPA's search for alpha, for many scenarios at once.

With payment times u, the ultimate forward w and weights q, the discount factor is exp(-w t) c(t), where

    c(t) = 1 + sum of q H(t, u),    H(t, u) = a min(t, u) + (exp(-a (t + u)) - exp(-a |t - u|)) / 2

and a is alpha. Sums over exp(-a |t - u|) are running sums, so H is never formed.

Scenarios are fitted in batches. Their index s is the last of every array and the innermost loop, so that the
processor's vector instructions work on several at once. No scenario's arithmetic depends on the others.
"""

import numpy as np

from curvecast._numeric import Floats, Ints, kernel

MILLION = 1_000_000  # EIOPA's alpha is a multiple of 0.000001
_SMALLEST = 50_000  # millionths
_LARGEST = 2 * MILLION
_STRIDE = 10_000
_GUESSES = 8  # after so many, the search only strides and halves
_TOLERANCE = 1e-4  # between the forward at the convergence point and the ultimate one
_BATCH = 64

# The state of one scenario's search. Trials are in millionths.
_STATE_SIZE = 8
_ATTEMPTS, _STATUS, _TRIAL, _FAILING, _PASSING, _SIDE, _LAST_ALPHA, _LAST_GAP = range(_STATE_SIZE)
_SEARCHING, _FOUND, _SOLVED = range(3)  # found, but last solved for another alpha; or with nothing left to do


def fit_rows(
    coupons: Floats, times: Floats, accruals: Floats, maturities: Ints, ultimate: float, alpha: float, span: float
) -> tuple[Floats, Floats]:
    """Weights (rows, times) and alphas (rows,) for (rows, instruments) coupons; NaN where there is no fit.

    `accruals` is (times, instruments). An `alpha` of 0 has it searched, for convergence `span` years after
    the last time.
    """
    weights = np.full((len(coupons), len(times)), np.nan)
    alphas = np.full(len(coupons), np.nan)
    gaps = times.copy()
    gaps[1:] -= times[:-1]
    rows = np.flatnonzero(np.isfinite(coupons.sum(axis=1)))
    search = np.zeros((len(coupons), _STATE_SIZE))
    search[:, _TRIAL] = _SMALLEST
    search[:, _FAILING] = _SMALLEST - 1
    search[:, _PASSING] = _LARGEST + 1
    while len(rows):
        _fit_batches(rows, coupons, times, gaps, accruals, maturities, ultimate, alpha, span, search, weights, alphas)
        rows = rows[search[rows, _STATUS] != _SOLVED]
    return weights, alphas


@kernel
def _fit_batches(
    rows: Ints,
    coupons: Floats,
    times: Floats,
    gaps: Floats,
    accruals: Floats,
    maturities: Ints,
    ultimate: float,
    alpha: float,
    span: float,
    search: Floats,
    all_weights: Floats,
    all_alphas: Floats,
) -> None:
    """Go on with these rows. A batch stops when half of it is solved, so that a hard scenario holds up no others."""
    count = coupons.shape[1]
    size = min(len(rows), _BATCH)
    flows = np.empty((len(times), count, size))
    linear = np.empty((count, count, size))
    system = np.empty((count, count, size))
    unexplained = np.empty((count, size))
    vectors = np.empty((3, count, size))
    batch = np.empty((count, size))
    weights = np.empty((len(times), size))
    sums = np.empty((4, size))
    alphas = np.empty(size)
    for first in range(0, len(rows), _BATCH):
        members = rows[first : first + size]
        for i in range(count):
            for s in range(size):
                batch[i, s] = coupons[members[min(s, len(members) - 1)], i]  # the last row fills the last batch
        for k in range(len(times)):
            discount = np.exp(-ultimate * times[k])
            for i in range(count):
                accrual = accruals[k, i]
                principal = 1.0 if k == maturities[i] else 0.0
                for s in range(size):
                    flows[k, i, s] = discount * (batch[i, s] * accrual + principal)
        _linear_part(flows, gaps, maturities, linear, unexplained)
        unsolved = len(members)
        while 2 * unsolved > len(members):
            for s in range(size):
                alphas[s] = alpha if alpha > 0.0 else search[members[min(s, len(members) - 1)], _TRIAL] / MILLION
            _solve(flows, gaps, accruals, maturities, linear, unexplained, alphas, system, vectors, sums, weights)
            for s in range(len(members)):
                row = members[s]
                if search[row, _STATUS] == _SOLVED:
                    continue
                if alpha > 0.0 or search[row, _STATUS] == _FOUND:
                    search[row, _STATUS] = _SOLVED
                else:
                    _next_trial(search[row], sums[0, s], sums[1, s], span)
                if search[row, _STATUS] == _SOLVED:
                    unsolved -= 1
                    if not np.isnan(search[row, _TRIAL]):
                        all_alphas[row] = alphas[s]
                        for k in range(len(times)):
                            all_weights[row, k] = weights[k, s]


@kernel
def _linear_part(flows: Floats, gaps: Floats, maturities: Ints, linear: Floats, unexplained: Floats) -> None:
    """What does not depend on alpha: the lower triangle of flows' min(t, u) flows, and 1 less each flows' sum."""
    _, count, size = flows.shape
    later = unexplained  # until the end, each instrument's payments from time k on
    later.fill(0.0)
    linear.fill(0.0)
    for k in range(len(gaps) - 1, -1, -1):
        gap = gaps[k]
        for i in range(count):
            if k <= maturities[i]:
                for s in range(size):
                    later[i, s] += flows[k, i, s]
                for j in range(i + 1):
                    if k <= maturities[j]:
                        for s in range(size):
                            linear[i, j, s] += gap * later[i, s] * later[j, s]
    for i in range(count):
        for s in range(size):
            unexplained[i, s] = 1.0 - later[i, s]


@kernel
def _solve(
    flows: Floats,
    gaps: Floats,
    accruals: Floats,
    maturities: Ints,
    linear: Floats,
    unexplained: Floats,
    alphas: Floats,
    system: Floats,
    vectors: Floats,
    sums: Floats,
    weights: Floats,
) -> None:
    """Fill in the weights for these alphas.

    Beyond the last time L, c(t) = limit - rest exp(-a (t - L)). The first two rows of `sums` take limit and rest.
    """
    _, count, size = flows.shape
    running = vectors[0]
    faded = vectors[1]
    loadings = vectors[2]
    limit = sums[0]
    rest = sums[1]
    decay = sums[2]
    from_zero = sums[3]
    system.fill(0.0)
    vectors.fill(0.0)
    weights.fill(0.0)
    for s in range(size):
        from_zero[s] = 1.0
        limit[s] = 1.0
        rest[s] = 0.0
    for k in range(len(gaps)):
        if k == 0 or gaps[k] != gaps[k - 1]:
            for s in range(size):
                decay[s] = np.exp(-alphas[s] * gaps[k])
        for s in range(size):
            from_zero[s] *= decay[s]
        for j in range(count):
            for s in range(size):
                running[j, s] = decay[s] * running[j, s] + 0.5 * flows[k, j, s]
        for i in range(count):
            if accruals[k, i] != 0.0 or k == maturities[i]:
                for s in range(size):
                    faded[i, s] += from_zero[s] * flows[k, i, s]
                for j in range(count):
                    for s in range(size):
                        system[i, j, s] += flows[k, i, s] * running[j, s]
        for j in range(count):
            if accruals[k, j] != 0.0 or k == maturities[j]:
                for s in range(size):
                    running[j, s] += 0.5 * flows[k, j, s]
    # Cholesky's method without roots: the lower triangle takes the factor, the upper one the factor times the pivots.
    entry = decay
    for i in range(count):
        solved = loadings[i]
        for s in range(size):
            solved[s] = unexplained[i, s]
        for j in range(i + 1):
            for s in range(size):
                curved = faded[i, s] * faded[j, s] - system[i, j, s] - system[j, i, s]
                entry[s] = alphas[s] * linear[i, j, s] + 0.5 * curved
            for m in range(j):
                for s in range(size):
                    entry[s] -= system[m, i, s] * system[j, m, s]
            if j < i:
                for s in range(size):
                    system[j, i, s] = entry[s]
                    system[i, j, s] = entry[s] * system[j, j, s]
                    solved[s] -= system[i, j, s] * loadings[j, s]
            else:
                for s in range(size):
                    system[i, i, s] = 1.0 / entry[s]
    for i in range(count - 1, -1, -1):
        for s in range(size):
            loadings[i, s] *= system[i, i, s]
        for j in range(i + 1, count):
            for s in range(size):
                loadings[i, s] -= system[j, i, s] * loadings[j, s]
    time = 0.0
    for k in range(len(gaps)):
        for i in range(count):
            if accruals[k, i] != 0.0 or k == maturities[i]:
                for s in range(size):
                    weights[k, s] += flows[k, i, s] * loadings[i, s]
        time += gaps[k]
        for s in range(size):
            limit[s] += alphas[s] * weights[k, s] * time
    for i in range(count):
        for s in range(size):
            rest[s] += 0.5 * loadings[i, s] * (running[i, s] - from_zero[s] * faded[i, s])


@kernel
def _next_trial(state: Floats, limit: float, rest: float, span: float) -> None:
    """One step of the search for the least alpha that converges. The trial becomes NaN if there is none.

    The forward's gap at the convergence point may pass through zero as alpha grows. The test is therefore
    one-sided: the gap must have come down to the tolerance from the side on which it starts.
    """
    attempt = state[_ATTEMPTS]
    state[_ATTEMPTS] += 1
    alpha = state[_TRIAL] / MILLION
    if not attempt:
        state[_SIDE] = 1.0 if rest >= 0.0 else -1.0
    side = state[_SIDE]
    left = rest * np.exp(-alpha * span)
    converges = limit > left and side * alpha * left <= _TOLERANCE * (limit - left)
    state[_PASSING if converges else _FAILING] = state[_TRIAL]
    failing = state[_FAILING]
    passing = state[_PASSING]
    if failing == _LARGEST or not np.isfinite(limit + rest):
        state[_STATUS] = _SOLVED
        state[_TRIAL] = np.nan
        return
    if passing - failing == 1:
        state[_STATUS] = _SOLVED if converges else _FOUND
        state[_TRIAL] = passing
        return
    gap = alpha * rest / (limit - rest)
    slope = (gap - state[_LAST_GAP]) / (alpha - state[_LAST_ALPHA]) if attempt else 0.0
    state[_LAST_ALPHA] = alpha
    state[_LAST_GAP] = gap
    guess = np.ceil(MILLION * _guess(alpha, gap, slope, side, span))
    if attempt < _GUESSES and failing <= guess <= passing:
        state[_TRIAL] = min(max(guess, failing + 1), passing - 1)
    elif passing > _LARGEST:
        state[_TRIAL] = min(failing + _STRIDE, float(_LARGEST))
    else:
        state[_TRIAL] = np.floor((failing + passing) / 2)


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


def corrections(times: Floats, weights: Floats, alphas: Floats, tenors: Floats, slopes: bool) -> Floats:
    """c(t) as (rows, tenors), or its slope, for (rows, times) weights and (rows,) alphas."""
    edges = np.concatenate([[0.0], times])
    return _corrections(edges, weights, alphas, tenors, times.searchsorted(tenors, side="right"), slopes)


@kernel
def _corrections(
    edges: Floats, weights: Floats, alphas: Floats, tenors: Floats, segments: Ints, slopes: bool
) -> Floats:
    """`edges` are 0 and the times, and `segments` has the last edge at or before each tenor."""
    count = len(edges) - 1
    result = np.empty((len(alphas), len(tenors)))
    decays = np.empty(count)
    # On each segment, c(t) = level + tilt t + falling exp(-a (t - start)) + rising exp(-a (end - t)).
    level = np.empty(count + 1)
    tilt = np.empty(count + 1)
    falling = np.empty(count + 1)
    rising = np.empty(count + 1)
    level[0] = 1.0
    tilt[count] = 0.0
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
            level[k + 1] = level[k] + alpha * weights[row, k] * edges[k + 1]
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
