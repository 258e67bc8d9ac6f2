"""Whether intervals are missed as often as they claim."""

import pandas as pd
from scipy.special import chdtrc, xlogy

from curvecast.backtest._scores import INTERVALS, SERIES_KEYS, in_curve_order
from curvecast.schemas import Horizon


def kupiec(misses: int, trials: int, miss_rate: float) -> tuple[float, float]:
    """Kupiec's likelihood ratio for the miss rate of independent trials, and its p-value."""
    hits = trials - misses
    ratio = 2 * (xlogy(misses, misses / (trials * miss_rate)) + xlogy(hits, hits / (trials * (1 - miss_rate))))
    ratio = max(float(ratio), 0.0)
    return ratio, float(chdtrc(1, ratio))


def coverage_table(forecasts: pd.DataFrame) -> pd.DataFrame:
    """A row per model, horizon, series and interval.

    Outcomes overlap when the horizon is longer than a step, so Kupiec's test takes every h-th origin.
    """
    rows = []
    for key, group in forecasts.groupby(SERIES_KEYS, sort=False, dropna=False):
        realised, steps = group["realised"].to_numpy(), Horizon.parse(key[1]).steps
        for level, (lower, upper) in INTERVALS.items():
            below, above = realised < group[lower].to_numpy(), realised > group[upper].to_numpy()
            apart = (below | above)[::steps]
            test = kupiec(int(apart.sum()), len(apart), 1 - level / 100)
            rows.append((*key, level / 100, len(group), below.sum(), above.sum(), len(apart), *test))
    columns = ["level", "origins", "below", "above", "independent_origins", "kupiec", "kupiec_p"]
    return in_curve_order(pd.DataFrame(rows, columns=SERIES_KEYS + columns))
