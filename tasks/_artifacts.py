"""What the Prefect UI shows beside a run: progress, and tables."""

import re
import time
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import pandas as pd
from prefect.artifacts import create_markdown_artifact, create_progress_artifact, update_progress_artifact

from curvecast._parallel import Item, ParallelMap, Result, Shared
from curvecast.report import backfill_markdown, location_markdown, markdown_summaries
from curvecast.results import Fact, RunView
from curvecast.tasks._log import run_log

_SECONDS_BETWEEN = 2.0


def _key(name: str, subject: str) -> str:
    """The subject, with the configuration's name in front unless that is `orsa`, as for deployments."""
    if name == "orsa":
        return subject
    spelt = re.sub(r"[^a-z0-9]+", "-", name.lower())  # all that Prefect allows in a key
    if spelt != name:
        spelt += f"-{zlib.crc32(name.encode()):08x}"  # so that `Life EU` and `life.eu` stay apart
    return f"{spelt}-{subject}"


def show_tables(tables: Mapping[str, pd.DataFrame]) -> None:
    """The headline figures, the scores and the findings, each as an artifact."""
    name = RunView(tables).facts[Fact.NAME]
    for subject, (description, markdown) in markdown_summaries(tables).items():
        create_markdown_artifact(markdown, key=_key(name, subject), description=description)


def show_location(name: str, report: str, subject: str = "report") -> None:
    """Say where a report is, in the log and in an artifact. `name` is the configuration's."""
    run_log().info("The report is at %s", report)
    create_markdown_artifact(location_markdown(report), key=_key(name, subject), description="Where the report is")


def show_backfill(summary: pd.DataFrame, name: str = "orsa") -> None:
    """A row per month, as an artifact. `name` is the configuration's."""
    create_markdown_artifact(
        backfill_markdown(summary), key=_key(name, "backfill-summary"), description="Every month of the backfill"
    )


def with_progress(spread: ParallelMap, description: str) -> ParallelMap:
    """The same `ParallelMap`, with a progress bar for each batch of work that takes a while."""

    def reporting(
        function: Callable[[Shared, Item], Result], shared: Shared, items: Sequence[Item]
    ) -> Iterator[Result]:
        bar: Any = None
        shown = time.monotonic()
        for done, result in enumerate(spread(function, shared, items), 1):
            is_due = time.monotonic() - shown > _SECONDS_BETWEEN
            if is_due or (bar and done == len(items)):
                bar = bar or create_progress_artifact(0.0, description=description)
                shown = time.monotonic()
                update_progress_artifact(bar, 100 * done / len(items))
            yield result

    return reporting
