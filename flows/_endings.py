"""One message for each served run that ends without a report, from whichever process sees that first."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from prefect import get_client
from prefect.client.schemas.objects import FlowRun, State
from prefect.utilities.urls import url_for

from curvecast import tasks
from curvecast.errors import CurvecastError
from curvecast.flows._confinement import check_file, confined_config
from curvecast.schemas import ScheduleSettings

SERVE_STOPPED = "Runner is shutting down."  # Prefect's message on the runs that a stopping `serve` cancels
_ANNOUNCED = "curvecast.announced-attempt"  # a label; a run that is retried by hand can end a second time
_BLOCK_TAG = "notify:"
_NOTIFY_LINE = re.compile(r"^[^#\n]*\bnotify\s*:\s*[\"']?([\w-]+/[\w-]+)", re.MULTILINE)
_LONGEST_FILE = 1_000_000


def block_tags(schedule: ScheduleSettings) -> list[str]:
    """Tags by which a deployment's runs remember the block, for the day that the file cannot be read."""
    return [_BLOCK_TAG + schedule.notify] if schedule.notify else []


def announce_ending(flow: Any, flow_run: FlowRun, state: State[Any]) -> None:
    """The hook for failed, crashed and cancelled runs."""
    if state.message != SERVE_STOPPED:  # `serve` deals with those itself, and may reschedule them
        announce_once(flow_run, state)


def is_announced(run: FlowRun) -> bool:
    """Whether the end of its latest attempt was sent."""
    return run.labels.get(_ANNOUNCED) == str(run.run_count)


def announce_once(run: FlowRun, state: State[Any]) -> None:
    """Say that the run ended in this state, unless another process has."""
    with get_client(sync_client=True) as client:
        run = client.read_flow_run(run.id)
        if is_announced(run):
            return
        client.update_flow_run_labels(run.id, {_ANNOUNCED: str(run.run_count)})
    cause = (state.message or "No reason was given.").removeprefix("Flow run encountered an exception: ")
    if state.is_crashed():
        announce(run, "crashed", cause)
    elif state.is_failed():
        announce(run, "failed", cause)
    else:
        announce(run, "cancelled", cause)


def announce(run: FlowRun, outcome: str, cause: str) -> None:
    """Send a message about the run, with the address of its page, through the first block that works."""
    body = "\n".join(filter(None, [cause, url_for(run)]))
    for block_name in dict.fromkeys(_block_names(run)):
        if tasks.send(block_name, f"{run.name}: {outcome}", body):
            return


def _block_names(run: FlowRun) -> Iterator[str]:
    """The block that the configuration names now, and then the one that it named when it was registered."""
    config_file = str(run.parameters.get("config_file"))
    try:
        configured = confined_config(config_file).schedule.notify
    except Exception:  # whatever is wrong with the file may be the very thing to announce
        yield from _named_in_faulty(config_file)
    else:
        if not configured:
            return
        yield configured
    yield from (tag.removeprefix(_BLOCK_TAG) for tag in run.tags if tag.startswith(_BLOCK_TAG))


def _named_in_faulty(config_file: str) -> list[str]:
    with suppress(CurvecastError, OSError, ValueError):
        check_file(config_file)
        with Path(config_file).open(encoding="utf-8", errors="replace") as file:
            return _NOTIFY_LINE.findall(file.read(_LONGEST_FILE))[:1]
    return []
