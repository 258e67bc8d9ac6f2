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


def gradient_fit(system, changes):
    """`general_fit` with the exact gradient. The loss is per date and the premia per step, so the problem is round."""
    start, lower = np.linalg.cholesky(np.cov(changes.T)), np.tril_indices(changes.shape[1])
    count, groups = len(system.premia), system.groups

    def loss(x):
        multiple = np.eye(len(start))
        multiple[lower] += x[count:]
        root = start @ multiple
        inverse = solve_triangular(root, np.eye(len(root)), lower=True, check_finite=False)
        shocks = (changes - system.drift(root, x[:count] / np.sqrt(system.step))) @ inverse.T
        moments = shocks.T @ shocks / len(changes)
        by_drift = -shocks.mean(axis=0) @ inverse
        weights = (by_drift @ system.carry)[:, None]
        by_root = np.diag(1 / np.diag(root)) - inverse.T @ moments - np.outer(by_drift, x[groups])
        by_root += system.integrals.T @ (weights * system.spreads @ root)
        by_root += system.spreads.T @ (weights * system.integrals @ root)
        gradient = np.concatenate([-np.bincount(groups, by_drift @ root), (start.T @ by_root)[lower]])
        return np.log(np.abs(np.diag(root))).sum() + np.trace(moments) / 2, gradient

    options = {"ftol": 1e-13, "gtol": 1e-7}  # those of our own search
    return (
        len(changes) * minimize(loss, np.zeros(count + len(lower[0])), jac=True, method="L-BFGS-B", options=options).fun
    )
