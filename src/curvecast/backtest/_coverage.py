"""Whether intervals are missed as often as they claim, as independently, and by how much.

Outcomes overlap when the horizon is longer than a step. The tests that need independent outcomes then take every
h-th origin; the Newey-West count takes all.
"""

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.backtest._block import SHORTFALL_TAIL
from curvecast.backtest._forecast_rows import INTERVALS, by_series, in_curve_order, loss_unit, series_keys
from curvecast.backtest._miss_tests import (
    CLUSTERING_TESTS,
    binomial,
    clustering,
    kupiec,
    ljung_box,
    newey_west,
    shortfall_test,
    split_sample,
    traffic_light,
)
from curvecast.backtest._standing import with_standing
from curvecast.results import Standing
from curvecast.schemas import Horizon

_BASEL_DAYS = 250
_LAGS_OF_MISSES = 6  # for Ljung-Box
_LAGS_OF_CHANGES = 20
_MOST_MISSING = 0.05  # of the origins, for a series to count as forecast throughout

_COVERAGE_COLUMNS = (
    "level origins below above independent_origins kupiec kupiec_p binomial_p newey_west newey_west_p independence "
    "conditional_coverage weibull independence_p conditional_coverage_p weibull_p mean_miss largest_miss"
)
_TAIL_COLUMNS = "side origins misses traffic_light average_capital average_shortfall shortfall shortfall_p"
_CHANGE_COLUMNS = (
    "series changes mean_change deviation skewness kurtosis ljung_box ljung_box_p absolute_ljung_box "
    "absolute_ljung_box_p"
)


def coverage_table(forecasts: pd.DataFrame) -> pd.DataFrame:
    """How often outcomes missed the central intervals: a row per model, horizon, series and `level`.

    `forecasts` is a table from `rolling_forecasts`. `below` and `above` count the misses. Each test has a statistic,
    and a p-value under its name with `_p`. `mean_miss` and `largest_miss` are distances, in the series' units.
    """
    rows = [
        {**keys, **_coverage(group, percent, steps)}
        for keys, steps, group in by_series(forecasts)
        for percent in INTERVALS
    ]
    return in_curve_order(pd.DataFrame(rows, columns=series_keys(forecasts) + _COVERAGE_COLUMNS.split()))


def _coverage(forecasts: pd.DataFrame, percent: int, steps: int) -> dict[str, float]:
    """The record of one series' interval."""
    lower, upper = INTERVALS[percent]
    miss_rate = (100 - percent) / 100
    realised = forecasts["realised"].to_numpy()
    under = forecasts[lower].to_numpy() - realised
    over = realised - forecasts[upper].to_numpy()
    distances = np.maximum(under, over)
    missed = distances > 0
    independent = missed[::steps]
    independent_misses = int(independent.sum())

    record = {
        "level": percent / 100,
        "origins": len(forecasts),
        "below": (under > 0).sum(),
        "above": (over > 0).sum(),
        "independent_origins": len(independent),
        "binomial_p": binomial(independent_misses, len(independent), miss_rate),
        "mean_miss": distances[missed].sum() / max(missed.sum(), 1),
        "largest_miss": max(distances.max(), 0.0),
    }
    record["kupiec"], record["kupiec_p"] = kupiec(independent_misses, len(independent), miss_rate)
    record["newey_west"], record["newey_west_p"] = newey_west(missed, miss_rate, steps)
    for test, ratio, p_value in zip(CLUSTERING_TESTS, *clustering(independent, miss_rate), strict=True):
        record[test] = ratio
        record[f"{test}_p"] = p_value
    return record


def tail_table(forecasts: pd.DataFrame) -> pd.DataFrame:
    """The record of the one-sided 99% value at risk and 97.5% expected shortfall.

    It has a row per model, horizon, series and side. Capital is the value at risk: a change in a rate, or a share of
    a price. A model that skipped many origins gets no traffic light.
    """
    rows = [
        {**keys, **_tail(group, side, steps)}
        for keys, steps, group in by_series(with_standing(forecasts))
        for side in ("low", "high")
    ]
    return in_curve_order(pd.DataFrame(rows, columns=series_keys(forecasts) + _TAIL_COLUMNS.split()))


