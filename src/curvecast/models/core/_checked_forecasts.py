"""A fitted model's means and paths, refused where they explode, and the quantiles that are reported of them."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from curvecast._numeric import Flags, Floats
from curvecast.errors import ModelError
from curvecast.history import History

if TYPE_CHECKING:
    from curvecast.models.core._interface import FittedModel

QUANTILES = (0.005, 0.025, 0.05, 0.5, 0.95, 0.975, 0.995)
_EXPLODED = 0.5  # a point forecast this far from today's rate or spread is no forecast
_EXPLODED_RATIO = 100  # nor is an exchange rate at this multiple or fraction of today's


def checked_mean(fitted: "FittedModel", steps: int) -> Floats:
    """(steps, series): the point forecasts, or a `ModelError` if they explode."""
    with np.errstate(over="ignore", invalid="ignore"):
        mean = fitted.mean(steps)
    history = fitted.history
    wild = ~np.isfinite(mean) | _has_exploded(mean, history)
    if wild.any():
        step, column = np.argwhere(wild)[0]
        raise ModelError(
            f"the forecast of {history.names[column]} explodes: {mean[step, column]:.3g} after {step + 1} steps. "
            "Give it more history, or settings that shrink more."
        )
    return mean


def checked_draws(draws: Floats) -> Floats:
    """Simulated values as they are, or a `ModelError` if one is not finite."""
    if not np.isfinite(draws).all():
        raise ModelError("some simulated paths explode. Give it more history, or choose a shorter horizon.")
    return draws


def path_chunks(fitted: "FittedModel", steps: int, paths: int, rng: np.random.Generator) -> Iterator[Floats]:
    """Simulated paths, (some paths, steps, series) at a time, or a `ModelError` if they explode."""
    checked_mean(fitted, steps)
    return (_checked_paths(chunk, fitted.history) for chunk in fitted.in_chunks(steps, paths, rng))


def _checked_paths(paths: Floats, history: History) -> Floats:
    """A few wild paths leave the quantiles alone. As many as lie beyond a value at risk would become it."""
    has_exploded = _has_exploded(checked_draws(paths)[:, -1], history)
    is_wild = has_exploded.any(axis=1)
    if is_wild.sum() > max(QUANTILES[0] * len(paths), 1):
        worst = history.series[has_exploded.sum(axis=0).argmax()]
        how_far = f"by over {100 * _EXPLODED:.0f} points"
        if worst.is_price:
            how_far = f"by a factor of over {_EXPLODED_RATIO} in {worst.name}"
        raise ModelError(
            f"{is_wild.mean():.0%} of its paths explode, {how_far} in {paths.shape[1]} steps. "
            "Give it more history, or choose a shorter horizon."
        )
    return paths


def _has_exploded(levels: Floats, history: History) -> Flags:
    """Whether each of (..., series) levels is beyond belief. No bound would suit every share, so prices have none."""
    today = history.values[-1]
    is_exchange_rate = np.array([series.kind == "exchange rate" for series in history.series])
    is_far = np.abs(levels - today) > _EXPLODED
    is_far_in_ratio = (levels > today * _EXPLODED_RATIO) | (levels < today / _EXPLODED_RATIO)
    return np.asarray(is_far & (history.is_rate | history.is_spread) | is_far_in_ratio & is_exchange_rate)


def sorted_quantiles(ordered: Floats, levels: tuple[float, ...]) -> Floats:
    """(..., levels) quantiles of draws that are sorted along the last axis, by linear interpolation as in numpy."""
    position = np.asarray(levels) * (ordered.shape[-1] - 1)
    below = np.floor(position).astype(np.int64)
    low = ordered[..., below]
    high = ordered[..., np.ceil(position).astype(np.int64)]
    return np.asarray(low + (position - below) * (high - low))
