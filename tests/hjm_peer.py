"""The HJM likelihood as the paper writes it, under a general-purpose optimiser."""

import numpy as np
import pandas as pd
from helpers import TENORS, curve_frame
from scipy.linalg import solve_triangular
from scipy.optimize import minimize

from curvecast.history import History, RiskFactor


def two_curves(tenors=TENORS):
    first = curve_frame(200, "W", tenors=tenors)
    second = first + 0.2 * curve_frame(200, "W", 1, tenors)
    series = [RiskFactor(f"{curve} {tenor:g}Y", "rate", curve, tenor) for curve in ("ois", "ibor") for tenor in tenors]
    return History.from_frame(pd.concat([first, second], axis=1), series)


def negative_log_likelihood(system, changes, root, premia):
    shocks = solve_triangular(root, (changes - system.drift(root, premia)).T, lower=True, check_finite=False)
    return len(changes) * np.log(np.abs(np.diag(root))).sum() + (shocks**2).sum() / 2


def general_fit(system, changes):
    """From the sample covariance and no risk premia, as the paper starts, in units of the sample's root."""
    start, lower = np.linalg.cholesky(np.cov(changes.T)), np.tril_indices(changes.shape[1])

    def loss(x):
        multiple = np.eye(len(start))
        multiple[lower] += x[len(system.premia) :]
        return negative_log_likelihood(system, changes, start @ multiple, x[: len(system.premia)])

    return minimize(
        loss, np.zeros(len(system.premia) + len(lower[0])), method="L-BFGS-B", options={"maxfun": 10**6}
    ).fun
