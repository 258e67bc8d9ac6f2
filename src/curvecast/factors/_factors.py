"""Linear factor decompositions."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from curvecast._numeric import Floats
from curvecast.curves import DIEBOLD_LI_DECAY, loadings
from curvecast.errors import InputError, ModelError
from curvecast.history import History, as_full_history

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHAPES = ("level", "slope", "curvature", "second curvature")


@dataclass(frozen=True, eq=False)
class Factors:
    """A table of series as a few factors: observations = centre + scores @ loadings.T + residuals.

    A loading is how far a series moves for one unit of a factor. Scores, residuals and the centre are in the
    observations' units: decimals for rates.
    """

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
    """Each curve's level, slope and curvature on every date, by least squares at a fixed `decay` (a year).

    With `second_decay` they are Svensson's four. A series that is not a rate is its own factor, so the decomposition
    covers the whole history. A DataFrame has dates down and tenors across, and continuous zero rates in decimals.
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
        block = np.zeros((len(history.series), shapes.shape[1]))
        block[columns] = shapes
        blocks.append(block)
        prefix = f"{curve} " if len(history.curves) > 1 else ""
        names += [prefix + shape for shape in _SHAPES[: shapes.shape[1]]]
    others = np.flatnonzero(~history.is_rate)
    names += [history.names[column] for column in others]
    matrix = np.hstack([*blocks, np.eye(len(history.series))[:, others]])
    scores = history.states @ np.linalg.pinv(matrix).T
    return Factors(tuple(names), matrix, scores, history.states - scores @ matrix.T, np.zeros(len(matrix)))


def principal_components(observations: Floats | pd.DataFrame, count: int = 3) -> Factors:
    """The leading principal components of a (dates, series) table, usually of changes in rates.

    There are `count` of them, or one for each series if that is fewer. Signs are fixed so that names keep their
    meaning: the first component raises the curve, and each later one raises its long end.
    """
    from sklearn.decomposition import PCA  # it takes a second to load

    table = _finite_table(observations)
    if count < 1:
        raise InputError(f"principal_components, count: {count} is too few. Ask for 1 or more.")
    count = min(count, table.shape[1])
    centre = table.mean(axis=0)
    centred = table - centre
    # scikit-learn wants a date for each component, and two at least. Dates at the centre turn no component.
    padding = np.zeros((max(count, 2, len(table)) - len(table), table.shape[1]))
    with np.errstate(invalid="ignore"):  # constant series have no variance to share
        analysis = PCA(count, svd_solver="covariance_eigh").fit(np.vstack([centred, padding]))
    vectors = analysis.components_.T
    moves_of_curve = vectors[:, 0].sum()
    moves_of_long_end = vectors[-1, 1:]
    vectors = vectors * np.where(np.append(moves_of_curve, moves_of_long_end) < 0, -1.0, 1.0)
    scores = centred @ vectors
    names = tuple(f"PC{number + 1}" for number in range(count))
    return Factors(names, vectors, scores, centred - scores @ vectors.T, centre)


def _finite_table(observations: ArrayLike) -> Floats:
    wrong_type = InputError(
        f"principal_components: it takes a table of numbers with dates down and series across, and this "
        f"{type(observations).__name__} is none. For changes in rates, pass history.to_frame().diff().dropna()."
    )
    try:
        table = np.asarray(observations, dtype=np.float64)
    except (TypeError, ValueError):
        raise wrong_type from None
    if table.ndim != 2 or not table.size:
        raise wrong_type
    is_complete = np.isfinite(table).all(axis=1)
    if not is_complete.all():
        raise InputError(
            f"principal_components, row {is_complete.argmin()}: a value is missing or infinite. Drop that row."
        )
    return table
