"""Bagging, boosting and stacking of RVFL networks (Moudiki, chapter A)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, ClassVar, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from curvecast._numeric import Floats
from curvecast.errors import ModelError
from curvecast.history import History
from curvecast.models.forecasters._coordinates import Space
from curvecast.models.forecasters._dynamics import Process
from curvecast.models.forecasters._recursion import lag_table, recurse
from curvecast.models.forecasters.rvfl._network import Layer, standardiser
from curvecast.models.forecasters.rvfl._rvfl import Network, NetworkModel, NetworkRecursion, PenalisedModel

_TRAINING_SHARE = 0.7  # of the dates, when boosting looks for where to stop


class RvflBagging(PenalisedModel):
    """The average of RVFL networks, each fitted to a stretch of the dates and a share of the inputs.

    There are `members` of them, and each simulated path follows one.
    """

    name: ClassVar[str] = "rvfl-bagging"
    usual_grid: ClassVar[Mapping[str, Sequence[Any]]] = {
        "direct_penalty": (0.1, 2.0, 20.0),
        "hidden_penalty": (20.0, 1000.0),
    }

    members: int = Field(50, ge=1, le=1000)
    row_share: float = Field(0.9, gt=0, le=1)
    column_share: float = Field(0.9, gt=0, le=1)

    def ensemble(self, core: Floats) -> Network:
        """The members, fitted to (dates, coordinates), as one network with a leading axis."""
        inputs, targets = lag_table(core, self.lags)
        rng = np.random.default_rng(0)  # the samples belong to the fit, so their seed is fixed
        length = max(round(self.row_share * len(inputs)), 2)
        inputs_used = max(round(self.column_share * inputs.shape[1]), 1)
        networks = []
        for start in rng.integers(len(inputs) - length + 1, size=self.members):
            rows = slice(start, start + length)
            used = (rng.permutation(inputs.shape[1]) < inputs_used).astype(np.float64)
            networks.append(self.network(inputs[rows], targets[rows], used=used))
        standardisers: dict[str, Any] = {
            name: np.array([getattr(member.layer, name) for member in networks])[:, None]
            for name in ("mean", "scale", "hidden_mean", "hidden_scale")
        }
        return Network(
            layer=replace(networks[0].layer, **standardisers),
            intercept=np.array([member.intercept for member in networks])[:, None],
            coefficients=np.concatenate([member.coefficients for member in networks]),
        )

    def process(self, core: Floats, space: Space, window: History) -> Process:
        (inputs, targets) = lag_table(core, self.lags)
        ensemble = self.ensemble(core)
        return NetworkRecursion(targets - ensemble(inputs).mean(axis=0), ensemble, self.lags, self.members)


@dataclass(frozen=True, eq=False)
class BoostedRecursion(NetworkRecursion):
    """A boosted network, with the iteration at which it was stopped."""

    iterations: int = 0
    most_iterations: int = 0

    def describe(self, past: Floats, names: tuple[str, ...]) -> dict[str, pd.DataFrame]:
        stop = pd.DataFrame({"iterations": [self.iterations], "at_most": [self.most_iterations]})
        return {"boosting_iterations": stop, **super().describe(past, names)}


class RvflBoosting(NetworkModel):
    """Componentwise least-squares boosting on the lags and the hidden nodes, stopped early.

    Each of up to `iterations` steps adds, at the `learning_rate`, the regressor that explains most of what is left.
    """

    name: ClassVar[str] = "rvfl-boosting"
    usual_grid: ClassVar[Mapping[str, Sequence[Any]]] = {"iterations": (10, 30, 100), "learning_rate": (0.1, 0.3)}

    iterations: int = Field(50, ge=1, description="The largest number of boosting steps.")
    learning_rate: float = Field(0.2, gt=0, le=1)
    early_stopping: bool = Field(
        True, description="Whether boosting stops where the error on the latest 30% of the window is lowest."
    )

    def process(self, core: Floats, space: Space, window: History) -> Process:
        inputs, targets = lag_table(core, self.lags)
        iterations = self._best_iterations(inputs, targets) if self.early_stopping else self.iterations
        network = next(islice(self._networks(inputs, targets), iterations - 1, None))
        residuals = targets - network(inputs)[0]
        return BoostedRecursion(residuals, network, self.lags, iterations=iterations, most_iterations=self.iterations)

    def _networks(self, inputs: Floats, targets: Floats) -> Iterator[Network]:
        """The network after each iteration, which adds to every target the regressor that explains most of it."""
        layer = Layer.of(inputs, self.nodes, self.activation)
        regressors = layer(inputs)
        intercept = targets.mean(axis=0)
        residuals = targets - intercept
        each = np.arange(targets.shape[1])
        coefficients = np.zeros((regressors.shape[1], len(each)))
        for _ in range(self.iterations):
            slopes = regressors.T @ residuals / len(inputs)
            best = np.abs(slopes).argmax(axis=0)
            coefficients[best, each] += self.learning_rate * slopes[best, each]
            residuals -= self.learning_rate * slopes[best, each] * regressors[:, best]
            yield Network(layer, intercept, coefficients[None].copy())

    def _best_iterations(self, inputs: Floats, targets: Floats) -> int:
        """One number for all series, as in the thesis: that with which the earlier dates forecast the later best."""
        split = int(_TRAINING_SHARE * len(inputs))
        if split < 2:
            raise ModelError(f"{len(inputs)} observations are too few to stop boosting early. Widen the window.")
        networks = list(self._networks(inputs[:split], targets[:split]))
        coefficients = np.concatenate([network.coefficients for network in networks])
        forecasts = replace(networks[0], coefficients=coefficients)(inputs[split:])
        errors = (forecasts - targets[split:]) * standardiser(targets)[1]
        return int((errors**2).mean(axis=(1, 2)).argmin()) + 1


@dataclass(frozen=True, eq=False)
class Stack(Process):
    """A linear meta-learner on the lags of the series, and on those of the base learners' forecasts."""

    base: Network
    lags: int
    split: int  # the base learners saw the dates before this one
    intercept: Floats
    own: Floats  # coefficients of the lags of the series
    others: Floats  # and of the lags of the base learners' forecasts

    def run(self, past: Floats, shocks: Floats) -> Floats:
        forecasts = _base_forecasts(self.base, past[: self.split], self.lags, len(past) - self.split + len(shocks))
        lagged_forecasts, _ = lag_table(forecasts, self.lags)
        pushes = lagged_forecasts[-len(shocks) :] @ self.others + self.intercept
        pushed_shocks = shocks + pushes[:, None]
        return recurse(lambda inputs: inputs @ self.own, past, self.lags, pushed_shocks[:, None])[:, 0]


