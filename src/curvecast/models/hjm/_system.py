"""The multi-curve HJM model as a VAR(1), and its maximum likelihood (Sabelli, Pioppi, Sitzia and Bormetti)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular
from scipy.optimize import minimize

from curvecast._numeric import Floats, Ints
from curvecast.errors import ModelError
from curvecast.history import History
from curvecast.models.hjm._bessel_spline import integral_matrix
from curvecast.models.hjm._forward_rates import discounting_curves, forward_matrix, tenor_curves
from curvecast.models.hjm._roll_down import Basis, roll_down
from curvecast.schemas import STEPS_A_YEAR, format_tenor

_RIDGE = 1e-7  # of each variance; curves from a few parameters would have a singular covariance
_LEAST_VARIANCE = 1e-3  # of the mean variance, for the ridge of a series that hardly moves


class Estimate(NamedTuple):
    """The maximum-likelihood fit to one window."""

    system: "System"
    changes: Floats  # (dates, coordinates), less the roll down the curves
    root: Floats  # the lower Cholesky factor of one step's covariance
    premia: Floats  # the market prices of risk


@dataclass(frozen=True, eq=False)
class System:
    """The model's matrices on one grid of tenors.

    Its coordinates are the discount curve's instantaneous forwards, each tenor curve's index forwards, each foreign
    curve's instantaneous forwards, and then the other series. A foreign curve has its own roll and its own drift.
    """

    names: tuple[str, ...]
    columns: Ints  # each coordinate's series in the history
    rate_count: int  # the coordinates that are forward rates, which come first
    encode: Floats  # (coordinates, series)
    decode: Floats  # (series, coordinates): the exact inverse; the paper's integral halves the shortest tenor's moves
    transition: Floats  # one step's roll down the curves
    integrals: Floats  # the paper's P
    spreads: Floats  # the coordinates, with each tenor curve's cut down to the forwards of its spread
    carry: Floats  # adds a move of the discount curve to each tenor curve
    apart: Floats  # the coordinates, with each tenor curve's replaced by its zero rates less the discount curve's
    groups: Ints  # which market price of risk each coordinate has
    premia: tuple[str, ...]
    step: float  # years

    @classmethod
    def of(cls, history: History, indices: Mapping[str, float], short_buckets: int) -> "System":
        """For a history's curves and step. `indices` and `short_buckets` are the settings of `Hjm`."""
        if not 1 <= len(history.curves) <= 4:
            raise ModelError(f"it takes one to four curves, and the data has {len(history.curves)}.")
        step = 1 / STEPS_A_YEAR[history.unit or "d"]
        forwards = forward_matrix(history, indices)
        zeros = np.linalg.inv(forwards)
        identity = np.eye(len(history.series))
        discount = history.columns_of(history.discount_curve)
        discount_tenors = history.tenors[discount]

        roll = np.zeros_like(identity)
        integrals = np.zeros_like(identity)
        for curve in discounting_curves(history):
            own = history.columns_of(curve)
            roll[own] = roll_down(history.tenors[own], step) @ identity[own]
            integrals[np.ix_(own, own)] = integral_matrix(history.tenors[own], history.tenors[own])
        spreads = identity.copy()
        carry = identity.copy()
        apart = identity.copy()
        for curve in tenor_curves(history):
            own = history.columns_of(curve)
            basis = Basis.of(discount_tenors, identity[discount], history.tenors[own], identity[own])
            own_forwards = forwards[np.ix_(own, own)]
            underneath = basis.from_discount @ zeros[discount]
            roll[own] = basis.roll_down(roll[discount], step)
            integrals[np.ix_(own, discount)] = integral_matrix(discount_tenors, history.tenors[own])
            spreads[own] = own_forwards @ basis.from_anchors @ basis.spread @ zeros
            carry[own] += own_forwards @ underneath
            apart[own] = zeros[own] - underneath

        # The discount curve comes first, since the prices of risk belong to the columns of a Cholesky factor.
        other_curves = [history.columns_of(curve) for curve in (*tenor_curves(history), *history.foreign_curves)]
        order = np.concatenate([discount, *other_curves, np.flatnonzero(~history.is_rate)])
        square = np.ix_(order, order)
        names, owners = _labels(history, order, short_buckets)
        premia = tuple(dict.fromkeys(owners))
        return cls(
            names=tuple(names),
            columns=order,
            rate_count=int(history.is_rate.sum()),
            encode=forwards[order],
            decode=np.asarray(zeros[:, order], dtype=np.float64),
            transition=(identity + forwards @ roll @ zeros)[square],
            integrals=integrals[square],
            spreads=spreads[square],
            carry=carry[square],
            apart=apart[square],
            groups=np.array([premia.index(owner) for owner in owners]),
            premia=premia,
            step=step,
        )

    def adjusted_changes(self, states: Floats) -> Floats:
        """The paper's y, (15): each step's change, less the roll down the curve."""
        forwards = states @ self.encode.T
        return np.asarray(forwards[1:] - forwards[:-1] @ self.transition.T)

    def convexity(self, root: Floats) -> Floats:
        """The no-arbitrage drift of one step, the first term of (17).

        It is linear in a forward's volatility, so a tenor curve's is the discount curve's plus its spread's. Taken
        so, two grids cannot give one volatility two drifts.
        """
        return np.asarray(self.carry @ ((self.integrals @ root) * (self.spreads @ root)).sum(axis=1))

    def drift(self, root: Floats, premia: Floats) -> Floats:
        """Of one step, (17). `root` is the lower Cholesky factor of one step's covariance."""
        return np.asarray(self.convexity(root) - root @ premia[self.groups] * np.sqrt(self.step))

    def estimate(self, changes: Floats, with_premia: bool = True) -> tuple[Floats, Floats]:
        """The root and the market prices of risk that maximise the likelihood.

        The prices of risk have a closed form given the root. The root's inverse is sought as a triangular
        multiple of the sample's, in which the problem is nearly round, with an exact gradient.
        """
        mean = changes.mean(axis=0)
        size = changes.shape[1]
        lower = np.tril_indices(changes.shape[1])
        covariance = np.cov(changes.T, bias=True)
        if not covariance.any():
            raise ModelError("every series is constant, so there is nothing to fit. Check the data.")
        covariance += _RIDGE * np.diag(np.maximum(np.diag(covariance), _LEAST_VARIANCE * np.diag(covariance).mean()))
        first = solve_triangular(np.linalg.cholesky(covariance + np.outer(mean, mean)), np.eye(size), lower=True)
        members = np.eye(len(self.premia))[self.groups]
        averages = (members / members.sum(axis=0)).T if with_premia else np.zeros_like(members).T

        def parts(x: Floats) -> tuple[Floats, Floats, Floats, Floats]:
            """From the search's point: the multiple, the root's inverse, the root, and the mean less the convexity."""
            multiple = np.zeros((size, size))
            multiple[lower] = x
            np.fill_diagonal(multiple, np.exp(np.diag(multiple)))
            inverse = multiple @ first
            root = solve_triangular(inverse, np.eye(size), lower=True, check_finite=False)
            return multiple, inverse, root, mean - self.convexity(root)

        def loss(x: Floats) -> tuple[float, Floats]:
            """Minus the mean log likelihood, without constants, and its gradient."""
            multiple, inverse, root, excess = parts(x)
            miss = inverse @ excess - members @ (averages @ inverse @ excess)
            through_drift = self.spreads.T @ ((miss @ inverse @ self.carry)[:, None] * self.integrals)
            of_drift = root.T @ (through_drift + through_drift.T) @ root @ root.T
            slope = (inverse @ covariance + np.outer(miss, excess) + of_drift) @ first.T
            np.fill_diagonal(slope, np.diag(slope) * np.diag(multiple) - 1)
            squares = ((inverse @ covariance) * inverse).sum() + miss @ miss
            return float(squares / 2 - np.log(np.diag(multiple)).sum()), slope[lower]

        best = minimize(
            loss, np.zeros(len(lower[0])), jac=True, method="L-BFGS-B", options={"ftol": 1e-13, "gtol": 1e-7}
        )
        _, inverse, root, excess = parts(best.x)
        return root, -averages @ inverse @ excess / np.sqrt(self.step)


def _labels(history: History, order: Ints, short_buckets: int) -> tuple[list[str], list[str]]:
    """Each coordinate's name, and the name of its market price of risk."""
    names = []
    owners = []
    for column in order:
        series = history.series[column]
        if not series.is_rate:
            names.append(series.name)
            owners.append(series.name)
            continue
        names.append(f"{series.curve} {format_tenor(history.tenors[column])}")
        if series.curve in discounting_curves(history):
            position = history.columns_of(series.curve).tolist().index(column)
            owners.append(f"{series.curve} {'short' if position < short_buckets else 'long'}")
        else:
            owners.append(series.curve)
    return names, owners


def reduced_root(root: Floats, share: float) -> Floats:
    """(coordinates, components): the fewest principal components that keep this share of the variance, (22)."""
    vectors, sizes, _ = np.linalg.svd(root)
    count = int(np.searchsorted(np.cumsum(sizes**2) / (sizes**2).sum(), share - 1e-12)) + 1
    signs = np.where(vectors.sum(axis=0) < 0, -1, 1)
    return np.asarray((vectors * sizes * signs)[:, :count])
