"""Failures and breached limits, sent through a Prefect notification block."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from prefect.blocks.core import Block

from curvecast.schemas import RunConfig

_log = logging.getLogger("curvecast.progress")


def notify(config: RunConfig, subject: str, body: str) -> None:
    """A notification that cannot be sent is logged, and does not change the run's outcome."""
    if not config.schedule.notify:
        return
    try:
        block: Any = Block.load(config.schedule.notify)
        block.notify(
            body=body, subject=f"curvecast {config.name}{f' {config.as_of}' if config.as_of else ''}: {subject}"
        )
    except Exception as failure:  # each kind of block has exceptions of its own
        for logger in (_log, logging.getLogger("prefect.flow_runs")):
            logger.warning("schedule.notify: %s could not be used (%s)", config.schedule.notify, type(failure).__name__)


@contextmanager
def notifying_failure(config: RunConfig) -> Iterator[None]:
    try:
        yield
    except Exception as failure:
        notify(config, "failed", str(failure))
        raise