def _base_forecasts(base: Network, early: Floats, lags: int, steps: int) -> Floats:
    """(steps, members x coordinates): each base learner's forecasts from the end of the early dates."""
    no_shocks = np.zeros((steps, len(base.coefficients), 1, early.shape[1]))
    with np.errstate(over="ignore", invalid="ignore"):
        forecasts = recurse(base, early, lags, no_shocks).reshape(steps, -1)
    if not (np.abs(forecasts) < 1e100).all():
        raise ModelError("a base learner explodes over the second half of the window. Raise its penalties.")
    return forecasts


def _leverage(centred: Floats, penalty: float) -> Floats:
    """(cases,): each case's weight in its own fitted value, in a ridge regression with a constant."""
    inverse = np.linalg.pinv(centred.T @ centred + penalty * np.eye(centred.shape[1]))
    return np.asarray(((centred @ inverse) * centred).sum(axis=1) + 1 / len(centred))


class RvflStacking(RvflBagging):
    """RVFL networks forecast the window's second half from its first, and a linear meta-learner builds on them.

    The `members` are the base learners, and `meta_learner` says how their forecasts are weighed.
    """

    name: ClassVar[str] = "rvfl-stacking"
    usual_grid: ClassVar[Mapping[str, Sequence[Any]]] = {"meta_penalty": (0.1, 2.0, 20.0)}

    members: int = Field(1, ge=1, le=1000)
    direct_penalty: float = Field(20.0, gt=0, description="Of the base learners, which must run for years.")
    meta_learner: Literal["ridge", "least-squares", "non-negative"] = "ridge"
    meta_penalty: float = Field(2.0, gt=0, description="The penalty of that regression, if it is `ridge`.")

    def process(self, core: Floats, space: Space, window: History) -> Process:
        split = len(core) // 2
        base = self.ensemble(core[:split])
        own_lags, targets = lag_table(core[split:], self.lags)
        forecasts = _base_forecasts(base, core[:split], self.lags, len(core) - split)
        lagged_forecasts, _ = lag_table(forecasts, self.lags)
        inputs = np.hstack([own_lags, lagged_forecasts])

        mean, scale = standardiser(inputs)
        regressors = (inputs - mean) * scale
        centred = targets - targets.mean(axis=0)
        slopes = self._meta_slopes(regressors, centred)
        penalty = self.meta_penalty if self.meta_learner == "ridge" else 0.0
        leverage = np.column_stack([_leverage(regressors[:, used != 0], penalty) for used in slopes.T])
        # As if each date had been left out.
        innovations = (centred - regressors @ slopes) / np.maximum(1 - leverage, 0.05)
        coefficients = slopes * scale[:, None]
        return Stack(
            innovations=innovations,
            base=base,
            lags=self.lags,
            split=split,
            intercept=targets.mean(axis=0) - mean @ coefficients,
            own=coefficients[: own_lags.shape[1]],
            others=coefficients[own_lags.shape[1] :],
        )

    def _meta_slopes(self, regressors: Floats, targets: Floats) -> Floats:
        """(regressors, coordinates), from standardised regressors and centred targets."""
        from scipy.optimize import nnls

        count = regressors.shape[1]
        if self.meta_learner == "non-negative":
            return np.column_stack([nnls(regressors, target, maxiter=100 * count)[0] for target in targets.T])
        if self.meta_learner == "ridge":
            gram = regressors.T @ regressors + self.meta_penalty * np.eye(count)
            return np.asarray(np.linalg.solve(gram, regressors.T @ targets))
        return np.asarray(np.linalg.lstsq(regressors, targets, rcond=1e-8)[0])
