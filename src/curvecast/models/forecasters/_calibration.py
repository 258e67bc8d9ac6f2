"""Widen a forecaster's paths by as much as its own earlier intervals were too narrow."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from curvecast._numeric import Floats, Ints
from curvecast.errors import InputError, ModelError
from curvecast.history import History, period_numbers
from curvecast.models.core._interface import Model
from curvecast.models.forecasters._result_cache import ResultCache, fit_keys
from curvecast.schemas import Unit

# From a history and a number of steps, the (steps, series) point forecast and (paths, steps, series) paths, as states.
Replay = Callable[[History, int], tuple[Floats, Floats]]

_LEVEL = 0.95  # of the interval whose misses are counted
_MOST_ORIGINS = 80
_PRIOR_OUTCOMES = 3  # what the step before is worth, in independent outcomes
_ORIGIN_SPACING: dict[Unit, int] = {"d": 20, "w": 4, "m": 3, "q": 1}
_REACH: dict[Unit, int] = {"d": 10, "w": 13, "m": 12, "q": 4}  # horizons are rounded up to these, to share forecasts

_INTERVALS: ResultCache[Floats] = ResultCache(1024)


@dataclass(frozen=True, eq=False)
class Calibration:
    """How far paths are stretched from the point forecast. The arrays are (steps, groups) unless they say otherwise.

    All rates are one group, so that curves keep their shapes and their spreads. Any other series is its own.
    """

    groups: tuple[str, ...]
    group_of: Ints  # (series,)
    forecasts: Ints  # earlier forecasts whose outcome is known
    independent: Floats  # what they are worth, given that they overlap
    missed: Floats  # the share of outcomes outside the uncalibrated 95% interval; NaN without any
    stretch: Floats  # at least 1

    @classmethod
    def of(cls, model: Model, replay: Replay, history: History, steps: int) -> "Calibration":
        """From the forecasts that `replay` makes for `model` at earlier dates of the history."""
        labels = ["rates" if series.is_rate else series.name for series in history.series]
        groups = tuple(dict.fromkeys(labels))
        group_of = np.array([groups.index(label) for label in labels])
        record = _Record.of(model, replay, history, steps)
        spacing = _ORIGIN_SPACING[history.unit or "d"]
        forecasts = np.zeros((steps, len(groups)), dtype=np.int64)
        missed = np.full(forecasts.shape, np.nan)
        needed = np.zeros(forecasts.shape)
        for step, group in np.ndindex(forecasts.shape):
            columns = group_of == group
            errors = record.errors[:, step, columns]
            widths = record.widths[:, step, columns]
            is_scored = np.isfinite(errors) & (widths > 0)
            if not is_scored.any():
                continue
            sizes = errors[is_scored] / widths[is_scored]
            forecasts[step, group] = is_scored.any(axis=1).sum()
            missed[step, group] = (sizes > 1).mean()
            needed[step, group] = np.quantile(sizes, _LEVEL)
            # A calm window makes today's interval narrow, so it has to hold the earlier errors as they were, too.
            width_today = np.sqrt((record.widths_today[step, columns] ** 2).mean())
            if width_today > 0:
                needed[step, group] = max(needed[step, group], np.quantile(errors[is_scored], _LEVEL) / width_today)
        independent = np.asarray(forecasts * np.minimum(spacing / np.arange(1, steps + 1), 1.0)[:, None], np.float64)
        return cls(groups, group_of, forecasts, independent, missed, _steadied(needed, independent))

    def applied(self, mean: Floats, paths: Floats, rng: np.random.Generator) -> Floats:
        """(paths, steps, series) states, stretched from the (steps, series) point forecast.

        The stretch is only an estimate, so each path draws its own, once for all its steps and series.
        """
        # The logarithm of a deviation that is estimated from n outcomes has a variance of 1 / 2n.
        doubt = 1 / np.sqrt(2 * (self.independent + _PRIOR_OUTCOMES))
        stretch = self.stretch * np.exp(doubt * rng.standard_normal((len(paths), 1, 1)))
        return np.asarray(mean + stretch[..., self.group_of] * (paths - mean))

    def table(self) -> pd.DataFrame:
        """A row per step and group."""
        steps = np.arange(1, len(self.stretch) + 1)
        columns = {
            "earlier_forecasts": self.forecasts.ravel(),
            "independent_outcomes": self.independent.ravel(),
            "share_outside_95": self.missed.ravel(),
            "stretch": self.stretch.ravel(),
        }
        rows = pd.MultiIndex.from_product([steps, self.groups], names=["step", "series"])
        return pd.DataFrame(columns, rows).reset_index()


def _steadied(needed: Floats, independent: Floats) -> Floats:
    """Each step's stretch leans on the one before, the more so the fewer its outcomes. Calm years narrow nothing."""
    stretch = np.empty_like(needed)
    before = np.ones(needed.shape[1])
    for step, weight in enumerate(independent / (independent + _PRIOR_OUTCOMES)):
        before = np.maximum(weight * needed[step] + (1 - weight) * before, 1.0)
        stretch[step] = before
    return stretch


@dataclass(frozen=True, eq=False)
class _Record:
    """A model's earlier forecasts against their outcomes, as states. A width is half the uncalibrated interval's."""

    errors: Floats  # (origins, steps, series) sizes; NaN with no forecast, no published outcome, or a hole before it
    widths: Floats  # (origins, steps, series)
    widths_today: Floats  # (steps, series)

    @classmethod
    def of(cls, model: Model, replay: Replay, history: History, steps: int) -> "_Record":
        unit = history.unit or "d"
        reach = math.ceil(steps / _REACH[unit]) * _REACH[unit]
        today = len(history) - 1
        periods = period_numbers(history.dates, unit)
        origins = np.flatnonzero(np.diff(periods // _ORIGIN_SPACING[unit])) + 1
        origins = origins[(origins + 1 >= model.minimum_history(unit, reach)) & (origins < today)][-_MOST_ORIGINS:]
        rows = [*origins.tolist(), today]
        intervals = np.full((len(rows), 2, reach, len(history.series)), np.nan)
        if len(origins):
            for number, key in enumerate(fit_keys(model, history, [row + 1 for row in rows])):
                compute = partial(_interval, replay, history, rows[number], reach)
                intervals[number] = _INTERVALS.recall((key, reach), compute)
        means = intervals[:, 0, :steps]
        widths = intervals[:, 1, :steps]

        targets = origins[:, None] + np.arange(1, steps + 1)
        is_known = targets <= today
        targets = np.minimum(targets, today)
        is_known &= history.holes_before[targets] == history.holes_before[origins, None]
        errors = np.abs(history.states[targets] - means[:-1])
        return cls(np.where(is_known[..., None] & history.quoted[targets], errors, np.nan), widths[:-1], widths[-1])


def _interval(replay: Replay, history: History, origin: int, steps: int) -> Floats:
    """(2, steps, series): the point forecast made at that row, and its interval's half-width; NaN if there was none."""
    interval = np.full((2, steps, len(history.series)), np.nan)
    known = history.until(history.dates[origin])
    columns = [history.series.index(series) for series in known.series]
    with np.errstate(all="ignore"):
        try:
            mean, paths = replay(known, steps)
        except (ModelError, InputError):
            return interval
        interval[..., columns] = np.stack([mean, np.quantile(np.abs(paths - mean), _LEVEL, axis=0)])
    return interval
