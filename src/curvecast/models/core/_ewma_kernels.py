"""The compiled exponentially weighted variance, along the past and along paths."""

import numpy as np

from curvecast._numeric import Floats, Ints, kernel


@kernel
def ewma_variances(changes: Floats, start: Floats, decay: float, floor: Floats) -> Floats:
    """(dates + 1, series) variances of (dates, series) changes, from a (series,) start and no lower than `floor`.

    Row t is the variance expected for change t, and the last row is tomorrow's.
    """
    variances = np.empty((len(changes) + 1, len(start)))
    for j in range(len(start)):
        variances[0, j] = start[j]
    for t in range(len(changes)):
        for j in range(len(start)):
            variances[t + 1, j] = max(decay * variances[t, j] + (1 - decay) * changes[t, j] ** 2, floor[j])
    return variances


def ewma_paths(today: Floats, variance: Floats, shocks: Floats, draws: Ints, decay: float) -> Floats:
    """(paths, steps, series): each step takes row `draws[path, step]` of the shocks at the path's variance."""
    growth = np.sqrt(decay + (1 - decay) * shocks**2)
    return _paths(today, np.sqrt(variance), shocks, growth, draws)


@kernel
def _paths(today: Floats, start: Floats, shocks: Floats, growth: Floats, draws: Ints) -> Floats:
    """The deviation begins at `start`, and each shock multiplies it by its own `growth`."""
    paths, steps = draws.shape
    states = np.empty((paths, steps, len(today)))
    level = np.empty(len(today))
    deviation = np.empty(len(today))
    for path in range(paths):
        for j in range(len(today)):
            level[j] = today[j]
            deviation[j] = start[j]
        for step in range(steps):
            row = draws[path, step]
            for j in range(len(today)):
                level[j] += deviation[j] * shocks[row, j]
                deviation[j] *= growth[row, j]
                states[path, step, j] = level[j]
    return states
