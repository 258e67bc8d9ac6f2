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
    pulls = shocks @ precision
    first, second = np.triu_indices(len(betas), 1)  # the two series of each pair
    correlation_scores = (pulls[:, first] * pulls[:, second] - precision[first, second])[1:]
    scores = [correlation_scores]
    for column, beta in enumerate(betas):
        garch_terms = np.column_stack([np.ones(len(shocks)), residuals[:, column] ** 2, variances[:, column]])
        variance_slopes = lfilter([1.0], [1.0, -beta], garch_terms[:-1], axis=0)
        by_variance = (pulls[:, column] * shocks[:, column] - 1) / variances[:, column]
        scores.append(variance_slopes * by_variance[1:, None])
    yesterdays_products = (shocks[:, first] * shocks[:, second])[:-1]
    tested_scores = correlation_scores * yesterdays_products

    statistic = max(_explained(np.hstack([*scores, tested_scores])) - _explained(np.hstack(scores)), 0.0)
    return statistic, len(first), float(chdtrc(len(first), statistic))


def _explained(scores: Floats) -> float:
    """The explained sum of squares in a regression of ones on (dates, parameters) scores."""
    return float((scores @ np.linalg.lstsq(scores, np.ones(len(scores)))[0]).sum())


def tse_table(garch: Garch, changes: Floats, names: Sequence[str]) -> pd.DataFrame:
    """The test on a few series spread over the curve; no row if fewer than two move."""
    moving = np.flatnonzero(changes.any(axis=0))
    rows = []
    if len(moving) > 1:
        evenly_spaced = np.unique(np.linspace(0, len(moving) - 1, _MOST_SERIES).round().astype(int))
        chosen = moving[evenly_spaced]
        residuals, variances = garch.filter(changes)
        _, _, betas = garch.parameters
        test = tse_test(residuals[:, chosen], variances[:-1, chosen], betas[chosen])
        rows.append((", ".join(names[column] for column in chosen), *test))
    return pd.DataFrame(rows, columns=["series", "statistic", "degrees_of_freedom", "p_value"])
