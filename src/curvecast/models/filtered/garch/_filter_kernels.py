"""The compiled GARCH(1,1) recursion at given parameters: through the past, and along simulated paths."""

import numpy as np

from curvecast._numeric import Floats, kernel


@kernel
def garch_variances(residuals: Floats, first: Floats, parameters: Floats) -> Floats:
    """(dates + 1, series): row t is the variance expected for residual t. `parameters` is (3, series)."""
    variances = np.empty((len(residuals) + 1, len(first)))
    for j in range(len(first)):  # to assign the row would take seconds to compile
        variances[0, j] = first[j]
    for t in range(len(residuals)):
        for j in range(len(first)):
            variances[t + 1, j] = (
                parameters[0, j] + parameters[1, j] * residuals[t, j] ** 2 + parameters[2, j] * variances[t, j]
            )
    return variances


@kernel
def advance_paths(
    levels: Floats,
    now: int,
    coefficients: Floats,
    parameters: Floats,
    garch_variance: Floats,
    drift: Floats,
    variance: Floats,
    shocks: Floats,
    draws: Floats,
) -> None:
    """Fill row `now` of (time, paths, series) levels, and move `garch_variance` on.

    The change is the autoregression, plus `drift`, plus the drawn row of shocks at `variance`.
    """
    for path in range(levels.shape[1]):
        for j in range(levels.shape[2]):
            surprise = drift[path, j] + np.sqrt(variance[path, j]) * shocks[int(draws[path]), j]
            level = levels[now - 1, path, j] + surprise
            for lag in range(len(coefficients)):
                level += coefficients[lag, j] * (levels[now - 1 - lag, path, j] - levels[now - 2 - lag, path, j])
            levels[now, path, j] = level
            garch_variance[path, j] = (
                parameters[0, j] + parameters[1, j] * surprise**2 + parameters[2, j] * garch_variance[path, j]
            )
