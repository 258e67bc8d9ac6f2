"""The forward rates in which Sabelli, Pioppi, Sitzia and Bormetti describe curves."""

from collections.abc import Mapping

import numpy as np

from curvecast._numeric import Floats
from curvecast.errors import InputError, ModelError
from curvecast.history import History
from curvecast.models.hjm._bessel_spline import slope_matrix, value_matrix

_USUAL_INDEX = 0.25


def discounting_curves(history: History) -> list[str]:
    """The names of the curves that stand alone: the one that discounts, then those of other currencies."""
    return [*history.curves[:1], *history.foreign_curves]


def tenor_curves(history: History) -> list[str]:
    """The names of the curves that project an index, such as 6-month Euribor: the others of the home currency."""
    return [curve for curve in history.curves if curve not in discounting_curves(history)]


def check_indices(indices: Mapping[str, float], history: History) -> None:
    """Refuse an index for what is not one of the history's tenor curves."""
    for name in indices:
        if name not in history.curves:
            choices = ", ".join(tenor_curves(history)) or "it has none"
            raise InputError(
                f"model hjm, indices: the data holds no curve '{name}'. "
                f"Name one of its tenor curves ({choices}), or remove the entry."
            )
        if name == history.discount_curve:
            raise InputError(
                f"model hjm, indices: '{name}' is the curve that discounts, which has no index. "
                "Remove the entry, or name another curve in curve.name."
            )
        if name in history.foreign_curves:
            raise InputError(
                f"model hjm, indices: '{name}' is in another currency, where it discounts and has no index. "
                "Remove the entry."
            )


def forward_matrix(history: History, indices: Mapping[str, float]) -> Floats:
    """(series, series): forward rates from zero rates. It has an inverse, and leaves other series as they are.

    A curve that discounts gives instantaneous forwards. A tenor curve gives the continuous forward over the period of
    its index that ends at each tenor; a tenor shorter than the index keeps its zero rate.
    """
    matrix = np.eye(len(history.series))
    for curve in history.curves:
        columns = history.columns_of(curve)
        tenors = history.tenors[columns]
        if len(tenors) < 3:
            raise ModelError(f"{curve} has {len(tenors)} tenors on {history.dates[-1]}, and a spline needs three.")
        if curve in discounting_curves(history):
            forwards = np.eye(len(tenors)) + tenors[:, None] * slope_matrix(tenors)
        else:
            periods = np.minimum(indices.get(curve, _USUAL_INDEX), tenors)
            starts = tenors - periods
            forwards = (np.diag(tenors) - starts[:, None] * value_matrix(tenors, starts)) / periods[:, None]
        matrix[np.ix_(columns, columns)] = forwards
    return matrix
