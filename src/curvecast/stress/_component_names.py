"""The order and signs of independent components, which JADE leaves open and scenario names rest on.

Naming each after the factor that it resembles most swaps two names whenever two resemblances cross. So the
components of every earlier month end are found again, and each month's take their names from the month's before.
"""

from collections.abc import Sequence

import numpy as np

from curvecast._numeric import Floats

# Components of a short sample turn quickly, and a name that followed them blindly would end up anywhere. Within
# these first month ends, the factors name them anew if that raises the sum of the three correlations by this much.
SETTLING_MONTHS = 120
_CLEAR_GAIN = 0.3


def closest_arrangement(correlations: Floats) -> Floats:
    """The signed permutation matrix that puts each component in the place of the reference that it matches.

    `correlations` is (references, components). Their sum over the matched pairs is made as large as it can be.
    """
    from scipy.optimize import linear_sum_assignment

    references, components = linear_sum_assignment(-np.abs(correlations))
    arrangement = np.zeros_like(correlations)
    arrangement[references, components] = np.copysign(1.0, correlations[references, components])
    return arrangement


def factor_correlations(changes: Floats, unmixing: Floats) -> Floats:
    """(factors, components), of (dates, factors) changes and a matrix that unmixes them to unit variance."""
    return np.asarray(np.linalg.inv(unmixing) / changes.std(axis=0)[:, None])


def carry_names(samples: Sequence[Floats], unmixings: Floats, months: int) -> Floats:
    """The last unmixing matrix, with its rows in the order and signs handed down from the first.

    `samples` are the (dates, factors) changes over `months`, as known at successive month ends; all start on one
    date. `unmixings` is (samples, components, factors).
    """
    earlier_scores: Floats | None = None
    named: Floats = unmixings[0]
    for changes, unmixing in zip(samples, unmixings, strict=True):
        to_factors = factor_correlations(changes, unmixing)
        arrangement = closest_arrangement(to_factors)
        if earlier_scores is not None:
            scores = changes[: len(earlier_scores)] @ unmixing.T
            to_earlier = np.corrcoef(earlier_scores.T, scores.T)[: len(unmixing), len(unmixing) :]
            inherited = closest_arrangement(to_earlier)
            is_settled = len(changes) + months > SETTLING_MONTHS
            if is_settled or ((arrangement - inherited) * to_factors).sum() < _CLEAR_GAIN:
                arrangement = inherited
        named = arrangement @ unmixing
        earlier_scores = changes @ named.T
    return named
