"""The tables that explain an HJM fit, after section 3.2 of Sabelli, Pioppi, Sitzia and Bormetti.

Volatilities are of forward rates, in decimals a year.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from curvecast._numeric import Dates, Floats
from curvecast._parallel import ParallelMap
from curvecast.errors import ModelError
from curvecast.history import History
from curvecast.models.hjm._bessel_spline import value_matrix
from curvecast.models.hjm._forward_rates import tenor_curves
from curvecast.models.hjm._system import Estimate, System, reduced_root

_PAPERS_SHARE = 0.95
_FUNCTIONS = 5  # as many as the paper draws
_WATCHED_TENORS = (0.25, 10.0)  # years; the nearest of each curve is followed through time
_BATCH = 25  # bootstrap refits in one piece of work
_RESAMPLES = 200  # for the standard errors of a rolling fit


class _Reading(NamedTuple):
    """One figure of a rolling fit."""

    date: pd.Timestamp
    measure: str
    of: str
    value: float
    standard_error: float = np.nan


def latest_fit_tables(
    history: History, estimate: Estimate, with_premia: bool, refits: int, parallel: ParallelMap
) -> dict[str, pd.DataFrame]:
    """The parameters and the volatility functions (22), with standard errors from so many bootstrap refits."""
    system, changes, root, premia = estimate
    functions = _volatility_functions(system, root)
    sample = changes - changes.mean(axis=0) + system.drift(root, premia)
    batches = [range(start, min(start + _BATCH, refits)) for start in range(0, refits, _BATCH)]
    draws = np.concatenate(list(parallel(_refits, (system, sample, with_premia, functions), batches)))
    parameter_errors, function_errors = np.split(draws.std(axis=0, ddof=1), [-functions.size])

    labels = [("price of risk", name) for name in system.premia]
    labels += [("volatility", name) for name in system.names]
    pairs = zip(*np.triu_indices(len(root), 1), strict=True)
    labels += [("correlation", f"{system.names[first]} with {system.names[second]}") for first, second in pairs]
    parameters = pd.DataFrame(labels, columns=["parameter", "of"])

    rates = history.labels().take(system.columns[: len(functions)]).reset_index(drop=True)
    by_component = [
        rates.assign(component=number + 1, variance_share=share, volatility=function, standard_error=errors)
        for number, (share, function, errors) in enumerate(
            zip(_variance_shares(system, root), functions.T, function_errors.reshape(functions.shape).T, strict=False)
        )
    ]
    return {
        "hjm_parameters": parameters.assign(
            estimate=_parameters(system, root, premia), standard_error=parameter_errors
        ),
        "hjm_volatility_functions": pd.concat(by_component, ignore_index=True),
    }


def rolling_fit_tables(
    history: History, estimator: Callable[[History], Estimate], dates: Dates, parallel: ParallelMap
) -> dict[str, pd.DataFrame]:
    """What a fit on each of the dates would have found, from what was known then."""
    readings = [reading for found in parallel(_rolling, (estimator, history), list(dates)) for reading in found]
    table = pd.DataFrame(readings, columns=list(_Reading._fields))
    is_moment = table["measure"].isin(["volatility", "correlation"])
    return {
        "hjm_through_time": table[~is_moment].drop(columns="standard_error").reset_index(drop=True),
        "hjm_volatilities_through_time": table[is_moment].reset_index(drop=True),
    }


def _rate_root(system: System, root: Floats) -> Floats:
    """The rows of the forward rates. A share price would take a component for itself."""
    return root[: system.rate_count]


def _volatility_functions(system: System, root: Floats) -> Floats:
    """(forward rates, components): the first principal components, each scaled by its volatility."""
    vectors, sizes, _ = np.linalg.svd(_rate_root(system, root), full_matrices=False)
    signs = np.where(vectors.sum(axis=0) < 0, -1, 1)
    return np.asarray((vectors * sizes * signs)[:, :_FUNCTIONS] / np.sqrt(system.step))


def _variance_shares(system: System, root: Floats) -> Floats:
    variances = np.linalg.svd(_rate_root(system, root), compute_uv=False) ** 2
    return np.asarray(variances / variances.sum())


def _parameters(system: System, root: Floats, premia: Floats) -> Floats:
    sizes = np.linalg.norm(root, axis=1)
    correlations = root @ root.T / np.outer(sizes, sizes)
    return np.concatenate([premia, sizes / np.sqrt(system.step), correlations[np.triu_indices(len(root), 1)]])


def _refits(shared: tuple[System, Floats, bool, Floats], numbers: range) -> Floats:
    """(refits, figures): the parameters, then the volatility functions."""
    system, sample, with_premia, fitted_functions = shared
    rows = []
    for number in numbers:
        draw = sample[np.random.default_rng(number).integers(len(sample), size=len(sample))]
        root, premia = system.estimate(draw, with_premia)
        functions = _volatility_functions(system, root)
        # A component's sign is arbitrary, so a flip is no error of estimation.
        functions *= np.where((functions * fitted_functions).sum(axis=0) < 0, -1, 1)
        rows.append(np.concatenate([_parameters(system, root, premia), functions.ravel()]))
    return np.array(rows)


def _rolling(shared: tuple[Callable[[History], Estimate], History], day: np.datetime64) -> list[_Reading]:
    estimator, whole_history = shared
    history = whole_history.until(day)
    try:
        system, changes, root, premia = estimator(history)
    except ModelError:
        return []  # too few tenors then; the chart starts later
    date = pd.Timestamp(day)
    prices = zip(system.premia, premia, strict=True)
    readings = [_Reading(date, "price of risk", name, float(price)) for name, price in prices]
    readings.append(_Reading(date, "components", "Components", float(reduced_root(root, _PAPERS_SHARE).shape[1])))
    discount = history.columns_of(history.discount_curve)
    for curve in tenor_curves(history):
        for column in _watched_columns(history, curve):
            under = value_matrix(history.tenors[discount], history.tenors[[column]])[0] @ system.decode[discount]
            volatility = np.linalg.norm((system.decode[column] - under) @ root) / np.sqrt(system.step)
            readings.append(_Reading(date, "spread volatility", history.names[column], float(volatility)))
    for curve in history.curves:
        watched = np.flatnonzero(np.isin(system.columns, _watched_columns(history, curve)))
        names = [system.names[coordinate] for coordinate in watched]
        readings += _moments(date, names, root[watched], changes[:, watched], system.step)
    return readings


def _watched_columns(history: History, curve: str) -> list[int]:
    own = history.columns_of(curve)
    return sorted({int(own[np.abs(history.tenors[own] - years).argmin()]) for years in _WATCHED_TENORS})


def _moments(date: pd.Timestamp, names: list[str], root: Floats, changes: Floats, step: float) -> list[_Reading]:
    """The volatilities of one or two forwards, and their correlation.

    The standard errors are those of the resampled changes' own moments, which spares a refit of each resample.
    """
    resamples = changes[np.random.default_rng(0).integers(len(changes), size=(_RESAMPLES, len(changes)))]
    resamples -= resamples.mean(axis=1, keepdims=True)
    deviations = resamples.std(axis=1)
    sizes = np.linalg.norm(root, axis=1)
    readings = [
        _Reading(date, "volatility", name, float(size / np.sqrt(step)), float(error / np.sqrt(step)))
        for name, size, error in zip(names, sizes, deviations.std(axis=0, ddof=1), strict=True)
    ]
    if len(names) == 2 and deviations.all():
        correlations = resamples.prod(axis=2).mean(axis=1) / deviations.prod(axis=1)
        correlation = float(root[0] @ root[1] / sizes.prod())
        readings.append(_Reading(date, "correlation", " with ".join(names), correlation, correlations.std(ddof=1)))
    return readings
