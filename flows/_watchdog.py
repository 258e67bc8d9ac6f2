"""The time limit of a served run. It ends the process, since a run that hangs may never see an exception."""

import faulthandler
import logging
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from prefect import get_client
from prefect.client.schemas.objects import FlowRun, State
from prefect.context import FlowRunContext
from prefect.logging.handlers import APILogHandler, PrefectConsoleHandler
from prefect.logging.loggers import flow_run_logger
from prefect.states import Failed

from curvecast.flows._endings import announce_once

_POLL_SECONDS = 2.0
_GRACE_SECONDS = 120.0  # for failing the run in good order


@contextmanager
def time_limit(minutes: float) -> Iterator[None]:
    """Within it, a deployment's run is failed after so long, and stops if a new `serve` has taken it over.

    A flow that is called from Python shares its caller's process, and so has no limit.
    """
    context = FlowRunContext.get()
    run = context.flow_run if context else None
    if run is None or run.deployment_id is None:
        yield
        return
    _outlive_the_console()
    finished = threading.Event()
    threading.Thread(target=_watch, args=(run, minutes, finished), daemon=True).start()
    # Compiled code that holds the interpreter's lock stops that thread too. This timer needs no lock: it prints
    # where the run hangs and exits, and the run is then announced as crashed.
    faulthandler.dump_traceback_later(60 * minutes + _GRACE_SECONDS, exit=True, file=sys.__stderr__ or sys.stderr)
    try:
        yield
    finally:
        finished.set()
        faulthandler.cancel_dump_traceback_later()


def _outlive_the_console() -> None:
    """A run prints into a pipe to `serve`. If that is killed, the next line of the log must not end the run."""
    for logger in (logging.getLogger(), logging.getLogger("prefect")):
        for handler in logger.handlers:
            if isinstance(handler, PrefectConsoleHandler):
                fall_silent = partial(setattr, handler.console, "quiet", True)
                handler.console.on_broken_pipe = fall_silent  # type: ignore[method-assign]


def _watch(run: FlowRun, minutes: float, finished: threading.Event) -> None:
    deadline = time.monotonic() + 60 * minutes
    with get_client(sync_client=True) as client:
        while not finished.wait(min(_POLL_SECONDS, deadline - time.monotonic())):
            if time.monotonic() >= deadline:
                _time_out(run, minutes)
            with suppress(Exception):  # a server that is away for a while is no reason to stop
                if _is_taken_over(run, client.read_flow_run(run.id)) and not finished.is_set():
                    os._exit(0)


def _is_taken_over(started: FlowRun, now: FlowRun) -> bool:
    if now.run_count != started.run_count:
        return True
    return now.state is not None and (now.state.is_scheduled() or now.state.is_pending() or now.state.is_final())


def _time_out(run: FlowRun, minutes: float) -> None:
    message = (
        f"schedule.limit_minutes: the run was stopped after {minutes:g} minutes. Its log shows how far it came. "
        "Check the cluster and the store, or raise the limit, and retry it."
    )
    status = 1  # whoever started the process then reports a crash
    try:
        flow_run_logger(run).error(message)
        ending: State[None] = Failed(name="TimedOut", message=message)
        with get_client(sync_client=True) as client:
            client.set_flow_run_state(run.id, ending, force=True)
        status = 0
        announce_once(run, ending)
        APILogHandler().flush()
    finally:
        os._exit(status)
