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
    """How far below `best` a normal variable is expected to fall, counting a value above it as zero."""
    deviation = np.maximum(deviation, 1e-12)
    gap = (best - mean) / deviation
    density = np.exp(-(gap**2) / 2) / np.sqrt(2 * np.pi)
    return np.asarray(deviation * (gap * ndtr(gap) + density))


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
    predict = _forest if surrogate == "random-forest" else _network
    while len(points) < evaluations:
        candidates = _candidates(points[values.argmin()], rng)
        capped = _capped(values)
        mean, deviation = predict(points, capped, candidates)
        if acquisition == "confidence-bound":
            merit = _KAPPA * deviation - mean
        else:
            merit = expected_improvement(mean, deviation, capped.min())
        is_new = np.abs(candidates[:, None] - points).max(axis=2).min(axis=1) > 2e-3
        chosen = candidates[np.where(is_new, merit, -np.inf).argmax()]
        points = np.vstack([points, chosen])
        values = np.append(values, objective(chosen))
    return points, values


def _candidates(best: Floats, rng: np.random.Generator) -> Floats:
    """The sample over which the acquisition is maximised: everywhere, and close to the best point."""
    directions = rng.standard_normal((_CANDIDATES, len(best)))
    distances = 10 ** rng.uniform(-2, -0.7, (_CANDIDATES, 1))
    anywhere = rng.random((_CANDIDATES, len(best)))
    return np.vstack([anywhere, (best + directions * distances).clip(0, 1)])


def _capped(values: Floats) -> Floats:
    """The values, cut off at their upper quartile: a few explosions would take the surrogate's whole fit."""
    finite = values[np.isfinite(values)]
    return np.minimum(values, np.quantile(finite, 0.75)) if len(finite) else np.zeros(len(values))


def _network(points: Floats, values: Floats, candidates: Floats) -> tuple[Floats, Floats]:
    fit = bayesian_regression(points, values)
    return fit.mean(candidates), fit.deviation(candidates)


def _forest(points: Floats, values: Floats, candidates: Floats) -> tuple[Floats, Floats]:
    from sklearn.ensemble import RandomForestRegressor

    forest = RandomForestRegressor(30, random_state=0).fit(points, values)
    trees = np.array([tree.predict(candidates) for tree in forest.estimators_])
    return trees.mean(axis=0), trees.std(axis=0)
