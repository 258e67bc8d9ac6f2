"""What the Prefect UI shows beside a run: progress, and tables."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import pandas as pd
from prefect.artifacts import create_markdown_artifact, create_progress_artifact, update_progress_artifact

from curvecast._spread import Item, Result, Shared, Spread
from curvecast.report import backfill_markdown, markdown_summaries

_SECONDS_BETWEEN = 2.0


def show_tables(tables: Mapping[str, pd.DataFrame]) -> None:
    for key, (description, markdown) in markdown_summaries(tables).items():
        create_markdown_artifact(markdown, key=key, description=description)


def show_backfill(summary: pd.DataFrame) -> None:
    create_markdown_artifact(
        backfill_markdown(summary), key="backfill-summary", description="Every month of the backfill"
    )


def with_progress(spread: Spread, description: str) -> Spread:
    """The same `Spread`, with a progress bar for each batch of work that takes a while."""

    def reporting(
        function: Callable[[Shared, Item], Result], shared: Shared, items: Sequence[Item]
    ) -> Iterator[Result]:
        bar: Any = None
        shown = time.monotonic()
        for done, result in enumerate(spread(function, shared, items), 1):
            if time.monotonic() - shown > _SECONDS_BETWEEN or (bar and done == len(items)):
                bar, shown = bar or create_progress_artifact(0.0, description=description), time.monotonic()
                update_progress_artifact(bar, 100 * done / len(items))
            yield result

    return reporting
