"""Cut a backtest into blocks, have them computed, and put the pieces together."""

from collections.abc import Sequence
from datetime import date
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from curvecast._numeric import Ints
from curvecast._parallel import ParallelMap, in_process
from curvecast.backtest._block import MEASURES, Block, BlockResult, run_block, target_rows
from curvecast.backtest._reuse import Cache, KeptForecasts
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.history import History, as_history, period_numbers
from curvecast.models import Model
from curvecast.schemas import UNIT_NAMES, BacktestSettings, Horizon, Unit

_BLOCK_PERIODS: dict[Unit, int] = {"d": 200, "w": 104, "m": 60, "q": 40}
_LONGEST_SHORT_TENOR = 5.0  # years; more than two buckets cost more in overhead than they save


class _Group(NamedTuple):
    """The horizons of one unit: what the cache knows of them, and the blocks that remain to be computed."""

    horizons: tuple[Horizon, ...]
    sampled: History
    kept: KeptForecasts | None
    known: list[BlockResult]
    blocks: list[Block]


def rolling_forecasts(
    history: History | pd.DataFrame,
    model: Model,
    horizons: Sequence[str | Horizon],
    settings: BacktestSettings | None = None,
    seed: int = 0,
    spread: ParallelMap = in_process,
    cache: Cache | None = None,
) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """Backtest one model: its forecasts from every origin, and findings on where it failed or was not tested.

    The table has a row per origin, horizon and series whose outcome is known, with the `realised` level, the `mean`
    and the quantiles; rates are decimals. The result does not depend on `spread` or `cache`, and a row does not
    depend on the first or last origin.

    Args:
        history: A `History`, or a DataFrame of continuous zero rates with dates down and tenors across.
        model: It sees nothing later than each origin.
        horizons: Such as `["10d", "12m"]`. Origins step by each horizon's unit.
        settings: The first and last origin, and the number of paths. By default, every origin.
        seed: With the model's name and the origin, it fixes the random draws.
        spread: The parallel map that shares out the blocks of origins.
        cache: Where forecasts are kept for later runs.
    """
    history = as_history(history, "rolling_forecasts")
    if not isinstance(model, Model):
        raise InputError(
            f"rolling_forecasts, model: it takes a model, not {type(model).__name__}. "
            'Make one like create_model("dns-ar").'
        )
    if isinstance(horizons, str):
        horizons = horizons.split(",")
    settings = settings or BacktestSettings(daily_years=None)
    wanted = list(dict.fromkeys(map(Horizon.parse, horizons)))
    groups = [
        _plan(history, model, tuple(horizon for horizon in wanted if horizon.unit == unit), settings, seed, cache)
        for unit in dict.fromkeys(horizon.unit for horizon in wanted)
    ]
    # One batch for all units, so that no block waits for another.
    computed = iter(list(spread(run_block, history, [block for group in groups for block in group.blocks])))
    frames = []
    findings = []
    for group in groups:
        fresh = list(islice(computed, len(group.blocks)))
        if group.kept:
            group.kept.add(fresh)
        results = group.known + fresh
        frame = _to_frame(group.sampled, model, group.horizons, results)
        frames.append(frame)
        findings += _findings(group.sampled, model, group.horizons, results, frame)
    return pd.concat(frames, ignore_index=True), tuple(findings)


def _plan(
    history: History,
    model: Model,
    horizons: tuple[Horizon, ...],
    settings: BacktestSettings,
    seed: int,
    cache: Cache | None,
) -> _Group:
    unit = horizons[0].unit
    sampled = history.sampled(unit)
    origins = origin_rows(sampled, model, horizons, settings)
    kept = KeptForecasts(cache, history, sampled, model, horizons, seed, settings.paths) if cache else None
    known = []
    if kept:
        taken, origins = kept.take(origins)
        known.append(taken)
    blocks = [
        Block(model, horizons, rows, columns, seed, settings.paths)
        for rows in _origin_blocks(sampled, origins, unit)
        for columns in _buckets(history, model)
    ]
    return _Group(horizons, sampled, kept, known, blocks)


