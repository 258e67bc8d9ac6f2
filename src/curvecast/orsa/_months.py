"""Month ends: which one a scheduled run values, whether its data is in, and the summary of a backfill."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from curvecast.errors import InputError, LateDataError
from curvecast.history import period_is_over
from curvecast.orsa._audit import key_figures
from curvecast.orsa._inputs import Inputs
from curvecast.report import backfill_report, csv_text
from curvecast.schemas import RunConfig
from curvecast.store import StoredRun, write_beside

_NO_EFFECT = ("store", "cache", "compute", "schedule")


def scheduled_month_end(scheduled: datetime, timezone: str) -> date:
    """The last month end on or before that moment's local date."""
    return (scheduled.astimezone(ZoneInfo(timezone)).date() + timedelta(1)).replace(day=1) - timedelta(1)


def month_ends(first: str, last: str) -> list[date]:
    for option, month in (("--from", first), ("--to", last)):
        if not re.fullmatch(r"(19|20|21)\d\d-(0[1-9]|1[0-2])", month):
            raise InputError(f"{option} {month}: this is not a month. Write it like 2024-01.")
    if first > last:
        raise InputError(f"--from {first} is after --to {last}. Swap them.")
    return [month.end_time.date() for month in pd.period_range(first, last, freq="M")]


def check_arrived(inputs: Inputs) -> None:
    """A month is valued on its last quotes, and not on those of a few days before."""
    quotes = inputs.market.quotes
    used = quotes[(quotes["curve"] != "") | (quotes["quote"] == "price")]
    for _, last in used.groupby("curve", observed=True).tail(1).iterrows():
        day = last["known"].date()
        closed = (day.year, day.month) == (inputs.as_of.year, inputs.as_of.month) and period_is_over(
            np.datetime64(day), "m"
        )
        if not closed and (inputs.as_of - day).days > 3 and inputs.history[0].unit != "w":
            raise LateDataError(
                f"{last['file']}: the data for {inputs.as_of} has not arrived; it ends on {day}. Update the "
                "files, then retry this run."
            )


def month_row(
    day: date, outcome: str, config: RunConfig, run: StoredRun | None = None, failure: str = ""
) -> dict[str, Any]:
    row: dict[str, Any] = {
        "as_of": pd.Timestamp(day),
        "outcome": outcome,
        "remark": failure,
        "run": run.location if run else "",
    }
    if run is None:
        return row
    now = config.model_dump(mode="json")
    # Validated, so that a setting added since the run was stored has its default.
    stored = RunConfig.model_validate(run.manifest["config"]).model_dump(mode="json")
    if other := [key for key, value in stored.items() if key not in (*_NO_EFFECT, "as_of") and now[key] != value]:
        row["remark"] = f"stored with other settings for {', '.join(other)}; --rerun computes it again"
    return row | key_figures(run)


def publish_backfill(config: RunConfig, rows: Sequence[Mapping[str, Any]]) -> tuple[pd.DataFrame, str]:
    """The summary, and the folder that holds it as a page and as CSV."""
    summary = pd.DataFrame(rows)
    folder = f"_backfills/{config.name}/{summary['as_of'].iloc[0]:%Y-%m}_{summary['as_of'].iloc[-1]:%Y-%m}"
    files = {
        "summary.html": backfill_report(config.name, summary, config.market.synthetic).encode(),
        "summary.csv": csv_text(summary).encode(),
    }
    return summary, write_beside(config.store, folder, files)
