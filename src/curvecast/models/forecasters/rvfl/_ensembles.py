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
    """The average of RVFL networks, each fitted to a stretch of the dates and a share of the inputs."""

    name: ClassVar[str] = "rvfl-bagging"
    usual_grid: ClassVar[Mapping[str, Sequence[Any]]] = {
        "direct_penalty": (0.1, 2.0, 20.0),
        "hidden_penalty": (20.0, 1000.0),
    }

    members: int = Field(50, ge=1, le=1000)
    row_share: float = Field(0.9, gt=0, le=1)
    column_share: float = Field(0.9, gt=0, le=1)

    def ensemble(self, core: Floats) -> Network:
        inputs, targets = lag_table(core, self.lags)
        rng = np.random.default_rng(0)  # the samples belong to the fit, so their seed is fixed
        length, kept = max(round(self.row_share * len(inputs)), 2), max(round(self.column_share * inputs.shape[1]), 1)
        networks = []
        for start in rng.integers(len(inputs) - length + 1, size=self.members):
            rows, used = slice(start, start + length), (rng.permutation(inputs.shape[1]) < kept).astype(np.float64)
            networks.append(self.network(inputs[rows], targets[rows], used=used))
        own: dict[str, Any] = {
            name: np.array([getattr(item.layer, name) for item in networks])[:, None]
            for name in ("mean", "scale", "hidden_mean", "hidden_scale")
        }
        intercepts = np.array([item.intercept for item in networks])[:, None]
        return Network(
            replace(networks[0].layer, **own), intercepts, np.concatenate([item.coefficients for item in networks])
        )

    def process(self, core: Floats, space: Space, window: History) -> Process:
        (inputs, targets), ensemble = lag_table(core, self.lags), self.ensemble(core)
        return NetworkRecursion(targets - ensemble(inputs).mean(axis=0), ensemble, self.lags, self.members)


@dataclass(frozen=True, eq=False)
class BoostedRecursion(NetworkRecursion):
    iterations: int = 0
    most_iterations: int = 0

    def describe(self, past: Floats, names: tuple[str, ...]) -> dict[str, pd.DataFrame]:
        stop = pd.DataFrame({"iterations": [self.iterations], "at_most": [self.most_iterations]})
        return {"boosting_iterations": stop, **super().describe(past, names)}


class RvflBoosting(NetworkModel):
    """Componentwise least-squares boosting on the lags and the hidden nodes, stopped early."""

    name: ClassVar[str] = "rvfl-boosting"
    usual_grid: ClassVar[Mapping[str, Sequence[Any]]] = {"iterations": (10, 30, 100), "learning_rate": (0.1, 0.3)}

    iterations: int = Field(50, ge=1, description="At most.")
    learning_rate: float = Field(0.2, gt=0, le=1)
    early_stopping: bool = Field(True, description="Stop where the error on the latest 30% of the window is lowest.")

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
    base: Network
    lags: int
    split: int  # the base learners saw the dates before this one
    intercept: Floats
    own: Floats  # coefficients of the lags of the series
    others: Floats  # and of the lags of the base learners' forecasts

    def run(self, past: Floats, shocks: Floats) -> Floats:
        forecasts = _base_forecasts(self.base, past[: self.split], self.lags, len(past) - self.split + len(shocks))
        pushes = lag_table(forecasts, self.lags)[0][-len(shocks) :] @ self.others + self.intercept
        return recurse(lambda inputs: inputs @ self.own, past, self.lags, (shocks + pushes[:, None])[:, None])[:, 0]


def _base_forecasts(base: Network, early: Floats, lags: int, steps: int) -> Floats:
    with np.errstate(over="ignore", invalid="ignore"):
        forecasts = recurse(base, early, lags, np.zeros((steps, len(base.coefficients), 1, early.shape[1]))).reshape(
            steps, -1
        )
    if not (np.abs(forecasts) < 1e100).all():
        raise ModelError("a base learner explodes over the second half of the window. Raise its penalties.")
    return forecasts


def _leverage(centred: Floats, penalty: float) -> Floats:
    inverse = np.linalg.pinv(centred.T @ centred + penalty * np.eye(centred.shape[1]))
    return np.asarray(((centred @ inverse) * centred).sum(axis=1) + 1 / len(centred))


class RvflStacking(RvflBagging):
    """RVFL networks forecast the window's second half from its first, and a linear meta-learner builds on them."""

    name: ClassVar[str] = "rvfl-stacking"
    usual_grid: ClassVar[Mapping[str, Sequence[Any]]] = {"meta_penalty": (0.1, 2.0, 20.0)}

    members: int = Field(1, ge=1, le=1000)
    direct_penalty: float = Field(20.0, gt=0, description="Of the base learners, which must run for years.")
    meta_learner: Literal["ridge", "least-squares", "non-negative"] = "ridge"
    meta_penalty: float = Field(2.0, gt=0, description="Of the ridge meta-learner.")

    def process(self, core: Floats, space: Space, window: History) -> Process:
        from scipy.optimize import nnls

        split = len(core) // 2
        base = self.ensemble(core[:split])
        own, targets = lag_table(core[split:], self.lags)
        inputs = np.hstack(
            [own, lag_table(_base_forecasts(base, core[:split], self.lags, len(core) - split), self.lags)[0]]
        )
        mean, scale = standardiser(inputs)
        x, y = (inputs - mean) * scale, targets - targets.mean(axis=0)
        if self.meta_learner == "non-negative":
            slopes = np.column_stack([nnls(x, column, maxiter=100 * x.shape[1])[0] for column in y.T])
        elif self.meta_learner == "ridge":
            slopes = np.linalg.solve(x.T @ x + self.meta_penalty * np.eye(x.shape[1]), x.T @ y)
        else:
            slopes = np.linalg.lstsq(x, y, rcond=1e-8)[0]
        raw = slopes * scale[:, None]
        penalty = self.meta_penalty if self.meta_learner == "ridge" else 0.0
        leverage = np.column_stack([_leverage(x[:, used != 0], penalty) for used in slopes.T])
        return Stack(
            (y - x @ slopes) / np.maximum(1 - leverage, 0.05),  # as if each date had been left out
            base,
            self.lags,
            split,
            targets.mean(axis=0) - mean @ raw,
            raw[: own.shape[1]],
            raw[own.shape[1] :],
        )
