"""Which models can be compared with each other, and on which origins.

A model that fails where forecasting is hard would look good on the origins that remain. So models are compared only
where all of them have a forecast, and one that lacks many is left out, so that it does not cost the others theirs.
"""

from collections.abc import Mapping

import pandas as pd

from curvecast.findings import Finding, Severity
from curvecast.models import NAIVE
from curvecast.results import Standing

_MOST_SKIPPED = 0.1  # of the origins since a model's first was due
_LEAST_SHARED = 2 / 3  # of the leading model's origins, that one which starts later must reach

FirstDue = Mapping[tuple[str, str], pd.Timestamp]  # by model and horizon: the first origin with enough history


def with_standing(forecasts: pd.DataFrame, first_due: FirstDue | None = None) -> pd.DataFrame:
    """The rows of one or more models and horizons, with four more columns. Rows that have them are left alone.

    - `standing`: the model's at that horizon. The leading model is the first, but the random walk, that skips few.
    - `skipped_origins`: where it lacks a forecast that was due. Without `first_due`, none is before its first.
    - `late_origins`: those before its first was due, at which another model than the random walk has a forecast.
    - `is_common`: whether the model is compared, and every compared model has this row's forecast.
    """
    if "standing" in forecasts:
        return forecasts
    rows = forecasts.reset_index(drop=True)
    keys = [name for name in ("origin", "series") if name in rows]
    marks = [
        _marks(group, keys, first_due or {})
        for _, group in rows[["horizon", "model", *keys]].groupby("horizon", sort=False)
    ]
    if not marks:
        return rows.assign(standing="", skipped_origins=0, late_origins=0, is_common=False)
    return rows.join(pd.concat(marks))


def _marks(group: pd.DataFrame, keys: list[str], first_due: FirstDue) -> pd.DataFrame:
    """For one horizon. `keys` tell a model's forecasts apart."""
    horizon = group["horizon"].iloc[0]
    present = group.groupby([*keys, "model"]).size().unstack("model").notna()
    complete = present.groupby(level="origin").all()
    has_rival = present.drop(columns=NAIVE, errors="ignore").any(axis=1).groupby(level="origin").any()
    counts = {}
    for model in group["model"].unique():
        is_due = complete.index >= first_due.get((model, horizon), complete[model].idxmax())
        counts[model] = {
            "due_origins": is_due.sum(),
            "skipped_origins": (is_due & ~complete[model]).sum(),
            "late_origins": (~is_due & has_rival).sum(),
        }
    models = pd.DataFrame.from_dict(counts, orient="index")
    models["standing"] = _standings(models)
    compared = models.index[models["standing"] == Standing.COMPARED]
    is_shared = present[compared].all(axis=1).rename("is_shared")
    marks = group.join(models, on="model").join(is_shared, on=keys)
    marks["is_common"] = marks["is_shared"] & marks["model"].isin(compared)
    return marks[["standing", "skipped_origins", "late_origins", "is_common"]]


def _standings(models: pd.DataFrame) -> pd.Series:
    """From a row per model, in the user's order, with its `due_origins` and `skipped_origins`."""
    due = models["due_origins"]
    skips_many = models["skipped_origins"] > _MOST_SKIPPED * due
    standings = pd.Series(Standing.COMPARED.value, models.index)
    leaders = due[~skips_many].drop(NAIVE, errors="ignore")
    if len(leaders):
        standings[(due < _LEAST_SHARED * leaders.iloc[0]) & (models.index != NAIVE)] = Standing.LATE.value
    standings[skips_many] = Standing.SKIPPED.value
    return standings


def standing_findings(marked: pd.DataFrame, test: str = "backtest") -> list[Finding]:
    """For each model that lacks origins, what that costs it or the others. `marked` is from `with_standing`."""
    common = marked[marked["is_common"]].groupby("horizon")["origin"].nunique()
    findings = []
    for (horizon, model), own in marked.groupby(["horizon", "model"], sort=False):
        first = own.iloc[0]
        lacking = first["skipped_origins"] + first["late_origins"]
        if not lacking:
            continue
        severity: Severity = "note"
        if first["standing"] == Standing.COMPARED:
            effect = f"all models are compared without them, on {common.get(horizon, 0)} origins."
        elif first["standing"] == Standing.LATE:
            effect = (
                "it is not ranked with the others, which keep theirs. It needs a longer history: to compare them all, "
                f"set backtest.start to {own['origin'].min():%Y-%m-%d}."
            )
        else:
            severity = "warning"
            effect = "it gets no verdict: the rest may be the easy ones. The other models keep their origins."
        message = f"in the {test} at {horizon} it has no forecast at {lacking} origins, so {effect}"
        findings.append(Finding(severity, "common origins", str(model), message))
    return findings
