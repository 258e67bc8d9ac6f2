"""The configured Prefect server, or one of the run's own."""

import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import httpx
from prefect import get_client
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.settings import PREFECT_API_AUTH_STRING, PREFECT_API_URL, get_current_settings, temporary_settings

from curvecast._own_server import OwnServer, own_server
from curvecast.errors import UnavailableError

_START_SECONDS = 300  # a first start compiles all of Prefect


@contextmanager
def prefect_server() -> Iterator[str]:
    """Within it, flows have a server, whose address it gives, and Prefect's log stays off the terminal."""
    with ExitStack() as stack:
        stack.enter_context(_quiet())
        address = get_current_settings().api.url
        if address:
            _check(address)
        else:
            server = stack.enter_context(own_server())
            address = stack.enter_context(_using(server))
        yield address


@contextmanager
def _quiet() -> Iterator[None]:
    loggers = [
        logging.getLogger(name)
        for name in ("", "prefect", "prefect.flow_runs", "prefect.task_runs", "prefect._internal")
    ]
    consoles = {
        handler: handler.level
        for logger in loggers
        for handler in logger.handlers
        if isinstance(handler, logging.StreamHandler)
    }
    for handler in consoles:
        handler.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for handler, level in consoles.items():
            handler.setLevel(level)


def _check(address: str) -> None:
    shown = httpx.URL(address).copy_with(userinfo=b"")
    try:
        with get_client(sync_client=True, httpx_settings={"timeout": 20}) as client:
            client.hello().raise_for_status()
    except (httpx.HTTPError, RuntimeError) as failure:
        raise UnavailableError(
            f"PREFECT_API_URL: the Prefect server at {shown} cannot be used "
            f"({str(failure).splitlines()[0] if str(failure) else 'time-out'}). "
            "Start it and check PREFECT_API_AUTH_STRING, or unset the address to run without one."
        ) from None


@contextmanager
def _using(server: OwnServer) -> Iterator[str]:
    os.environ["no_proxy"] = ",".join(
        filter(None, [os.environ.get("no_proxy") or os.environ.get("NO_PROXY"), "127.0.0.1"])
    )
    try:
        # The port is bound already, so this waits in its queue until the server is up.
        httpx.get(f"{server.address}/health", timeout=_START_SECONDS, trust_env=False).raise_for_status()
    except httpx.HTTPError:
        raise UnavailableError(f"The run's own Prefect server did not start: {server.last_words()}") from None
    with temporary_settings({PREFECT_API_URL: server.address, PREFECT_API_AUTH_STRING: server.password}):
        try:
            yield server.address
        finally:
            for worker in (APILogWorker, EventsWorker):
                with suppress(Exception):
                    worker.drain_all(timeout=10)
