"""The unit of work: one model, a block of origins, and a bucket of series."""

from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats, Ints
from curvecast.errors import ModelError
from curvecast.history import History, as_history, period_is_over, period_numbers
from curvecast.models import (
    QUANTILES,
    FittedModel,
    Forecaster,
    Model,
    checked_draws,
    checked_mean,
    random_stream,
    sorted_quantiles,
)
from curvecast.schemas import Horizon

_LEVELS = (*QUANTILES, 0.01, 0.99)
SHORTFALL_TAIL = 0.025
MEASURES = (
    "realised",
    "mean",
    *(f"q{level}" for level in _LEVELS),
    "current",  # the value at the origin
    "shortfall_low",  # the mean of the lowest 2.5%
    "shortfall_high",
    "crps",
    "pit",  # the share of the forecast distribution below the outcome
)


@dataclass(frozen=True)
class Block:
    """One model's forecasts from some origins, of some series: what one worker computes at a time."""

    model: Model
    horizons: tuple[Horizon, ...]  # all of one unit
    origins: tuple[int, ...]  # rows of the history sampled at that unit
    columns: tuple[int, ...]
    seed: int
    paths: int


@dataclass(frozen=True)
class BlockResult:
    """A block's forecasts, with a row for each origin, horizon and series, and the origins at which it failed."""

    keys: Ints  # (rows, 4): origin row, target row, position in `horizons`, column of the history
    values: Floats  # (rows, MEASURES)
    failures: tuple[tuple[int, str], ...]  # (origin row, cause)


def target_rows(history: History, horizon: Horizon) -> Ints:
    """For each origin, the row that holds its outcome, or -1 if there is none, or a hole in the data lies between."""
    history = as_history(history, "target_rows")
    targets = _rows_ahead(history, horizon)
    return np.where(history.holes_before[targets] == history.holes_before, targets, -1)


def _rows_ahead(history: History, horizon: Horizon) -> Ints:
    count = len(history)
    if horizon.unit == "d":
        targets = np.arange(count) + horizon.steps
        return np.where(targets < count, targets, -1)
    periods = period_numbers(history.dates, horizon.unit)
    targets = np.minimum(np.searchsorted(periods, periods + horizon.steps), count - 1)
    complete = count if period_is_over(history.dates[-1], horizon.unit) else count - 1
    return np.where((periods[targets] == periods + horizon.steps) & (targets < complete), targets, -1)


def run_block(history: History, block: Block) -> BlockResult:
    """Forecast from each origin. The model is handed nothing later than that origin."""
    unit = block.horizons[0].unit
    sampled = history.sampled(unit)
    position = {series: column for column, series in enumerate(history.series)}
    bucket = sampled.select(np.array(block.columns))
    targets = [target_rows(sampled, horizon) for horizon in block.horizons]
    forecaster = Forecaster(block.model)
    keys = [np.empty((0, 4), dtype=np.int64)]
    values = [np.empty((0, len(MEASURES)))]
    failures = []
    for origin in block.origins:
        known = bucket.until(sampled.dates[origin]).spliced()
        columns = np.array([position[series] for series in known.series], dtype=np.int64)
        scored = np.array([series.kind != "exogenous" for series in known.series], dtype=bool)
        for number, horizon in enumerate(block.horizons):
            target = targets[number][origin]
            if target < 0 or len(known) < block.model.minimum_history(unit, horizon.steps):
                continue
            keep = scored & sampled.quoted[target, columns]
            if not keep.any():
                continue
            try:
                measures = _measure(forecaster.at(known), block, horizon.steps, sampled.values[target, columns])
            except ModelError as failure:
                failures.append((origin, str(failure)))
                continue
            keys.append(np.column_stack([np.tile([origin, target, number], (keep.sum(), 1)), columns[keep]]))
            values.append(measures[keep])
    return BlockResult(np.concatenate(keys), np.concatenate(values), tuple(failures))


def _measure(fitted: FittedModel, block: Block, step: int, realised: Floats) -> Floats:
    """(series, MEASURES): one forecast, so many steps ahead, against its (series,) outcome."""
    mean = checked_mean(fitted, step)[-1]
    rng = random_stream(block.seed, block.model.name, fitted.history.dates[-1])
    ordered = np.array(checked_draws(fitted.marginals(step, block.paths, rng)).T, order="C")
    if not (ordered[:, 1:] >= ordered[:, :-1]).all():  # a model that knows its quantiles gives them in order
        ordered.sort()
    count = ordered.shape[1]
    tail = max(round(SHORTFALL_TAIL * count), 1)
    errors = ordered - realised[:, None]
    # The CRPS of a sample is twice its mean pinball loss, each draw being its own rank's quantile.
    crps = 2 * (errors * ((errors > 0) - (np.arange(count) + 0.5) / count)).mean(axis=1)
    share_below = 0.5 - np.sign(errors).mean(axis=1) / 2  # a tie counts half
    return np.column_stack(
        [
            realised,
            mean,
            sorted_quantiles(ordered, _LEVELS),
            fitted.history.values[-1],
            ordered[:, :tail].mean(axis=1),
            ordered[:, -tail:].mean(axis=1),
            crps,
            share_below,
        ]
    )
