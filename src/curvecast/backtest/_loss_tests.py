"""The record of a value at risk against the losses that followed."""

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from curvecast._numeric import Flags
from curvecast.backtest._standing import with_standing
from curvecast.models import NAIVE
from curvecast.results import Standing

LOSS_LEVELS = (0.95, 0.99, 0.995)
TOO_OFTEN = "exceeded too often"
_FEWEST_OUTCOMES = 10  # independent ones, for any test
_SIGNIFICANCE = 0.05


def exceedance_table(record: pd.DataFrame) -> pd.DataFrame:
    """A row per model, horizon and level, from a row per origin with `value_at_risk_<level>` and `realised_loss`.

    An origin at which either could not be valued counts under `unvalued_origins`, and nowhere else. The score's
    ratio is on the models' common origins. A model that skipped many has none, and can be rejected but cannot pass.
    """
    record = with_standing(record)
    rows = []
    for (horizon, model), own in record.groupby(["horizon", "model"], sort=False):
        naive = record[(record["horizon"] == horizon) & (record["model"] == NAIVE)]
        for level in LOSS_LEVELS:
            rows.append({"model": model, "horizon": horizon, "level": level, **_summary(own, naive, level)})
    return pd.DataFrame(rows)


def _summary(own: pd.DataFrame, naive: pd.DataFrame, level: float) -> dict[str, float | str]:
    column = f"value_at_risk_{level}"
    valued = own.dropna(subset=[column, "realised_loss"])
    exceeded = (valued["realised_loss"] > valued[column]).to_numpy()
    independent = exceeded[_do_not_overlap(valued)]
    p_value, verdict = _test(int(independent.sum()), len(independent), 1 - level)
    scores = _quantile_scores(valued, level)
    if own["standing"].iloc[0] == Standing.SKIPPED and verdict != TOO_OFTEN:
        verdict = Standing.SKIPPED.value
    common_scores = _quantile_scores(valued[valued["is_common"]], level)
    shared, naive_scores = common_scores.align(_quantile_scores(naive, level).dropna(), join="inner")
    return {
        "origins": len(valued),
        "exceedances": int(exceeded.sum()),
        "expected": len(valued) * (1 - level),
        "independent_outcomes": len(independent),
        "independent_exceedances": int(independent.sum()),
        "p_value": p_value,
        "verdict": verdict,
        "mean_value_at_risk": valued[column].mean(),
        "quantile_score": scores.mean(),
        "quantile_score_ratio": shared.sum() / naive_scores.sum() if naive_scores.sum() else np.nan,
        "unvalued_origins": len(own) - len(valued),
        "unvalued_scenarios": int(own["unvalued_scenarios"].sum()),
    }


def _do_not_overlap(record: pd.DataFrame) -> Flags:
    """The first outcome, and each that starts once the one chosen before it has ended."""
    chosen = np.zeros(len(record), dtype=bool)
    free_from = pd.Timestamp.min
    for row, (origin, target) in enumerate(zip(record["origin"], record["target"], strict=True)):
        if origin >= free_from:
            chosen[row] = True
            free_from = target
    return chosen


def _test(exceedances: int, outcomes: int, rate: float) -> tuple[float, str]:
    """The binomial chance of so many exceedances or more. Where not even one is expected, a model cannot pass."""
    if outcomes < _FEWEST_OUTCOMES:
        return np.nan, "too few outcomes"
    p_value = float(bdtrc(exceedances - 1, outcomes, rate)) if exceedances else 1.0
    if p_value < _SIGNIFICANCE:
        return p_value, TOO_OFTEN
    return p_value, "not rejected" if outcomes * rate >= 1 else "too few outcomes"


def _quantile_scores(record: pd.DataFrame, level: float) -> pd.Series:
    """The pinball loss by origin, in the unit of the amounts. The true quantile has the lowest mean."""
    by_origin = record.set_index("origin")
    excess = by_origin["realised_loss"] - by_origin[f"value_at_risk_{level}"]
    return excess * (level - (excess < 0))
