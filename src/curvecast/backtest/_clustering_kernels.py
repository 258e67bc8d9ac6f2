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
def _weibull(when: Ints, n: int, rate: float) -> float:
    """Against an exponential duration at the nominal rate. The spells before the first miss and after the last are
    censored.
    """
    ended = max(len(when) - 1, 0)
    if ended == 0:
        return 2 * rate * n
    spells = np.concatenate((when[1:] - when[:-1], np.array([when[0] + 1 if when[0] else 0, n - 1 - when[-1]])))
    logs = np.log(spells[spells > 0].astype(np.float64))
    whole, shape, best = logs[:ended].sum(), 1.0, -np.inf
    for _ in range(50):  # Newton's method on the profile likelihood, which is concave
        powers = np.exp(shape * logs)
        total = powers.sum()
        best = ended * (np.log(shape * ended / total) - 1) + (shape - 1) * whole
        mean = (powers * logs).sum() / total
        step = (ended / shape + whole - ended * mean) / (
            ended / shape**2 + ended * ((powers * logs**2).sum() / total - mean**2)
        )
        moved = min(max(shape + step, shape / 2), _STEEPEST)
        if abs(moved - shape) < 1e-7:
            break
        shape = moved
    return float(2 * (best - ended * np.log(rate) + rate * spells.sum()))


@kernel
def clustering_ratios(when: Ints, n: int, rate: float) -> Floats:
    """Christoffersen's independence and conditional coverage, and the Weibull test, from the positions of the
    misses.
    """
    count = len(when)
    twice = int((when[1:] - when[:-1] == 1).sum())
    arrivals, departures = count - (count > 0 and when[0] == 0), count - (count > 0 and when[-1] == n - 1)
    markov = _binomial(twice, departures) + _binomial(arrivals - twice, n - 1 - departures)
    independence = 2 * (markov - _binomial(arrivals, n - 1))
    coverage = 2 * (_binomial(count, n) - count * np.log(rate) - (n - count) * np.log(1 - rate))
    return np.array([max(independence, 0.0), max(independence + coverage, 0.0), max(_weibull(when, n, rate), 0.0)])
