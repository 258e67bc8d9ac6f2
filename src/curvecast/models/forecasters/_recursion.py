"""Forecasts that feed a regression its own output."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.errors import ModelError
from curvecast.models.forecasters._dynamics import Process

# (members, cases, lags x coordinates) to (members, cases, coordinates). Members are candidates or an ensemble.
Predictor = Callable[[Floats], Floats]


def lag_table(core: Floats, lags: int) -> tuple[Floats, Floats]:
    """From (dates, coordinates): the (cases, lags x coordinates) inputs, latest lag first, and their targets."""
    if len(core) < lags + 2:
        raise ModelError(f"{len(core)} observations are too few for {lags} lags. Widen the window.")
    return np.hstack([core[lags - lag : -lag] for lag in range(1, lags + 1)]), core[lags:]


def effects_table(names: tuple[str, ...], lags: int, **effects: Floats) -> pd.DataFrame:
    """A row for each lagged input and each coordinate that it moves; a column for each (inputs, coordinates) array."""
    lagged = [f"{name}, lag {lag + 1}" for lag in range(lags) for name in names]
    rows = pd.MultiIndex.from_product([lagged, names], names=["change_in", "series"])
    return pd.DataFrame({name: values.ravel() for name, values in effects.items()}, rows).reset_index()


@dataclass(frozen=True, eq=False)
class Hold:
    """Keeps one factor or rate on a given path.

    After each step, core @ reading is moved along `direction` to today's value plus that step's change.
    """

    reading: Floats
    direction: Floats
    changes: tuple[float, ...]  # the last one stays


def recurse(predict: Predictor, past: Floats, lags: int, shocks: Floats, hold: Hold | None = None) -> Floats:
    """(steps, members, cases, coordinates): the paths after `past`, under shocks of that shape."""
    paths = np.empty_like(shocks)
    size = past.shape[1]
    inputs = np.broadcast_to(past[: -lags - 1 : -1].ravel(), (*shocks.shape[1:3], lags * size))
    for step, shock in enumerate(shocks):
        paths[step] = predict(inputs) + shock
        if hold:
            wanted = past[-1] @ hold.reading + hold.changes[min(step, len(hold.changes) - 1)]
            paths[step] += (wanted - paths[step] @ hold.reading)[..., None] * hold.direction
        inputs = paths[step] if lags == 1 else np.concatenate([paths[step], inputs[..., :-size]], axis=-1)
    return paths


@dataclass(frozen=True, eq=False)
class Recursion(Process):
    """A regression on lags, run forward on its own output.

    The mean averages the members' own recursions; each path follows one member.
    """

    predict: Predictor
    lags: int
    members: int = 1
    hold: Hold | None = None
    centre: Predictor | None = None  # gives the mean, where the members are draws around it

    def run(self, past: Floats, shocks: Floats) -> Floats:
        steps, paths, size = shocks.shape
        padded = np.pad(shocks, [(0, 0), (0, -paths % self.members), (0, 0)]).reshape(steps, -1, self.members, size)
        result = recurse(self.predict, past, self.lags, np.swapaxes(padded, 1, 2), self.hold)
        return np.swapaxes(result, 1, 2).reshape(steps, -1, size)[:, :paths]

    def mean(self, past: Floats, steps: int) -> Floats:
        shocks = np.zeros((steps, 1 if self.centre else self.members, 1, past.shape[1]))
        return np.asarray(recurse(self.centre or self.predict, past, self.lags, shocks, self.hold).mean(axis=(1, 2)))
