"""The one way from a model and a date to a forecast, for today's scenarios and for backtests alike."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from curvecast._numeric import Floats
from curvecast.errors import InputError, ModelError
from curvecast.history import History, period_numbers
from curvecast.models.core._interface import FittedModel, Model
from curvecast.schemas import UNIT_NAMES, Horizon

QUANTILES = (0.005, 0.025, 0.05, 0.5, 0.95, 0.975, 0.995)
_EXPLODED = 0.5  # a point forecast this far from today's rate is no forecast


def random_stream(seed: int, model: str, origin: np.datetime64) -> np.random.Generator:
    """The generator of one model at one origin, whatever else is computed, and wherever."""
    return np.random.default_rng([seed, zlib.crc32(model.encode()), int(origin.astype(np.int64)) + 1_000_000])


def ready_history(model: Model, history: History, horizon: Horizon) -> History:
    """A raw history as the model needs it to forecast that horizon from the last date."""
    steps = f"{UNIT_NAMES[horizon.unit]}s"
    if horizon.unit not in model.units:
        raise InputError(f"{model.name} does not forecast in {steps}. Choose another horizon or model.")
    known = history.sampled(horizon.unit).until(history.dates[-1]).spliced()
    needed = model.minimum_history(horizon.unit, horizon.steps)
    if len(known) < needed:
        raise InputError(
            f"too little history for {model.name} at {horizon.text}: it needs {needed} {steps}, and the data "
            f"up to {history.dates[-1]} has {len(known)}. Give a longer history, or choose other --horizons."
        )
    return known


@dataclass
class Forecaster:
    """Gives a model as it stood at an origin: fitted on the calendar's last refit date, then updated."""

    model: Model
    _last_fit: FittedModel | None = field(default=None, init=False, repr=False)

    def at(self, history: History) -> FittedModel:
        """`history` is sampled at the horizon's unit, and ends at the origin. Its holes are spliced."""
        history = history.spliced()
        basis = self._refit_history(history)
        last = self._last_fit
        if last is None or (last.history.dates[-1], last.history.series) != (basis.dates[-1], basis.series):
            try:
                last = self._last_fit = self.model.fit(basis)
            except np.linalg.LinAlgError as failure:
                raise ModelError(f"the fit is singular ({failure}). Look for constant series.") from failure
        return last if basis is history else last.update(history)

    def _refit_history(self, history: History) -> History:
        unit = history.unit or "d"
        interval = self.model.refit_interval(unit)
        if interval == 1:
            return history
        recent = history.dates[max(-2 * interval, min(self.model.minimum_history(unit, 1) - 1 - len(history), -1)) :]
        if history.after_hole.any():
            # A fit from before a hole knows the past at other levels than the splice gives it.
            recent = recent[recent >= history.dates[history.after_hole][-1]]
        blocks = period_numbers(recent, unit) // interval
        # A tenor that came or went since the refit date calls for a fit from that day.
        for day in recent[:-1][blocks[:-1] == blocks[-1]]:
            if (basis := history.until(day)).series == history.series:
                return basis
        return history


def checked_mean(fitted: FittedModel, steps: int) -> Floats:
    """The point forecasts, or a `ModelError` if they explode."""
    with np.errstate(over="ignore", invalid="ignore"):
        mean = fitted.mean(steps)
    history = fitted.history
    wild = ~np.isfinite(mean) | ((np.abs(mean - history.values[-1]) > _EXPLODED) & history.is_rate)
    if wild.any():
        step, column = np.argwhere(wild)[0]
        raise ModelError(
            f"the forecast of {history.names[column]} explodes: {mean[step, column]:.3g} after {step + 1} steps. "
            "Give it more history, or settings that shrink more."
        )
    return mean


def checked_draws(draws: Floats) -> Floats:
    if not np.isfinite(draws).all():
        raise ModelError("some simulated paths explode. Give it more history, or choose a shorter horizon.")
    return draws


def path_chunks(fitted: FittedModel, steps: int, paths: int, rng: np.random.Generator) -> Iterator[Floats]:
    """Simulated paths, (some paths, steps, series) at a time, or a `ModelError` if they explode."""
    checked_mean(fitted, steps)
    return (_checked_paths(chunk, fitted.history) for chunk in fitted.in_chunks(steps, paths, rng))


def _checked_paths(paths: Floats, history: History) -> Floats:
    """A few wild paths leave the quantiles alone. As many as lie beyond a value at risk would become it."""
    is_rate = history.is_rate
    moves = checked_draws(paths)[:, -1, is_rate] - history.values[-1, is_rate]
    is_wild = (np.abs(moves) > _EXPLODED).any(axis=1)
    if is_wild.sum() > max(QUANTILES[0] * len(paths), 1):
        raise ModelError(
            f"{is_wild.mean():.0%} of its paths explode, by over {100 * _EXPLODED:.0f} points in {paths.shape[1]} "
            "steps. Give it more history, or choose a shorter horizon."
        )
    return paths


def sorted_quantiles(ordered: Floats, levels: tuple[float, ...]) -> Floats:
    """(..., levels) by linear interpolation, as numpy's default, of draws sorted along the last axis."""
    position = np.asarray(levels) * (ordered.shape[-1] - 1)
    below = np.floor(position).astype(np.int64)
    low, high = ordered[..., below], ordered[..., np.ceil(position).astype(np.int64)]
    return np.asarray(low + (position - below) * (high - low))
