"""Forecasts and paths as tables."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.history import History
from curvecast.models import (
    QUANTILES,
    FittedModel,
    Forecaster,
    Model,
    checked_draws,
    checked_mean,
    path_chunks,
    random_stream,
    ready_history,
    sorted_quantiles,
)
from curvecast.orsa._results import labelled
from curvecast.schemas import Horizon


def quantile_table(history: History, mean: Floats, draws: Floats) -> pd.DataFrame:
    """A row per series, from its point forecast and (draws, series)."""
    quantiles = sorted_quantiles(np.sort(draws.T), QUANTILES)
    columns = {f"q{level}": quantiles[:, i] for i, level in enumerate(QUANTILES)}
    return history.labels_with_kinds().assign(current=history.values[-1], mean=mean, **columns)


def forecast_table(fitted: FittedModel, model: str, horizon: Horizon, paths: int, seed: int) -> pd.DataFrame:
    """The mean and quantiles at a horizon: what a backtest with as many paths records for this origin."""
    origin = fitted.history.dates[-1]
    mean = checked_mean(fitted, horizon.steps)[-1]
    draws = checked_draws(fitted.marginals(horizon.steps, paths, random_stream(seed, model, origin)))
    table = quantile_table(fitted.history, mean, draws)
    return labelled(table, model=model, origin=pd.Timestamp(origin), horizon=horizon.text)


def path_table(fitted: FittedModel, model: str, horizon: Horizon, paths: int, seed: int) -> Iterator[pd.DataFrame]:
    """`path, step`, then a column per series; in pieces, so that any number of paths can be written."""
    done = 0
    for chunk in path_chunks(fitted, horizon.steps, paths, random_stream(seed, model, fitted.history.dates[-1])):
        path, step = np.indices(chunk.shape[:2]).reshape(2, -1) + 1
        table = pd.DataFrame(chunk.reshape(len(path), -1), columns=fitted.history.names)
        yield labelled(table, model=model, horizon=horizon.text, path=path + done, step=step)
        done += len(chunk)


def sampled_paths(
    model: Model, history: History, horizon: Horizon, paths: int, seed: int, every: int
) -> tuple[History, Floats]:
    """The history as the model saw it, and (paths, dates, series) levels at every so many steps."""
    known = ready_history(model, history, horizon)
    stream = random_stream(seed, model.name, known.dates[-1])
    chunks = path_chunks(Forecaster(model).at(known), horizon.steps, paths, stream)
    return known, np.concatenate([chunk[:, every - 1 :: every].copy() for chunk in chunks])
