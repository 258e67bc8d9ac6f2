"""Month ends: which one a scheduled run values, whether its data is in, and the summary of a backfill."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from curvecast.errors import InputError, LateDataError
from curvecast.orsa._arrival import LateSeries, describe_late, late_series, live_series
from curvecast.orsa._audit import key_figures
from curvecast.orsa._changed_inputs import archived_files, other_settings
from curvecast.orsa._currencies import foreign_curves
from curvecast.orsa._following import followed_series
from curvecast.orsa._inputs import Inputs
from curvecast.report import backfill_report, csv_text
from curvecast.schemas import RunConfig
from curvecast.schemas.results import BACKFILL_SUMMARY, FINDINGS, FindingCheck, validate_table
from curvecast.sources import read_market
from curvecast.store import StoredRun, list_runs, write_beside


def scheduled_month_end(scheduled: datetime, timezone: str) -> date:
    """The last month end on or before that moment's local date."""
    return (scheduled.astimezone(ZoneInfo(timezone)).date() + timedelta(1)).replace(day=1) - timedelta(1)


def month_ends(first: str, last: str) -> list[date]:
    """Of two months written like 2024-01, and of those between."""
    for option, month in (("--from", first), ("--to", last)):
        if not re.fullmatch(r"(19|20|21)\d\d-(0[1-9]|1[0-2])", month):
            raise InputError(f"{option} {month}: this is not a month. Write it like 2024-01.")
    if first > last:
        raise InputError(f"--from {first} is after --to {last}. Swap them.")
    return [month.end_time.date() for month in pd.period_range(first, last, freq="M")]


def check_arrived(inputs: Inputs) -> None:
    """Raise `LateDataError` while any series that was live last month lacks its value for the valuation date."""
    followed = followed_series(inputs.portfolio, inputs.config)
    late = late_series(inputs.market, inputs.config.market, inputs.as_of, followed, foreign_curves(inputs.config))
    lacking_one_day = {series.name for series in late if _weekdays_after(series.last, inputs.as_of) <= 1}
    excused = lacking_one_day & _continued_series(inputs) if lacking_one_day else set()
    late = [series for series in late if series.name not in excused] or _vanished_series(inputs)
    if late:
        raise LateDataError(
            f"{late[0].file}: {describe_late(late, inputs.as_of)} Update the files, then retry this run. "
            "Name a series that has ended in market.ended."
        )


def _weekdays_after(day: date, until: date) -> int:
    return int(np.busday_count(day + timedelta(1), until + timedelta(1)))


def _vanished_series(inputs: Inputs) -> list[LateSeries]:
    """Those of the last stored month that today's files lack, or hold only in part, as while they are being copied."""
    config = inputs.config
    earlier = [run for run in list_runs(config.store, config.name) if run.manifest["as_of"] < str(inputs.as_of)]
    if not earlier:
        return []
    then = RunConfig.model_validate(earlier[-1].manifest["config"])
    assert then.as_of is not None
    if (then.market.inputs, then.market.downloads) != (config.market.inputs, config.market.downloads):
        return []  # other sources were chosen on purpose
    prices = followed_series(inputs.portfolio, config)
    try:
        market = read_market(
            config.market, then.as_of, archived_files(earlier[-1])["market"], config.curve.is_least_squares
        )
    except InputError:
        return []  # today's settings do not fit that month's files
    live_now = live_series(inputs.market, inputs.as_of, prices)
    vanished = []
    for key, rows in live_series(market, then.as_of, prices).items():
        last = rows.iloc[-1]
        was_live = last["known"].date() >= then.as_of.replace(day=1)
        if was_live and key not in live_now and last["series"] not in config.market.ended:
            vanished.append(LateSeries(str(last["series"]), str(last["file"]), last["known"].date()))
    return vanished


def _continued_series(inputs: Inputs) -> set[str]:
    """Those with values after the valuation date. A gap of one day is then no delay, though the run warns of it."""
    try:
        quotes = read_market(inputs.config.market, None, inputs.files["market"]).published
    except InputError:
        return set()
    return set(quotes.loc[quotes["known"] > pd.Timestamp(inputs.as_of), "series"])


def month_row(
    day: date, outcome: str, config: RunConfig, run: StoredRun | None = None, failure: str = ""
) -> dict[str, Any]:
    """One month's row of a backfill's summary. A month without a run has no figures."""
    row: dict[str, Any] = {
        "as_of": pd.Timestamp(day),
        "outcome": outcome,
        "remark": failure,
        "run": run.location if run else "",
    }
    if run is None:
        return row
    remarks = [failure] if failure else []
    if other := other_settings(run, config):
        remarks.append(f"stored with other settings for {', '.join(other)}; --rerun computes it again")
    if (run.table(FINDINGS.name)["check"] == FindingCheck.NOT_ARRIVED).any():
        remarks.append("some series end before the month does")
    row["remark"] = "; ".join(remarks)
    return row | key_figures(run)


def publish_backfill(config: RunConfig, rows: Sequence[Mapping[str, Any]]) -> tuple[pd.DataFrame, str]:
    """The summary, and the folder that holds it as a page and as CSV."""
    summary = pd.DataFrame(rows)
    validate_table(BACKFILL_SUMMARY, summary)
    months = summary["as_of"]
    folder = f"_backfills/{config.name}/{months.min():%Y-%m}_{months.max():%Y-%m}"
    files = {
        "summary.html": backfill_report(config.name, summary, config.market.synthetic).encode(),
        "summary.csv": csv_text(summary).encode(),
    }
    return summary, write_beside(config.store, folder, files)
