"""Bayesian optimisation on the unit cube, with a Bayesian RVFL or a random forest as surrogate (Moudiki, C.3)."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from scipy.special import ndtr

from curvecast._numeric import Floats
from curvecast.models.forecasters.bayesian._regression import bayesian_regression

Acquisition = Literal["expected-improvement", "confidence-bound"]
Surrogate = Literal["bayesian-rvfl", "random-forest"]

_KAPPA = 1.96
_CANDIDATES = 500


def expected_improvement(mean: Floats, deviation: Floats, best: float) -> Floats:
    gap = (best - mean) / np.maximum(deviation, 1e-12)
    return np.asarray(np.maximum(deviation, 1e-12) * (gap * ndtr(gap) + np.exp(-(gap**2) / 2) / np.sqrt(2 * np.pi)))


def bayesian_search(
    objective: Callable[[Floats], float],
    dimensions: int,
    evaluations: int,
    rng: np.random.Generator,
    acquisition: Acquisition = "expected-improvement",
    surrogate: Surrogate = "bayesian-rvfl",
) -> tuple[Floats, Floats]:
    """Every point tried in the search for a minimum, and its value. The first quarter are random."""
    points = rng.random((max(evaluations // 4, 3), dimensions))
    values = np.array([objective(point) for point in points])
    while len(points) < evaluations:
        # The acquisition is maximised over a sample: everywhere, and close to the best point.
        near = points[values.argmin()] + rng.standard_normal((_CANDIDATES, dimensions)) * 10 ** rng.uniform(
            -2, -0.7, (_CANDIDATES, 1)
        )
        candidates = np.vstack([rng.random((_CANDIDATES, dimensions)), near.clip(0, 1)])
        finite = values[np.isfinite(values)]
        tame = (
            np.minimum(values, np.quantile(finite, 0.75)) if len(finite) else np.zeros(len(values))
        )  # a few explosions would take the whole fit
        mean, deviation = (_forest if surrogate == "random-forest" else _network)(points, tame, candidates)
        merit = (
            _KAPPA * deviation - mean
            if acquisition == "confidence-bound"
            else expected_improvement(mean, deviation, tame.min())
        )
        fresh = np.abs(candidates[:, None] - points).max(axis=2).min(axis=1) > 2e-3
        chosen = candidates[np.where(fresh, merit, -np.inf).argmax()]
        points, values = np.vstack([points, chosen]), np.append(values, objective(chosen))
    return points, values


def _network(points: Floats, values: Floats, candidates: Floats) -> tuple[Floats, Floats]:
    fit = bayesian_regression(points, values)
    return fit.mean(candidates), fit.deviation(candidates)


def _forest(points: Floats, values: Floats, candidates: Floats) -> tuple[Floats, Floats]:
    from sklearn.ensemble import RandomForestRegressor

    trees = np.array(
        [tree.predict(candidates) for tree in RandomForestRegressor(30, random_state=0).fit(points, values).estimators_]
    )
    return trees.mean(axis=0), trees.std(axis=0)
