"""The multi-curve HJM model as a VAR(1), and its maximum likelihood (Sabelli, Pioppi, Sitzia and Bormetti)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag, solve_triangular
from scipy.optimize import minimize

from curvecast._numeric import Floats, Ints
from curvecast.errors import ModelError
from curvecast.history import History
from curvecast.models._bessel import integral_matrix, slope_matrix, value_matrix
from curvecast.schemas import STEPS_A_YEAR, format_tenor

_USUAL_INDEX = 0.25
_RIDGE = 1e-6  # of the mean variance; curves from a few parameters would have a singular covariance


@dataclass(frozen=True, eq=False)
class System:
    """The coordinates: instantaneous forwards of the first curve, index forwards of the others, then other series."""

    names: tuple[str, ...]
    encode: Floats  # (coordinates, series)
    decode: Floats  # (series, coordinates), for changes
    transition: Floats
    integrals: Floats  # the paper's P
    groups: Ints  # which market price of risk each coordinate has
    premia: tuple[str, ...]
    step: float  # years

    @classmethod
    def of(cls, history: History, indices: Mapping[str, float], short_buckets: int) -> "System":
        if not 1 <= len(history.curves) <= 4:
            raise ModelError(f"it takes one to four curves, and the data has {len(history.curves)}.")
        same, names, owners = np.eye(len(history.series)), list[str](), list[str]()
        encodes, decodes, slopes, integrals = [], [], [], []
        discount = history.tenors[history.columns_of(history.curves[0])]
        for number, curve in enumerate(history.curves):
            columns, index = history.columns_of(curve), indices.get(curve, _USUAL_INDEX) if number else 0.0
            tenors = history.tenors[columns]
            buckets = tenors[tenors >= index - 1e-9]
            if len(buckets) < 3:
                raise ModelError(f"{curve} has {len(buckets)} tenors on {history.dates[-1]}, and a spline needs three.")
            if number:
                ends, starts = (times[:, None] * value_matrix(tenors, times) for times in (buckets, buckets - index))
                forwards = (ends - starts) / index
            else:
                forwards = np.eye(len(tenors)) + tenors[:, None] * slope_matrix(tenors)
            # The exact inverse, where the paper integrates a spline, which halves the shortest tenor's moves.
            # Tenors shorter than the index move with the first bucket.
            kept = np.eye(len(buckets))[np.maximum(np.arange(len(tenors)) - len(tenors) + len(buckets), 0)]
            encodes.append(forwards @ kept @ same[columns[-len(buckets) :]])
            decodes.append(same[:, columns] @ kept @ np.linalg.inv(forwards @ kept))
            slopes.append(slope_matrix(buckets))
            integrals.append(integral_matrix(discount, buckets))
            names += [f"{curve} {format_tenor(bucket)}" for bucket in buckets]
            owners += [
                curve if number else f"{curve} {'short' if i < short_buckets else 'long'}" for i in range(len(buckets))
            ]
        others = np.flatnonzero(np.isnan(history.tenors))
        names, owners = (labels + [history.names[i] for i in others] for labels in (names, owners))
        step, premia = 1 / STEPS_A_YEAR[history.unit or "d"], tuple(dict.fromkeys(owners))
        pieces = max(round(52 * step), 1)  # Euler steps longer than a week are unstable on short buckets
        euler = np.eye(len(names)) + block_diag(*slopes, np.zeros((len(others),) * 2)) * step / pieces
        stacked = np.pad(np.vstack(integrals), [(0, len(others)), (0, len(names) - len(discount))])
        groups = np.array([premia.index(owner) for owner in owners])
        return cls(
            tuple(names),
            np.vstack([*encodes, same[others]]),
            np.hstack([*decodes, same[:, others]]),
            np.linalg.matrix_power(euler, pieces),
            stacked,
            groups,
            premia,
            step,
        )

    def adjusted_changes(self, states: Floats) -> Floats:
        """The paper's y, (15): each step's change, less the roll down the curve."""
        forwards = states @ self.encode.T
        return np.asarray(forwards[1:] - forwards[:-1] @ self.transition.T)

    def drift(self, root: Floats, premia: Floats) -> Floats:
        """Of one step, (17). `root` is the lower Cholesky factor of one step's covariance."""
        return np.asarray(
            (self.integrals * (root @ root.T)).sum(axis=1) - root @ premia[self.groups] * np.sqrt(self.step)
        )

    def estimate(self, changes: Floats, with_premia: bool = True) -> tuple[Floats, Floats]:
        """The root and the market prices of risk that maximise the likelihood.

        The prices of risk have a closed form given the root. The root's inverse is sought as a triangular
        multiple of the sample's, in which the problem is nearly round, with an exact gradient.
        """
        mean, size, lower = changes.mean(axis=0), changes.shape[1], np.tril_indices(changes.shape[1])
        spread = np.cov(changes.T, bias=True)
        if not spread.any():
            raise ModelError("every series is constant, so there is nothing to fit. Check the data.")
        spread += _RIDGE * np.diag(spread).mean() * np.eye(size)
        first = solve_triangular(np.linalg.cholesky(spread + np.outer(mean, mean)), np.eye(size), lower=True)
        members = np.eye(len(self.premia))[self.groups]
        averages = with_premia * (members / members.sum(axis=0)).T

        def parts(x: Floats) -> tuple[Floats, Floats, Floats, Floats]:
            multiple = np.zeros((size, size))
            multiple[lower] = x
            np.fill_diagonal(multiple, np.exp(np.diag(multiple)))
            inverse = multiple @ first
            root = solve_triangular(inverse, np.eye(size), lower=True, check_finite=False)
            return multiple, inverse, root, mean - (self.integrals * (root @ root.T)).sum(axis=1)

        def loss(x: Floats) -> tuple[float, Floats]:
            multiple, inverse, root, excess = parts(x)
            miss = inverse @ excess - members @ (averages @ inverse @ excess)
            through_drift = (inverse.T @ miss)[:, None] * self.integrals
            slope = (
                inverse @ spread + np.outer(miss, excess) + root.T @ (through_drift + through_drift.T) @ root @ root.T
            ) @ first.T
            np.fill_diagonal(slope, np.diag(slope) * np.diag(multiple) - 1)
            return float(
                (((inverse @ spread) * inverse).sum() + miss @ miss) / 2 - np.log(np.diag(multiple)).sum()
            ), slope[lower]

        best = minimize(
            loss, np.zeros(len(lower[0])), jac=True, method="L-BFGS-B", options={"ftol": 1e-13, "gtol": 1e-7}
        )
        _, inverse, root, excess = parts(best.x)
        return root, -averages @ inverse @ excess / np.sqrt(self.step)


def reduced_root(root: Floats, share: float) -> Floats:
    """(coordinates, components): the fewest principal components that keep this share of the variance, (22)."""
    vectors, sizes, _ = np.linalg.svd(root)
    count = int(np.searchsorted(np.cumsum(sizes**2) / (sizes**2).sum(), share - 1e-12)) + 1
    return np.asarray((vectors * sizes * np.where(vectors.sum(axis=0) < 0, -1, 1))[:, :count])
