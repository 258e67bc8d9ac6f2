"""How good forecasts were, always beside the random walk on the same origins."""

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.backtest._forecast_rows import INTERVALS, in_curve_order, series_keys
from curvecast.backtest._standing import with_standing
from curvecast.models import NAIVE, QUANTILES
from curvecast.results import Standing

_STANDING = ["standing", "skipped_origins", "late_origins"]


def interval_score(lower: Floats, upper: Floats, realised: Floats, miss_rate: float) -> Floats:
    """The score of a central interval, in which lower is better, in the units of the outcome.

    It is the width, plus 2 / miss_rate times the distance by which the outcome falls outside.
    """
    outside = np.maximum(lower - realised, 0.0) + np.maximum(realised - upper, 0.0)
    return np.asarray(upper - lower + 2 / miss_rate * outside)


def score_table(forecasts: pd.DataFrame) -> pd.DataFrame:
    """How far off the forecasts of `rolling_forecasts` were: a row per model, horizon and series.

    The scores are the RMSE, the CRPS, the pinball loss and three interval scores, in the series' units. Each has a
    ratio to the random walk's, and one under 1 beats it. Compared models are scored on their common origins, and
    the others on their own. One that skipped many has no ratios.
    """
    forecasts = with_standing(forecasts)
    losses = _losses(forecasts)
    naive = _naive_losses(forecasts, losses)
    is_scored = forecasts["is_common"] | (forecasts["standing"] != Standing.COMPARED)
    keys = [forecasts[key] for key in series_keys(forecasts)]

    def average(values: pd.DataFrame) -> pd.DataFrame:
        means = values.where(is_scored, axis=0).groupby(keys, sort=False, dropna=False).mean()
        return means.assign(rmse=np.sqrt(means["rmse"]))

    ratios = average(losses.where(naive.notna())) / average(naive).replace(0.0, np.nan)
    origins = forecasts["origin"].where(is_scored).groupby(keys, sort=False, dropna=False)
    spans = origins.agg(origins="count", first_origin="min", last_origin="max")
    standings = forecasts.groupby(keys, sort=False, dropna=False)[_STANDING].first()
    table = pd.concat([spans, average(losses), ratios.add_suffix("_ratio"), standings], axis=1).reset_index()
    return in_curve_order(table)


def _losses(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Each forecast's losses. The column `rmse` holds the squared error, until it is averaged."""
    realised = forecasts["realised"].to_numpy()
    losses = pd.DataFrame({"rmse": (forecasts["mean"] - realised) ** 2, "crps": forecasts["crps"]})
    gaps = realised[:, None] - forecasts[[f"q{level}" for level in QUANTILES]].to_numpy()
    losses["pinball"] = (gaps * (np.array(QUANTILES) - (gaps < 0))).mean(axis=1)
    for level, bounds in INTERVALS.items():
        lower, upper = forecasts[list(bounds)].to_numpy().T
        losses[f"interval_score_{level}"] = interval_score(lower, upper, realised, 1 - level / 100)
    return losses


def _naive_losses(forecasts: pd.DataFrame, losses: pd.DataFrame) -> pd.DataFrame:
    """Beside each forecast, the random walk's losses on the same outcome; empty for a model that skipped many."""
    outcomes = pd.MultiIndex.from_frame(forecasts[["horizon", "series", "origin"]])
    is_naive = (forecasts["model"] == NAIVE).to_numpy()
    naive = losses.set_axis(outcomes)[is_naive].reindex(outcomes).set_axis(forecasts.index)
    naive.loc[forecasts["standing"] == Standing.SKIPPED] = np.nan
    return naive


def scoreboard(scores: pd.DataFrame, coverage: pd.DataFrame) -> pd.DataFrame:
    """A row per horizon and model: ratios averaged over the series, and the 99% interval's record.

    Only compared models have ratios, all on the same origins. The record of misses is on all of a model's own.
    """
    keys = ["horizon", "model"]
    ratios = {name: (name, "mean") for name in scores.columns if name.endswith("_ratio")}
    board = scores.groupby(keys, sort=False).agg(
        origins=("origins", "max"), first_origin=("first_origin", "min"), last_origin=("last_origin", "max"), **ratios
    )
    widest = coverage[coverage["level"] == 0.99].groupby(keys)[["below", "above", "origins"]].sum()
    board["missed_below_99"] = widest["below"] / widest["origins"]
    board["missed_above_99"] = widest["above"] / widest["origins"]
    tests = coverage.assign(rejected=coverage["binomial_p"] < 0.05).groupby(keys)["rejected"]
    board["coverage_tests"] = tests.size()
    board["coverage_rejected"] = tests.sum()
    if "standing" in scores:  # the scores of an older run have none
        board = board.join(scores.groupby(keys)[_STANDING].first())
        board.loc[board["standing"] != Standing.COMPARED, list(ratios)] = np.nan
    board = board.reset_index()
    return board.iloc[np.argsort(pd.factorize(board["horizon"])[0], kind="stable")].reset_index(drop=True)
