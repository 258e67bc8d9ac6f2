"""Quasi-random vector functional link networks: fixed Sobol hidden nodes beside a direct link (Moudiki, chapter 3)."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
from scipy.special import expit

from curvecast._numeric import Floats

Activation = Literal["relu", "sigmoid", "tanh"]
_GCV_PENALTIES = np.logspace(-4, 4, 33)


@cache
def sobol_weights(inputs: int, nodes: int) -> Floats:
    """(inputs, nodes) in [-1, 1]. The first two points, a corner and the centre, would be useless nodes."""
    from scipy.stats import qmc

    points = qmc.Sobol(inputs, scramble=False).random_base2(int(np.log2(nodes + 2)) + 1)
    return np.asarray(2 * points[2 : nodes + 2].T - 1)


def standardiser(values: Floats) -> tuple[Floats, Floats]:
    """The mean, and one over the deviation; zero for a column that is constant."""
    mean = values.mean(axis=0)
    deviation = values.std(axis=0)
    return mean, np.divide(1, deviation, out=np.zeros_like(deviation), where=deviation > 1e-9 * np.abs(mean) + 1e-14)


@dataclass(frozen=True, eq=False)
class Layer:
    """Inputs to regressors: the standardised inputs, then the standardised hidden nodes.

    The arrays may have a leading axis of networks, followed by one of length 1 for the cases.
    """

    activation: Activation
    mean: Floats
    scale: Floats
    weights: Floats
    bias: Floats
    hidden_mean: Floats
    hidden_scale: Floats

    @classmethod
    def of(
        cls, inputs: Floats, nodes: int, activation: Activation, used: Floats | float = 1.0, biased: bool = False
    ) -> "Layer":
        """The layer for (cases, inputs). `used` is 0 for inputs that are left out. The thesis's nodes have no bias."""
        mean, scale = standardiser(inputs)
        count = inputs.shape[1]
        points = sobol_weights(count + 1 if biased else count, nodes)
        weights = points[:count]
        bias = 2 * points[-1] if biased else np.zeros(nodes)
        hidden = _activate(((inputs - mean) * scale * used) @ weights + bias, activation)
        hidden_mean, hidden_scale = standardiser(hidden)
        return cls(activation, mean, scale * used, weights, bias, hidden_mean, hidden_scale)

    def __call__(self, inputs: Floats) -> Floats:
        direct = (inputs - self.mean) * self.scale
        hidden = (_activate(direct @ self.weights + self.bias, self.activation) - self.hidden_mean) * self.hidden_scale
        return np.concatenate([direct, hidden], axis=-1)

    def sensitivities(self, inputs: Floats, coefficients: Floats) -> Floats:
        """(..., cases, inputs, targets): the derivatives of `self(inputs) @ coefficients` by the inputs (C.2.1)."""
        count = inputs.shape[-1]
        sums = ((inputs - self.mean) * self.scale) @ self.weights + self.bias
        node_slopes = _slope(sums, self.activation) * self.hidden_scale
        direct = coefficients[..., None, :count, :]
        hidden = self.weights @ (node_slopes[..., None] * coefficients[..., None, count:, :])
        return np.asarray((direct + hidden) * self.scale[..., None])


def _slope(values: Floats, activation: Activation) -> Floats:
    """The activation's derivative. The thesis leaves out the ReLU, which has one everywhere but at 0."""
    if activation == "relu":
        return np.heaviside(values, 0.5)
    activated = _activate(values, activation)
    return 1 - activated**2 if activation == "tanh" else activated * (1 - activated)


def _activate(values: Floats, activation: Activation) -> Floats:
    if activation == "relu":
        return np.maximum(values, 0.0)
    return np.asarray(np.tanh(values) if activation == "tanh" else expit(values))


def two_ridges(regressors: Floats, direct: int, targets: Floats, penalties: Floats) -> Floats:
    """(pairs, regressors, targets) coefficients for (pairs, 2) penalties on the direct link and the hidden nodes.

    One eigendecomposition of the hidden block serves every pair; what is left is as small as the direct link.
    """
    inputs = regressors[:, :direct]
    hidden = regressors[:, direct:]
    direct_penalties = penalties[:, :1, None]
    hidden_penalties = penalties[:, 1:]
    values, vectors = np.linalg.eigh(hidden.T @ hidden)
    cross = inputs.T @ hidden @ vectors
    pull = vectors.T @ hidden.T @ targets
    inverse = 1 / (np.maximum(values, 0.0) + hidden_penalties)
    weighted = cross * inverse[:, None, :]
    schur_complement = inputs.T @ inputs + direct_penalties * np.eye(direct) - weighted @ cross.T
    of_inputs = np.linalg.solve(schur_complement, inputs.T @ targets - weighted @ pull)
    of_hidden = vectors @ (inverse[..., None] * (pull - cross.T @ of_inputs))
    return np.concatenate([of_inputs, of_hidden], axis=1)


@dataclass(frozen=True, eq=False)
class Posterior:
    """Bayesian ridge regression of centred targets (chapter C). Coefficients vary as `root @ root.T` times `noise`."""

    coefficients: Floats
    root: Floats
    noise: Floats  # each target's error variance
    penalty: float
    gcv: float  # the generalised cross-validation error

    @classmethod
    def fit(cls, regressors: Floats, targets: Floats, penalty: float | None = None) -> "Posterior":
        """Without a penalty, the one with the lowest generalised cross-validation error, (C.1)."""
        values, vectors = np.linalg.eigh(regressors.T @ regressors)
        values = np.maximum(values, 0.0)
        pull = vectors.T @ regressors.T @ targets
        count = len(targets)
        tried = _GCV_PENALTIES if penalty is None else np.array([penalty])
        inverse = 1 / (values + tried[:, None])
        total = (targets**2).sum(axis=0)
        squares = np.maximum(total - (inverse * (2 - values * inverse)) @ pull**2, 0.0)
        free = np.maximum(count - 1 - inverse @ values, 0.5)  # the mean takes one degree of freedom
        scores = count * (squares / np.maximum(total, 1e-300)).mean(axis=1) / free**2
        best = int(scores.argmin())
        return cls(
            coefficients=vectors @ (inverse[best, :, None] * pull),
            root=vectors * np.sqrt(inverse[best]),
            noise=squares[best] / free[best],
            penalty=float(tried[best]),
            gcv=float(scores[best]),
        )

    def deviation(self, regressors: Floats) -> Floats:
        """(cases, targets): of the regression function, without the noise."""
        return np.asarray(np.sqrt(np.outer(((regressors @ self.root) ** 2).sum(axis=1), self.noise)))
