"""The Bayesian RVFL regression of any response on any inputs (Moudiki, C.2.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.models.forecasters.rvfl._network import Activation, Layer, Posterior


@dataclass(frozen=True, eq=False, repr=False)
class BayesianRegression:
    """A fitted Bayesian RVFL network, as `bayesian_regression` gives it.

    Its methods take (cases, inputs) in the order of the fit, or (cases,) if there is one input.
    """

    _layer: Layer
    _intercept: float
    _posterior: Posterior

    def __repr__(self) -> str:
        return f"BayesianRegression({self.nodes} nodes, penalty {self.penalty:.3g}, noise {self.noise:.3g})"

    @property
    def nodes(self) -> int:
        """The size of the hidden layer."""
        return int(self._layer.weights.shape[1])

    @property
    def penalty(self) -> float:
        """The thesis's lambda, on standardised regressors."""
        return self._posterior.penalty

    @property
    def noise(self) -> float:
        """The deviation of an observation around the regression function, in the response's units."""
        return float(np.sqrt(self._posterior.noise[0]))

    def mean(self, inputs: ArrayLike) -> Floats:
        """(cases,): the expected response."""
        return np.asarray(self._intercept + self._layer(self._cases(inputs)) @ self._posterior.coefficients[:, 0])

    def deviation(self, inputs: ArrayLike) -> Floats:
        """(cases,): the posterior deviation of the regression function, without the noise."""
        return self._posterior.deviation(self._layer(self._cases(inputs)))[:, 0]

    def interval(self, inputs: ArrayLike, level: float = 0.95) -> tuple[Floats, Floats]:
        """The (cases,) lower and upper ends of the central interval for a new observation."""
        if not 0 < level < 1:
            raise InputError(f"level: {level} is no probability. Give one between 0 and 1, such as 0.95.")
        mean = self.mean(inputs)
        half_width = ndtri((1 + level) / 2) * np.hypot(self.deviation(inputs), self.noise)
        return mean - half_width, mean + half_width

    def sensitivities(self, inputs: ArrayLike) -> Floats:
        """(cases, inputs): the derivative of the expected response by each input."""
        return self._layer.sensitivities(self._cases(inputs), self._posterior.coefficients)[..., 0]

    def _cases(self, inputs: ArrayLike) -> Floats:
        cases = _table(inputs, "inputs")
        if cases.shape[1] != len(self._layer.mean):
            raise InputError(
                f"inputs: the regression was fitted to {len(self._layer.mean)} columns, and these have "
                f"{cases.shape[1]}. Give a row for each case, and a column for each input."
            )
        return cases


def bayesian_regression(
    inputs: ArrayLike,
    response: ArrayLike,
    nodes: int | Sequence[int] = (25, 100),
    activation: Activation = "relu",
    penalty: float | None = None,
) -> BayesianRegression:
    """Regress a (cases,) response on (cases, inputs) and on a layer of fixed Sobol nodes, with a Gaussian prior.

    Generalised cross-validation chooses among several `nodes`, and chooses the `penalty` if none is given.
    `activation` is relu, sigmoid or tanh.

    >>> x = np.linspace(-2, 2, 200)
    >>> y = np.sin(x) + np.random.default_rng(0).normal(0, 0.05, 200)
    >>> fit = bayesian_regression(x, y, activation="tanh")
    >>> fit.mean([1.0]).round(1), fit.sensitivities([0.0]).round(1)
    (array([0.8]), array([[1.]]))
    >>> low, high = fit.interval([1.0], level=0.95)
    >>> (high - low).round(1)
    array([0.2])
    """
    cases = _table(inputs, "inputs")
    targets = _table(response, "response")
    sizes = np.atleast_1d(nodes)
    if targets.shape != (len(cases), 1) or len(cases) < 3:
        raise InputError(
            f"response: its shape is {np.shape(response)}, for {len(cases)} rows of inputs. "
            "Give one value for each row, and three rows or more."
        )
    if sizes.dtype.kind != "i" or (sizes < 1).any():
        raise InputError(f"nodes: {nodes} is no size of a layer. Give whole numbers from 1.")
    if activation not in get_args(Activation):
        raise InputError(f"activation: there is no '{activation}'. Choose from {', '.join(get_args(Activation))}.")
    if penalty is not None and not 0 < penalty < np.inf:
        raise InputError(f"penalty: {penalty} is not a positive number. Give one, or leave it to cross-validation.")
    intercept = float(targets.mean())
    layers = [Layer.of(cases, size, activation, biased=True) for size in sizes.tolist()]
    fits = [(layer, Posterior.fit(layer(cases), targets - intercept, penalty)) for layer in layers]
    layer, posterior = min(fits, key=lambda fit: fit[1].gcv)
    return BayesianRegression(layer, intercept, posterior)


def _table(values: ArrayLike, name: str) -> Floats:
    """(cases, columns) of finite numbers."""
    try:
        table = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name}: this is no table of numbers. Give numbers alone, in rows of one length.") from None
    if table.ndim not in (1, 2) or not table.size:
        raise InputError(f"{name}: its shape is {table.shape}. Give a row for each case.")
    table = table.reshape(len(table), -1)
    if (bad := np.flatnonzero(~np.isfinite(table).all(axis=1))).size:
        raise InputError(f"{name}, row {bad[0]}: a value is missing or infinite. Correct it, or drop the row.")
    return table
