"""Tse's (2000) test of constant correlation."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from curvecast._numeric import Floats
from curvecast.models.filtered.garch._garch import Garch

_MOST_SERIES = 4  # with more, its outer-product form rejects a true model far too often


def tse_test(residuals: Floats, variances: Floats, betas: Floats) -> tuple[float, int, float]:
    """The statistic, its degrees of freedom and its p-value, against correlations that follow yesterday's product.

    The GARCH fits are by series and not joint, so their scores are projected out (Neyman's C-alpha form).
    """
    from scipy.signal import lfilter

    shocks = residuals / np.sqrt(variances)
    precision = np.linalg.pinv(np.corrcoef(shocks.T), hermitian=True)
    pulls, (i, j) = shocks @ precision, np.triu_indices(len(betas), 1)
    pairs = (pulls[:, i] * pulls[:, j] - precision[i, j])[1:]
    scores = [pairs]
    for k, beta in enumerate(betas):
        slopes = lfilter(
            [1.0],
            [1.0, -beta],
            np.column_stack([np.ones(len(shocks)), residuals[:, k] ** 2, variances[:, k]])[:-1],
            axis=0,
        )
        scores.append(slopes * ((pulls[:, k] * shocks[:, k] - 1) / variances[:, k])[1:, None])

    def explained(matrix: Floats) -> float:
        return float((matrix @ np.linalg.lstsq(matrix, np.ones(len(matrix)))[0]).sum())

    statistic = max(
        explained(np.hstack([*scores, pairs * (shocks[:, i] * shocks[:, j])[:-1]])) - explained(np.hstack(scores)), 0.0
    )
    return statistic, len(i), float(chdtrc(len(i), statistic))


def tse_table(garch: Garch, changes: Floats, names: Sequence[str]) -> pd.DataFrame:
    """The test on a few series spread over the curve; no row if fewer than two move."""
    moving, rows = np.flatnonzero(changes.any(axis=0)), []
    if len(moving) > 1:
        chosen = moving[np.unique(np.linspace(0, len(moving) - 1, _MOST_SERIES).round().astype(int))]
        residuals, variances = garch.filter(changes)
        rows.append(
            (
                ", ".join(names[k] for k in chosen),
                *tse_test(residuals[:, chosen], variances[:-1, chosen], garch.parameters[2, chosen]),
            )
        )
    return pd.DataFrame(rows, columns=["series", "statistic", "degrees_of_freedom", "p_value"])
