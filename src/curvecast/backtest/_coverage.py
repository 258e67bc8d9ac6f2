"""Whether intervals are missed as often as they claim, as independently, and by how much.

Outcomes overlap when the horizon is longer than a step. The tests that need independent outcomes then take every
h-th origin; the Newey-West count takes all.
"""

import numpy as np
import pandas as pd

from curvecast.backtest._block import SHORTFALL_TAIL
from curvecast.backtest._miss_tests import (
    binomial,
    clustering,
    kupiec,
    ljung_box,
    newey_west,
    shortfall_test,
    split_sample,
    traffic_light,
)
from curvecast.backtest._scores import INTERVALS, SERIES_KEYS, in_curve_order
from curvecast.backtest._standing import with_standing
from curvecast.results import Standing
from curvecast.schemas import Horizon

_BASEL_DAYS = 250
_LJUNG_BOX_LAGS = 6


def coverage_table(forecasts: pd.DataFrame) -> pd.DataFrame:
    """A row per model, horizon, series and interval."""
    rows = []
    for key, group in forecasts.groupby(SERIES_KEYS, sort=False, dropna=False):
        realised, steps = group["realised"].to_numpy(), Horizon.parse(key[1]).steps
        for level, (lower, upper) in INTERVALS.items():
            under, over, rate = (
                group[lower].to_numpy() - realised,
                realised - group[upper].to_numpy(),
                (100 - level) / 100,
            )
            size = np.maximum(under, over)
            apart = (size > 0)[::steps]
            ratios, p_values = clustering(apart, rate)
            counts = len(group), (under > 0).sum(), (over > 0).sum(), len(apart)
            frequency = *kupiec(int(apart.sum()), len(apart), rate), binomial(int(apart.sum()), len(apart), rate)
            sizes = size[size > 0].sum() / max((size > 0).sum(), 1), max(size.max(), 0.0)
            rows.append(
                (*key, level / 100, *counts, *frequency, *newey_west(size > 0, rate, steps), *ratios, *p_values, *sizes)
            )
    columns = (
        "level origins below above independent_origins kupiec kupiec_p binomial_p newey_west newey_west_p independence "
        "conditional_coverage weibull independence_p conditional_coverage_p weibull_p mean_miss largest_miss"
    )
    return in_curve_order(pd.DataFrame(rows, columns=SERIES_KEYS + columns.split()))


def tail_table(forecasts: pd.DataFrame) -> pd.DataFrame:
    """A row per model, horizon, series and side, on the one-sided 99% value at risk and 97.5% expected shortfall.

    Capital is the value at risk: a change in a rate, or a share of a price. A model that skipped many origins gets
    no traffic light.
    """
    rows = []
    for key, group in with_standing(forecasts).groupby(SERIES_KEYS, sort=False, dropna=False):
        steps, today = Horizon.parse(key[1]).steps, group["current"].to_numpy()
        unit = today if pd.isna(key[4]) else 1.0
        has_verdict = group["standing"].iloc[0] != Standing.SKIPPED
        for side, sign, bound in (("low", -1, "q0.01"), ("high", 1, "q0.99")):
            loss, capital, shortfall = (
                sign * (group[name].to_numpy() - today) / unit for name in ("realised", bound, f"shortfall_{side}")
            )
            latest = (loss > capital)[::-steps][:_BASEL_DAYS]
            ranks = group["pit"].to_numpy()[::steps]
            test = shortfall_test(ranks if side == "low" else 1 - ranks, SHORTFALL_TAIL)
            rows.append(
                (
                    *key,
                    side,
                    len(group),
                    (loss > capital).sum(),
                    traffic_light(int(latest.sum()), len(latest)) if has_verdict else "no verdict",
                    capital.mean(),
                    shortfall.mean(),
                    *test,
                )
            )
    columns = "side origins misses traffic_light average_capital average_shortfall shortfall shortfall_p"
    return in_curve_order(pd.DataFrame(rows, columns=SERIES_KEYS + columns.split()))


def joint_table(forecasts: pd.DataFrame) -> pd.DataFrame:
    """A row per model, horizon and interval: do misses cluster in time, or in some series?"""
    rows = []
    for key, group in forecasts.groupby(["model", "horizon"], sort=False):
        origin, series = pd.factorize(group["origin"], sort=True)[0], pd.factorize(group["series"])[0]
        for level, (lower, upper) in INTERVALS.items():
            grid = np.full((origin.max() + 1, series.max() + 1), np.nan)
            grid[origin, series] = (group["realised"] < group[lower]) | (group["realised"] > group[upper])
            grid = grid[:: Horizon.parse(key[1]).steps]
            # A series that starts late has few misses in the first half for that reason alone.
            throughout = grid[:, np.isnan(grid).mean(axis=0) < 0.05] > 0
            across = split_sample(throughout) if throughout.size else (0.0, 1.0)
            rows.append((*key, level / 100, *ljung_box(np.nanmean(grid, axis=1), _LJUNG_BOX_LAGS), *across))
    return pd.DataFrame(
        rows, columns=["model", "horizon", "level", "ljung_box", "ljung_box_p", "split_slope", "split_p"]
    )


def change_statistics(changes: pd.DataFrame) -> pd.DataFrame:
    """The FGD papers' summary table, a row per series: moments, and Ljung-Box to lag 20 of changes and their sizes."""
    rows = []
    for name, column in changes.items():
        values = column.dropna()
        tests = (
            (*ljung_box(values.to_numpy(), 20), *ljung_box(values.abs().to_numpy(), 20))
            if len(values)
            else (0.0, 1.0) * 2
        )
        rows.append((name, len(values), values.mean(), values.std(), values.skew(), values.kurt() + 3, *tests))
    columns = (
        "series changes mean_change deviation skewness kurtosis ljung_box ljung_box_p absolute_ljung_box "
        "absolute_ljung_box_p"
    )
    return pd.DataFrame(rows, columns=columns.split())
