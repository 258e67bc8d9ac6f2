"""Compiled likelihood ratios for how misses cluster, so that their null distributions can be simulated."""

import numpy as np

from curvecast._numeric import Floats, Ints, kernel

_STEEPEST = 10.0  # Weibull shape; equal durations would drive it to infinity


@kernel
def _binomial(hits: int, trials: int) -> float:
    """The log likelihood at its maximum."""
    if hits == 0 or hits == trials:
        return 0.0
    return float(hits * np.log(hits / trials) + (trials - hits) * np.log(1 - hits / trials))


@kernel
def _weibull(miss_rows: Ints, trials: int, miss_rate: float) -> float:
    """The likelihood ratio of Weibull durations between misses, against exponential ones at the nominal rate.

    The spells before the first miss and after the last are censored.
    """
    ended = max(len(miss_rows) - 1, 0)  # the spells from one miss to the next
    if ended == 0:
        return 2 * miss_rate * trials
    first_spell = miss_rows[0] + 1 if miss_rows[0] else 0
    last_spell = trials - 1 - miss_rows[-1]
    logs = np.empty(ended + 2)
    ended_logs = 0.0
    for i in range(ended):
        logs[i] = np.log(miss_rows[i + 1] - miss_rows[i])
        ended_logs += logs[i]
    spells = ended
    for censored in (first_spell, last_spell):
        if censored > 0:
            logs[spells] = np.log(censored)
            spells += 1
    length = first_spell + miss_rows[-1] - miss_rows[0] + last_spell
    shape = 1.0
    likelihood = -np.inf
    for _ in range(50):  # Newton's method on the profile likelihood, which is concave
        total = 0.0
        first_moment = 0.0
        second_moment = 0.0
        for i in range(spells):
            power = np.exp(shape * logs[i])
            total += power
            first_moment += power * logs[i]
            second_moment += power * logs[i] ** 2
        likelihood = ended * (np.log(shape * ended / total) - 1) + (shape - 1) * ended_logs
        mean = first_moment / total
        slope = ended / shape + ended_logs - ended * mean
        curvature = ended / shape**2 + ended * (second_moment / total - mean**2)
        moved = min(max(shape + slope / curvature, shape / 2), _STEEPEST)
        if abs(moved - shape) < 1e-7:
            break
        shape = moved
    return float(2 * (likelihood - ended * np.log(miss_rate) + miss_rate * length))


@kernel
def clustering_ratios(miss_rows: Ints, trials: int, miss_rate: float) -> Floats:
    """The likelihood ratios of Christoffersen's independence and conditional coverage, and of the Weibull test.

    `miss_rows` are the positions of the misses among the trials, in rising order.
    """
    count = len(miss_rows)
    in_a_row = 0
    for i in range(count - 1):
        in_a_row += miss_rows[i + 1] - miss_rows[i] == 1
    with_predecessor = count - (count > 0 and miss_rows[0] == 0)
    with_successor = count - (count > 0 and miss_rows[-1] == trials - 1)
    after_miss = _binomial(in_a_row, with_successor)
    after_hit = _binomial(with_predecessor - in_a_row, trials - 1 - with_successor)
    independence = 2 * (after_miss + after_hit - _binomial(with_predecessor, trials - 1))
    coverage = 2 * (_binomial(count, trials) - count * np.log(miss_rate) - (trials - count) * np.log(1 - miss_rate))
    duration = _weibull(miss_rows, trials, miss_rate)
    return np.array([max(independence, 0.0), max(independence + coverage, 0.0), max(duration, 0.0)])
