"""Month ends: which one a scheduled run values, whether its data is in, and the summary of a backfill."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import pandas as pd

from curvecast.errors import InputError, LateDataError
from curvecast.orsa._arrival import NOT_ARRIVED, describe_late, late_series
from curvecast.orsa._audit import key_figures
from curvecast.orsa._inputs import Inputs, held_prices
from curvecast.report import backfill_report, csv_text
from curvecast.schemas import RunConfig
from curvecast.sources import read_market
from curvecast.store import StoredRun, write_beside

_NO_EFFECT = ("store", "cache", "compute", "schedule", "as_of", "portfolio_date")  # the last is compared as an input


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
    """Raise `LateDataError` while any series that was live last month lacks its value for the valuation date."""
    late = late_series(inputs.market, inputs.config.market, inputs.as_of, held_prices(inputs.portfolio))
    if late:
        continued = _continued_series(inputs)
        late = [series for series in late if series.name not in continued]
    if late:
        raise LateDataError(
            f"{late[0].file}: {describe_late(late, inputs.as_of)} Update the files, then retry this run. "
            "Name a series that has ended in market.ended."
        )


def _continued_series(inputs: Inputs) -> set[str]:
    """Those with values after the valuation date. Their gap is no delay: the run goes ahead, and warns of it."""
    try:
        quotes = read_market(inputs.config.market, None, inputs.files["market"]).published
    except InputError:
        return set()
    return set(quotes.loc[quotes["known"] > pd.Timestamp(inputs.as_of), "series"])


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
    remarks = [failure] if failure else []
    if other := [key for key, value in stored.items() if key not in _NO_EFFECT and now[key] != value]:
        remarks.append(f"stored with other settings for {', '.join(other)}; --rerun computes it again")
    if (run.table("findings")["check"] == NOT_ARRIVED).any():
        remarks.append("some series end before the month does")
    row["remark"] = "; ".join(remarks)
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