def origin_rows(sampled: History, model: Model, horizons: Sequence[Horizon], settings: BacktestSettings) -> Ints:
    """The rows from which the model can forecast at least one horizon with a known outcome."""
    sampled = as_history(sampled, "origin_rows")
    unit = horizons[0].unit
    known = np.arange(1, len(sampled) + 1) - sampled.holes_before  # each splice costs a date
    usable = np.zeros(len(sampled), dtype=bool)
    for horizon in horizons if unit in model.units else ():
        usable |= (target_rows(sampled, horizon) >= 0) & (known >= model.minimum_history(unit, horizon.steps))
    last = sampled.dates[-1].item()
    start = settings.start
    end = settings.end or last
    if start is None and unit == "d" and settings.daily_years:
        start = (pd.Timestamp(min(end, last)) - pd.DateOffset(years=settings.daily_years)).date()
    within = (sampled.dates >= np.datetime64(start or date.min)) & (sampled.dates <= np.datetime64(end))
    return np.flatnonzero(usable & within)


def _origin_blocks(sampled: History, origins: Ints, unit: Unit) -> list[tuple[int, ...]]:
    """The origins, cut at dates that the calendar fixes."""
    block_numbers = period_numbers(sampled.dates[origins], unit) // _BLOCK_PERIODS[unit]
    cuts = np.flatnonzero(np.diff(block_numbers)) + 1
    return [tuple(rows.tolist()) for rows in np.split(origins, cuts) if len(rows)]


def _buckets(history: History, model: Model) -> list[tuple[int, ...]]:
    """The columns that are forecast together: all, or for a separable model the short rates and the rest."""
    if not model.separable:
        return [tuple(range(len(history.series)))]
    is_short_rate = history.is_rate & (history.tenors <= _LONGEST_SHORT_TENOR)
    return [tuple(np.flatnonzero(chosen).tolist()) for chosen in (is_short_rate, ~is_short_rate) if chosen.any()]


def _to_frame(sampled: History, model: Model, horizons: Sequence[Horizon], results: list[BlockResult]) -> pd.DataFrame:
    keys = np.concatenate([np.empty((0, 4), dtype=np.int64), *(result.keys for result in results)])
    values = np.concatenate([np.empty((0, len(MEASURES))), *(result.values for result in results)])
    order = np.lexsort((keys[:, 3], keys[:, 0], keys[:, 2]))
    origin, target, horizon, column = keys[order].T
    when = {
        "model": model.name,
        "origin": sampled.dates[origin].astype("datetime64[ns]"),
        "target": sampled.dates[target].astype("datetime64[ns]"),
        "horizon": pd.Index([item.text for item in horizons]).take(horizon),
    }
    labels = sampled.labels_with_kinds().take(column).reset_index(drop=True)
    return pd.concat([pd.DataFrame(when), labels, pd.DataFrame(values[order], columns=MEASURES)], axis=1)


def _findings(
    sampled: History, model: Model, horizons: Sequence[Horizon], results: list[BlockResult], frame: pd.DataFrame
) -> list[Finding]:
    unit = horizons[0].unit
    if unit not in model.units:
        message = f"it does not forecast in {UNIT_NAMES[unit]}s, so it is not tested in them."
        return [Finding("note", "not applicable", model.name, message)]
    if failures := dict(sorted(failure for result in results for failure in result.failures)):
        first = min(failures)
        message = (
            f"it failed at {len(failures)} backtest origins in {UNIT_NAMES[unit]}s, which its scores leave out. "
            f"First on {sampled.dates[first]}: {failures[first]}"
        )
        return [Finding("warning", "model failed", model.name, message)]
    tested = set(frame["horizon"].unique())
    return [
        Finding(
            "warning",
            "not tested",
            model.name,
            f"no backtest origin at {horizon.text}: it needs {model.minimum_history(unit, horizon.steps)} "
            f"{UNIT_NAMES[unit]}s before an origin, and {horizon.steps} after it.",
        )
        for horizon in horizons
        if horizon.text not in tested
    ]
