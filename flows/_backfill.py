"""A run for each month end of a span."""

import logging
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from datetime import date
from typing import Any, NamedTuple

import pandas as pd
from prefect import flow

from curvecast import tasks
from curvecast._parallel import Item, Result, Shared
from curvecast.flows._orsa import orsa
from curvecast.orsa import (
    Files,
    backfill_config,
    changed_inputs,
    check_size,
    gather_files,
    month_ends,
    month_row,
    own_portfolio,
    publish_backfill,
)
from curvecast.schemas import RunConfig
from curvecast.store import check_outputs, latest_run

_log = logging.getLogger("curvecast.progress")


class Backfill(NamedTuple):
    summary: pd.DataFrame  # a row per month: done, skipped or failed, with its figures
    location: str  # of summary.html and summary.csv


@flow(name="backfill", flow_run_name="{config.name} {first} to {last}", persist_result=False)
def backfill(config: RunConfig, first: str, last: str, rerun: bool = False) -> Backfill:
    """Months are written like 2024-01. A failed one does not stop the rest.

    A stored month is skipped while its inputs up to that date are the same. Otherwise a new run joins the old one.
    """

    def in_threads(
        function: Callable[[Shared, Item], Result], shared: Shared, items: Sequence[Item]
    ) -> Iterator[Result]:
        if config.compute.concurrency == 1:
            yield from (function(shared, item) for item in items)
            return
        pool = ThreadPoolExecutor(config.compute.concurrency)
        try:
            for future in [pool.submit(copy_context().run, function, shared, item) for item in items]:
                yield future.result()
        finally:
            pool.shutdown(cancel_futures=True)

    with tasks.notifying_failure(config):
        check_outputs(config)
        check_size(config)
        days = month_ends(first, last)
        files = gather_files(config)
        config = backfill_config(config, files, days[-1])
        with tasks.cluster(config.compute):
            rows = list(tasks.with_progress(in_threads, "Months")(_month, (config, files, rerun), days))
        summary, location = publish_backfill(config, rows)
    tasks.show_backfill(summary, config.name)
    if failed := [f"{row['as_of']:%Y-%m}: {row['remark']}" for row in rows if row["outcome"] == "failed"]:
        tasks.notify(config, f"{len(failed)} months of a backfill failed", "\n".join(failed))
    return Backfill(summary, location)


def _month(shared: tuple[RunConfig, Files, bool], day: date) -> dict[str, Any]:
    config, files, rerun = shared
    quiet = config.schedule.model_copy(update={"notify": None})
    monthly = config.model_copy(update={"as_of": day, "schedule": quiet})
    try:
        stored = None if rerun else latest_run(config.store, config.name, day)
        remarks = []
        if stored and (own := own_portfolio(stored, monthly, files)):
            files = own
            dated = {"portfolio_date": None, "previous_portfolio": stored.manifest["config"].get("previous_portfolio")}
            monthly = monthly.model_copy(update=dated)
            remarks.append("it keeps the portfolio that it was stored with; --rerun takes today's file")
        changes = changed_inputs(stored, monthly, files) if stored else []
        if stored and not changes:
            row = month_row(day, "skipped", monthly, stored, "; ".join(remarks))
        else:
            if changes:
                remarks.append(f"computed again, after a change in {' and '.join(changes)}")
            with tasks.already_read(files):
                row = month_row(day, "done", monthly, orsa(monthly), "; ".join(remarks))
    except Exception as failure:  # whatever it is, the other months go on
        row = month_row(day, "failed", config, failure=str(failure) or type(failure).__name__)
    _log.warning("%s: %s%s", day, row["outcome"], f" ({row['remark']})" if row["remark"] else "")
    return row