def _tail(forecasts: pd.DataFrame, side: str, steps: int) -> dict[str, float | str]:
    """The record of one series' tail."""
    is_low = side == "low"
    sign = -1 if is_low else 1
    today = forecasts["current"].to_numpy()
    unit = loss_unit(forecasts).to_numpy()

    def as_loss(column: str) -> Floats:
        return np.asarray(sign * (forecasts[column].to_numpy() - today) / unit)

    capital = as_loss("q0.01" if is_low else "q0.99")
    missed = as_loss("realised") > capital
    latest = missed[::-steps][:_BASEL_DAYS]
    skipped_many = (forecasts["standing"] == Standing.SKIPPED).any()
    ranks = forecasts["pit"].to_numpy()[::steps]
    statistic, p_value = shortfall_test(ranks if is_low else 1 - ranks, SHORTFALL_TAIL)
    return {
        "side": side,
        "origins": len(forecasts),
        "misses": missed.sum(),
        "traffic_light": "no verdict" if skipped_many else traffic_light(int(latest.sum()), len(latest)),
        "average_capital": capital.mean(),
        "average_shortfall": as_loss(f"shortfall_{side}").mean(),
        "shortfall": statistic,
        "shortfall_p": p_value,
    }


def joint_table(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Whether misses cluster in time (Ljung-Box) or in some series (split sample).

    It has a row per model, horizon and interval, on all the series together.
    """
    rows = []
    for (model, horizon), group in forecasts.groupby(["model", "horizon"], sort=False):
        steps = Horizon.parse(horizon).steps
        for percent in INTERVALS:
            misses = _miss_grid(group, percent)[::steps]
            in_time = ljung_box(np.nanmean(misses, axis=1), _LAGS_OF_MISSES)
            # A series that starts late has few misses in the first half for that reason alone.
            is_throughout = np.isnan(misses).mean(axis=0) < _MOST_MISSING
            across_series = split_sample(misses[:, is_throughout] > 0) if is_throughout.any() else (0.0, 1.0)
            rows.append((model, horizon, percent / 100, *in_time, *across_series))
    return pd.DataFrame(
        rows, columns=["model", "horizon", "level", "ljung_box", "ljung_box_p", "split_slope", "split_p"]
    )


def _miss_grid(forecasts: pd.DataFrame, percent: int) -> Floats:
    """(origins, series): 1 for a miss of that interval, 0 for a hit, and empty where there is no forecast."""
    lower, upper = INTERVALS[percent]
    origin = pd.factorize(forecasts["origin"], sort=True)[0]
    series = pd.factorize(forecasts["series"])[0]
    grid = np.full((origin.max() + 1, series.max() + 1), np.nan)
    grid[origin, series] = (forecasts["realised"] < forecasts[lower]) | (forecasts["realised"] > forecasts[upper])
    return grid


def change_statistics(changes: pd.DataFrame) -> pd.DataFrame:
    """The FGD papers' summary of a (dates, series) table of changes, with a row per series.

    It has their moments, and Ljung-Box tests to lag 20 of the changes and of their sizes. Empty cells are left out.
    """
    rows = []
    for name, column in changes.items():
        values = column.dropna()
        moments = (values.mean(), values.std(), values.skew(), values.kurt() + 3)
        of_changes = ljung_box(values.to_numpy(), _LAGS_OF_CHANGES)
        of_sizes = ljung_box(values.abs().to_numpy(), _LAGS_OF_CHANGES)
        rows.append((name, len(values), *moments, *of_changes, *of_sizes))
    return pd.DataFrame(rows, columns=_CHANGE_COLUMNS.split())
