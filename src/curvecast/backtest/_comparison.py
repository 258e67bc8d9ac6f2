"""Whether one model's forecasts are really better than another's."""

import math

import numpy as np
import pandas as pd
from scipy.special import stdtr

from curvecast._numeric import Floats
from curvecast.backtest._forecast_rows import is_rate, loss_unit
from curvecast.backtest._miss_tests import long_run_variance
from curvecast.backtest._scores import interval_score
from curvecast.backtest._standing import with_standing
from curvecast.models import NAIVE
from curvecast.schemas import Horizon

FEWEST_OUTCOMES = 6  # that do not overlap, for either test
_RESAMPLES = 999
_PERIOD_YEARS = 10


def diebold_mariano(differences: Floats, steps: int) -> tuple[float, float]:
    """Diebold and Mariano's statistic and p-value, on differences in loss; NaN on too few of them.

    It has Harvey, Leybourne and Newbold's correction. Where the truncated variance is not positive, Bartlett's
    weights replace it. It sums 2h - 1 autocovariances, so Student's t gets that share of the usual degrees of freedom.
    """
    count = len(differences)
    centred = differences - differences.mean()
    if count < FEWEST_OUTCOMES * steps:
        return np.nan, np.nan
    if not centred.any():
        return 0.0, float(not differences.any())
    variance = (centred @ centred + 2 * sum(centred[lag:] @ centred[:-lag] for lag in range(1, steps))) / count
    variance = variance if variance > 0 else long_run_variance(centred, steps - 1)
    statistic = differences.mean() * np.sqrt((count + 1 - 2 * steps + steps * (steps - 1) / count) / variance)
    return float(statistic), float(2 * stdtr((count - 1) / (2 * steps - 1), -abs(statistic)))


def confidence_set(losses: Floats, block: int, steps: int = 1) -> Floats:
    """Hansen, Lunde and Nason's p-value of each model in (origins, models) losses, by the largest t statistic.

    The set at level a holds the models whose p-value is at least a. The bootstrap is of circular blocks,
    widened for what few blocks, and outcomes that overlap by `steps`, hide from it.
    """
    count, models = losses.shape
    mean = losses.mean(axis=0)
    draws = _bootstrap_means(losses - mean, block)
    widening = _widening(count, block, steps, models)
    p_values = np.ones(models)
    left = list(range(models))
    highest = 0.0
    while len(left) > 1:
        relative = draws[:, left] - draws[:, left].mean(axis=1, keepdims=True)
        errors = np.sqrt((relative**2).mean(axis=0)) + 1e-12 * np.abs(mean).max() + 1e-300
        statistics = (mean[left] - mean[left].mean()) / errors
        largest = (widening[:, left] * relative / errors).max(axis=1)
        highest = max(highest, float((largest >= statistics.max() - 1e-9).mean()))
        worst = left.pop(int(statistics.argmax()))
        p_values[worst] = highest
    return p_values


def _bootstrap_means(losses: Floats, block: int) -> Floats:
    """(resamples, models): the means of (origins, models) losses, resampled in circular blocks."""
    count, models = losses.shape
    wrapped = np.resize(losses, (count + block, models))
    sums = np.vstack([np.zeros(models), wrapped.cumsum(axis=0)])
    blocks = math.ceil(count / block)
    starts = np.random.default_rng(0).integers(count, size=(blocks, _RESAMPLES))
    return np.asarray(sum(sums[row + block] - sums[row] for row in starts) / (blocks * block))


def _widening(count: int, block: int, steps: int, models: int) -> Floats:
    """(resamples, models) factors that turn the bootstrap's nearly normal statistics into Student's.

    Its variance is Bartlett's estimate. That loses a share to centring and a share to the overlaps cut at the blocks'
    ends, and has about 1.5 degrees of freedom a block.
    """
    kept = (1 - block / count) * (1 - (steps**2 - 1) / (3 * steps * block))
    freedom = 1.5 * (count / block - 1)
    variances = np.random.default_rng(1).chisquare(freedom, (_RESAMPLES, models)) / freedom
    return np.asarray(1 / np.sqrt(kept * variances))


def confidence_set_p(losses: Floats, steps: int) -> Floats:
    """`confidence_set` for forecasts so many steps ahead from every origin; NaN on too few outcomes."""
    if len(losses) < FEWEST_OUTCOMES * steps:
        return np.full(losses.shape[1], np.nan)
    return confidence_set(losses, max(2 * steps, round(len(losses) ** (1 / 3))), steps)


def _losses(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Each forecast's losses: of rates where there are any, and else of prices as shares of today's."""
    forecasts = with_standing(forecasts)
    rows = forecasts[is_rate(forecasts)] if is_rate(forecasts).any() else forecasts
    unit = loss_unit(rows)
    lower, upper, realised = rows[["q0.005", "q0.995", "realised"]].to_numpy().T
    score = interval_score(lower, upper, realised, 0.01)
    return rows[["horizon", "model", "origin", "is_common"]].assign(
        squared_error=((rows["mean"] - rows["realised"]) / unit) ** 2, interval_score_99=score / unit
    )


def comparison_table(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Whether each model beats the random walk (Diebold-Mariano), and is among the best (the confidence set).

    It has a row per horizon, loss and model, on the common origins. A negative statistic beats the random walk. A
    model that lacks many origins has a row without figures.
    """
    rows = []
    for horizon, group in _losses(forecasts).groupby("horizon", sort=False):
        steps = Horizon.parse(horizon).steps
        models = group["model"].unique()
        common = group[group["is_common"]]
        for loss in ("squared_error", "interval_score_99"):
            table = common.groupby(["origin", "model"])[loss].mean().unstack("model")
            table = table[[model for model in models if model in table]]
            p_values = dict(zip(table, confidence_set_p(table.to_numpy(), steps), strict=True))
            for model in models:
                test = (np.nan, np.nan)
                if model in table and NAIVE in table:
                    test = diebold_mariano((table[model] - table[NAIVE]).to_numpy(), steps)
                origins = len(table) if model in table else 0
                rows.append((horizon, loss, model, *test, origins, p_values.get(model, np.nan)))
    columns = "horizon loss model diebold_mariano diebold_mariano_p common_origins confidence_set_p"
    return pd.DataFrame(rows, columns=columns.split())


def period_table(forecasts: pd.DataFrame) -> pd.DataFrame:
    """The RMSE as a ratio to the random walk's, by horizon, model and the decade of the common origin."""
    common = _losses(forecasts).query("is_common")
    losses = common.groupby(["horizon", "model", "origin"], sort=False, as_index=False)["squared_error"].mean()
    naive = losses[losses["model"] == NAIVE].drop(columns="model")
    paired = losses.merge(naive, on=["horizon", "origin"], suffixes=("", "_naive"))
    paired["decade"] = paired["origin"].dt.year // _PERIOD_YEARS * _PERIOD_YEARS
    sums = paired.groupby(["horizon", "model", "decade"], sort=False).agg(
        origins=("origin", "size"), own=("squared_error", "sum"), naive=("squared_error_naive", "sum")
    )
    sums["rmse_ratio"] = np.sqrt(sums["own"] / sums["naive"].replace(0.0, np.nan))
    return sums[["origins", "rmse_ratio"]].reset_index()
