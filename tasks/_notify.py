"""Messages about a run, sent through a Prefect notification block."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from prefect.blocks.core import Block
from prefect.context import FlowRunContext

from curvecast._secrets import hide_in_text
from curvecast.schemas import RunConfig
from curvecast.tasks._log import run_log

_log = logging.getLogger("curvecast.progress")


def send(block_name: str, subject: str, body: str) -> bool:
    """Whether it went out. A message that cannot be sent is logged, and does not change the run's outcome."""
    try:
        block: Any = Block.load(block_name)
        block.notify(body=hide_in_text(body), subject=f"curvecast {subject}")
    except Exception as failure:  # each kind of block has exceptions of its own
        for logger in (_log, run_log()):
            logger.warning("schedule.notify: %s could not be used (%s)", block_name, type(failure).__name__)
        return False
    return True


def notify(config: RunConfig, subject: str, body: str) -> None:
    """Send a message through the configuration's block, if it names one."""
    if config.schedule.notify:
        run_name = f"{config.name} {config.as_of}" if config.as_of else config.name
        send(config.schedule.notify, f"{run_name}: {subject}", body)


@contextmanager
def notifying_failure(config: RunConfig) -> Iterator[None]:
    """Send the message of a failure within it, unless the running flow has a hook that does."""
    try:
        yield
    except Exception as failure:
        context = FlowRunContext.get()
        if not (context and context.flow and context.flow.on_failure_hooks):
            notify(config, "failed", str(failure))
        raise
