"""Bayesian optimisation of a user's own function (Moudiki, C.3)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.models.forecasters.bayesian._search import Acquisition, Surrogate, bayesian_search

_FEWEST_EVALUATIONS = 5


@dataclass(frozen=True, eq=False)
class Minimum:
    """The best point that a search found, and all that it tried."""

    point: Floats  # (arguments,)
    value: float
    points: Floats = field(repr=False)  # (evaluations, arguments), in the order tried
    values: Floats = field(repr=False)  # (evaluations,)


def bayesian_minimum(
    function: Callable[[Floats], float],
    bounds: ArrayLike,
    evaluations: int = 30,
    acquisition: Acquisition = "expected-improvement",
    surrogate: Surrogate = "bayesian-rvfl",
    seed: int = 0,
) -> Minimum:
    """Search a box for the minimum of a function that is costly to evaluate.

    `function` takes an array of (arguments,) and is called `evaluations` times; it may return infinity where it has
    no value. `bounds` holds a (lowest, highest) pair for each argument. The first quarter of the points are random.
    Each later one is the most promising under a surrogate, bayesian-rvfl or random-forest, as the acquisition
    judges it: expected-improvement or confidence-bound.

    >>> found = bayesian_minimum(lambda x: (x[0] - 1) ** 2 + (x[1] + 2) ** 2, [(-5, 5), (-5, 5)], evaluations=40)
    >>> found.point.round()
    array([ 1., -2.])
    """
    box = _box(bounds)
    if evaluations < _FEWEST_EVALUATIONS:
        raise InputError(f"evaluations: {evaluations} are too few to search. Give {_FEWEST_EVALUATIONS} or more.")
    for name, choice, kind in (("acquisition", acquisition, Acquisition), ("surrogate", surrogate, Surrogate)):
        if choice not in get_args(kind):
            raise InputError(f"{name}: there is no '{choice}'. Choose from {', '.join(get_args(kind))}.")

    def in_box(shares: Floats) -> Floats:
        return np.asarray((1 - shares) * box[:, 0] + shares * box[:, 1])

    def objective(shares: Floats) -> float:
        value = np.asarray(function(in_box(shares)))
        if value.size != 1 or value.dtype.kind not in "iuf" or not value.item() > -np.inf:
            raise InputError(
                f"function: it gives {value} at {in_box(shares)}. Return one number, or infinity where there is none."
            )
        return float(value.item())

    shares, values = bayesian_search(
        objective, len(box), evaluations, np.random.default_rng(seed), acquisition, surrogate
    )
    if not np.isfinite(values).any():
        raise InputError(f"function: it is infinite at all {evaluations} points tried. Narrow the bounds.")
    points = in_box(shares)
    best = int(values.argmin())
    return Minimum(points[best], float(values[best]), points, values)


def _box(bounds: ArrayLike) -> Floats:
    """(arguments, 2)."""
    problem = InputError(
        f"bounds: {bounds!r} is no box. Give each argument a finite pair, lowest first: [(0, 1), (2, 5)]."
    )
    try:
        box = np.asarray(bounds, dtype=np.float64)
    except (TypeError, ValueError):
        raise problem from None
    if box.shape[1:] != (2,) or not box.size or not np.isfinite(box).all() or (box[:, 0] >= box[:, 1]).any():
        raise problem
    return box
