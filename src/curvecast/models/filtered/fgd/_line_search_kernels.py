"""The compiled line searches of functional gradient descent: a general one, and a quicker for the usual case."""

import numpy as np

from curvecast._numeric import Floats, kernel
from curvecast.models.filtered.fgd._tree_kernels import Indices

# What a step changes.
MEAN = 0
LOG_VARIANCE = 1
VARIANCE = 2

LONGEST_LOG_STEP = 3.0


@kernel
def line_search(
    kind: int,
    step: Floats,
    shock: Floats,
    variance: Floats,
    pull: Floats,
    form: Floats,
    own: float,
    freedom: float,
    series: int,
) -> tuple[float, float]:
    """The best multiple of a step in one series, and the fall in the loss, in O(dates).

    With P the inverse correlation: `pull` is this series' entry of P shocks, `form` is shocks' P shocks, and
    `own` is P's diagonal entry. A variance may fall by 90% at most, and a log variance move by 3.

    It is Newton's method. On each date f is the step, e the shock after it, `first` and `second` e's derivatives by
    the step's length, and q the quadratic form. `slope` and `bend` are the loss's first and second derivatives.
    """
    longest = np.inf
    for t in range(len(step)):
        if kind == LOG_VARIANCE and step[t] != 0:
            longest = min(longest, LONGEST_LOG_STEP / abs(step[t]))
        elif kind == VARIANCE and step[t] < 0:
            longest = min(longest, -0.9 * variance[t] / step[t])
    length = best = first_loss = 0.0
    best_loss = np.inf
    for _ in range(30):
        loss = slope = bend = 0.0
        seen = 0.0  # the step whose `shrink` is at hand; a tree has few different ones
        shrink = 1.0
        for t in range(len(step)):
            f = step[t]
            if kind == MEAN:
                first = -f / np.sqrt(variance[t])
                second = 0.0
                e = shock[t] + length * first
            elif kind == LOG_VARIANCE:
                if f != seen:
                    seen = f
                    shrink = np.exp(-0.5 * length * f)
                e = shock[t] * shrink
                first = -0.5 * f * e
                second = 0.25 * f * f * e
                loss += 0.5 * length * f
                slope += 0.5 * f
            else:
                ratio = 1 + length * f / variance[t]
                e = shock[t] / np.sqrt(ratio)
                rate = f / (variance[t] * ratio)
                first = -0.5 * rate * e
                second = 0.75 * rate * rate * e
                loss += 0.5 * np.log(ratio)
                slope += 0.5 * rate
                bend -= 0.5 * rate * rate
            moved = e - shock[t]
            q = form[t] + moved * (2 * pull[t] + own * moved)
            half = pull[t] + own * moved
            weight = 1.0
            if freedom == np.inf:
                loss += 0.5 * q
            else:
                weight = (freedom + series) / (freedom - 2 + q)
                loss += 0.5 * (freedom + series) * np.log(freedom - 2 + q)
                bend -= 2 * weight * (half * first) ** 2 / (freedom - 2 + q)
            slope += weight * half * first
            bend += weight * (own * first * first + half * second)
        if best_loss == np.inf:
            first_loss = loss
        if loss > best_loss:
            length = (length + best) / 2
            continue
        best = length
        best_loss = loss
        if bend == 0 or slope * slope / abs(bend) < 1e-10:
            break
        length = min(max(best - slope / abs(bend), 0.0), longest)
        if length == best:
            break
    return best, first_loss - best_loss


@kernel
def gaussian_log_search(
    levels: Floats, level_of: Indices, target: int, column: int, shocks: Floats, pulls: Floats, own: float, sums: Floats
) -> tuple[float, float]:
    """`line_search` for a log variance under the Gaussian loss, in which dates with the same step can be summed first.

    The step is the fit to `target`, as `Fits` holds it, and the series is `column` of the (dates, series) shocks and
    pulls. `sums` is (targets x levels, 3), and starts at 0. It receives each level's count of dates, its sum of shocks
    times pulls, and its sum of squared shocks.
    """
    for t in range(len(shocks)):
        place = level_of[t, target]
        sums[place, 0] += 1
        sums[place, 1] += shocks[t, column] * pulls[t, column]
        sums[place, 2] += shocks[t, column] * shocks[t, column]
    count = levels.shape[1]
    longest = np.inf
    for level in range(count):
        longest = min(longest, LONGEST_LOG_STEP / abs(levels[target, level]))
    length = best = best_loss = 0.0
    for _ in range(30):
        loss = slope = bend = 0.0
        for level in range(count):
            place = target * count + level
            half_step = 0.5 * levels[target, level]
            shrink = np.exp(-length * half_step)
            squares = own * sums[place, 2]
            pull = sums[place, 1] + (shrink - 1) * squares
            loss += length * half_step * sums[place, 0] + (shrink - 1) * (sums[place, 1] + pull) / 2
            slope += half_step * (sums[place, 0] - shrink * pull)
            bend += half_step * half_step * shrink * (shrink * squares + pull)
        if loss > best_loss:
            length = (length + best) / 2
            continue
        best = length
        best_loss = loss
        if bend == 0 or slope * slope / abs(bend) < 1e-10:
            break
        length = min(max(best - slope / abs(bend), 0.0), longest)
        if length == best:
            break
    return best, -best_loss
