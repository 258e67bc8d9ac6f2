"""Linear factor decompositions."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from curvecast._as_history import as_full_history
from curvecast._numeric import Floats
from curvecast.curves import DIEBOLD_LI_DECAY, loadings
from curvecast.errors import ModelError
from curvecast.history import History

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHAPES = ("level", "slope", "curvature", "second curvature")


@dataclass(frozen=True, eq=False)
class Factors:
    """observations = centre + scores @ loadings.T + residuals."""

    names: tuple[str, ...]
    loadings: Floats  # (series, factors)
    scores: Floats  # (dates, factors)
    residuals: Floats  # (dates, series)
    centre: Floats  # (series,)

    def __repr__(self) -> str:
        return f"Factors({len(self.scores)} dates, {len(self.loadings)} series: {', '.join(self.names)})"

    @property
    def variance_shares(self) -> Floats:
        """Each factor's share of the total variance. They add up only for principal components."""
        parts = self.scores.var(axis=0) * (self.loadings**2).sum(axis=0)
        total = (self.scores @ self.loadings.T + self.residuals).var(axis=0).sum()
        return np.asarray(parts / total if total > 0 else parts)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Each factor's scores in percent, by row of the history.

        Beside a curve's factors, a series that is its own factor, such as a price, is left out: it is no rate.
        """
        from matplotlib import pyplot as plt

        ax = ax or plt.subplots()[1]
        shared = np.count_nonzero(self.loadings, axis=0) > 1
        for column in np.flatnonzero(shared | ~shared.any()):
            ax.plot(100 * self.scores[:, column], label=self.names[column], linewidth=1)
        ax.set(xlabel="Observation", ylabel="Score (%)")
        ax.legend()
        return ax


def nelson_siegel_factors(
    history: History | pd.DataFrame, decay: float = DIEBOLD_LI_DECAY, second_decay: float | None = None
) -> Factors:
    """Least-squares factors of each curve at fixed decays (a year); Svensson's four with `second_decay`.

    A series that is not a rate is its own factor, so the decomposition covers the whole history.
    """
    history = as_full_history(history, "nelson_siegel_factors")
    names: list[str] = []
    blocks = []
    for curve in history.curves:
        columns = history.columns_of(curve)
        shapes = loadings(history.tenors[columns], decay, second_decay)
        if len(columns) < shapes.shape[1]:
            raise ModelError(
                f"{curve} has {len(columns)} tenors on {history.dates[-1]}, too few for {shapes.shape[1]} "
                "factors. Add tenors, or choose a model without factors."
            )
        blocks.append(np.zeros((len(history.series), shapes.shape[1])))
        blocks[-1][columns] = shapes
        names += [f"{curve} {shape}" if history.curves[1:] else shape for shape in _SHAPES[: shapes.shape[1]]]
    others = np.flatnonzero(~history.is_rate)
    names += [history.names[column] for column in others]
    matrix = np.hstack([*blocks, np.eye(len(history.series))[:, others]])
    scores = history.states @ np.linalg.pinv(matrix).T
    return Factors(tuple(names), matrix, scores, history.states - scores @ matrix.T, np.zeros(len(matrix)))


def principal_components(observations: Floats, count: int = 3) -> Factors:
    """The leading components of (dates, series), usually changes in rates.

    Signs are fixed so that names keep their meaning: the first component raises the curve, and
    each later one raises its long end.
    """
    centre = observations.mean(axis=0)
    centred = observations - centre
    vectors = np.linalg.eigh(centred.T @ centred)[1][:, ::-1][:, :count]
    vectors = vectors * np.where(np.append(vectors[:, 0].sum(), vectors[-1, 1:]) < 0, -1.0, 1.0)
    scores = centred @ vectors
    names = tuple(f"PC{number + 1}" for number in range(vectors.shape[1]))
    return Factors(names, vectors, scores, centred - scores @ vectors.T, centre)
