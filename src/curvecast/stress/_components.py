"""Charpentier and Villa's scenarios, from independent or principal components of the factors' changes."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.errors import InputError, ModelError
from curvecast.factors import nelson_siegel_factors, principal_components
from curvecast.history import History, as_month_ends
from curvecast.stress._component_names import carry_names, closest_arrangement, factor_correlations
from curvecast.stress._jade import check_full_rank, cumulants, jade_of_each, whitening

QUANTILES = (0.005, 0.01, 0.05, 0.1, 0.9, 0.95, 0.99, 0.995)
_LEAST_CHANGES = 24


@dataclass(frozen=True, eq=False)
class Decomposition:
    """Three components of a curve's changes, as `decompose` gives them: their past scores, and their shapes."""

    prefix: str  # IC or PC
    scores: Floats  # (dates, 3), at unit variance
    shapes: pd.DataFrame  # each component's move of the curve, by tenor

    def scenarios(self) -> pd.DataFrame:
        """A row per scenario and a column per tenor, of changes in decimals.

        Each component comes alone at the paper's eight quantiles. The eight corners of 1% and 99% follow.
        """
        moves = {
            f"{self.prefix}{i + 1} {100 * level:g}%": np.eye(3)[i] * np.quantile(self.scores[:, i], level)
            for i in range(3)
            for level in QUANTILES
        }
        for corner in product((0.01, 0.99), repeat=3):
            name = f"{self.prefix} corner " + " ".join(f"{100 * level:g}%" for level in corner)
            moves[name] = np.array(
                [np.quantile(score, level) for score, level in zip(self.scores.T, corner, strict=True)]
            )
        return pd.DataFrame(np.array(list(moves.values())) @ self.shapes.to_numpy(), list(moves), self.shapes.columns)

    def dependence(self) -> dict[str, float]:
        """What is left between the components; both measures are 0 for independent ones."""
        tensor = cumulants(self.scores)
        each = np.arange(3)
        tensor[each, each, each, each] = 0.0
        sizes = np.corrcoef(np.abs(self.scores - self.scores.mean(axis=0)).T)[np.triu_indices(3, 1)]
        return {
            "squared_cross_cumulants": float((tensor**2).sum()),
            "largest_correlation_of_sizes": float(np.abs(sizes).max()),
        }


def decompose(monthly: History | pd.DataFrame, method: str = "ica", months: int = 12) -> Decomposition:
    """The components of the changes over `months` in the Nelson-Siegel factors of one curve's month ends.

    Independent components start in the places of the factors (level, slope, curvature) that they are most correlated
    with. Then each keeps the place and sign of last month's component that it continues: always, once a history
    with a fixed first date is ten years long. Principal components go by size, and each raises its own factor.

    `method` is `ica` or `pca`. Of a DataFrame of continuous zero rates in decimals, the month ends are taken.
    """
    if method not in ("ica", "pca"):
        raise InputError(f"decompose, method: there is no '{method}'. Choose ica or pca.")
    monthly = as_month_ends(monthly, "decompose").spliced()
    if len(monthly) < months + _LEAST_CHANGES:
        raise ModelError(
            f"{len(monthly)} month ends are too few; it needs {months + _LEAST_CHANGES}. Give a longer history."
        )
    factors = nelson_siegel_factors(monthly)
    changes = factors.scores[months:] - factors.scores[:-months]
    if method == "ica":
        samples = [*_earlier_changes(monthly, months), changes]
        unmixing = carry_names(samples, jade_of_each(samples), months)
    else:
        unmixing = _principal_unmixing(changes)
    shapes = pd.DataFrame((factors.loadings @ np.linalg.inv(unmixing)).T, columns=monthly.tenors)
    return Decomposition("IC" if method == "ica" else "PC", changes @ unmixing.T, shapes)


def _principal_unmixing(changes: Floats) -> Floats:
    """(components, factors): the principal components at unit variance, each signed to raise its own factor."""
    components = principal_components(changes, changes.shape[1])
    variances = components.scores.var(axis=0)
    check_full_rank(variances)
    unmixing = (components.loadings / np.sqrt(variances)).T
    signs = closest_arrangement(factor_correlations(changes, unmixing)).sum(axis=0)
    return np.asarray(signs[:, None] * unmixing)


def _earlier_changes(monthly: History, months: int) -> Iterator[Floats]:
    """The factors' changes as a run saw them at each earlier month end, on the tenors that it had."""
    for month_end in monthly.dates[months + _LEAST_CHANGES - 1 : -1]:
        try:
            scores = nelson_siegel_factors(monthly.until(month_end)).scores
            changes = scores[months:] - scores[:-months]
            whitening(changes)
        except ModelError:
            continue  # With too few tenors, or rates that stood still, that month had no names to hand down.
        yield changes
