"""The configured Prefect server, or one of the run's own."""

import logging
import os
import secrets
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import httpx
from prefect import get_client
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.settings import PREFECT_API_AUTH_STRING, PREFECT_API_URL, get_current_settings, temporary_settings

from curvecast.errors import UnavailableError

_START_SECONDS = 300  # a first start compiles all of Prefect
_SERVER_SETTINGS = {
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_API_DATABASE_MIGRATE_ON_START": "false",
    "DO_NOT_TRACK": "1",
    "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
    "PREFECT_SERVER_LOGGING_LEVEL": "ERROR",
}


@contextmanager
def prefect_server() -> Iterator[str]:
    """Within it, flows have a server, whose address it gives, and Prefect's log stays off the terminal."""
    with ExitStack() as stack:
        stack.enter_context(_quiet())
        address = get_current_settings().api.url
        if address:
            _check(address)
        else:
            address = stack.enter_context(_own_server())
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
def _own_server() -> Iterator[str]:
    password = f"curvecast:{secrets.token_hex(16)}"  # other users of the machine can reach loopback too
    with (
        tempfile.TemporaryDirectory(prefix="curvecast-prefect-", ignore_cleanup_errors=True) as home,
        Path(home, "log").open("w+") as log,
    ):
        inherited = {key: value for key, value in os.environ.items() if not key.startswith("PREFECT_")}
        server = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("_server_process.py"))],
            env=inherited | _SERVER_SETTINGS | {"PREFECT_HOME": home, "PREFECT_SERVER_API_AUTH_STRING": password},
            cwd=home,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
            start_new_session=True,  # Ctrl-C is for the run, which then tells the server how it ended
        )
        try:
            assert server.stdout is not None
            address = f"http://127.0.0.1:{server.stdout.readline().strip()}/api"
            os.environ["no_proxy"] = ",".join(
                filter(None, [os.environ.get("no_proxy") or os.environ.get("NO_PROXY"), "127.0.0.1"])
            )
            try:
                # The port is bound already, so this waits in its queue until the server is up.
                httpx.get(f"{address}/health", timeout=_START_SECONDS, trust_env=False).raise_for_status()
            except httpx.HTTPError:
                log.seek(0)
                raise UnavailableError(
                    f"The run's own Prefect server did not start: {log.read()[-500:].strip()}"
                ) from None
            with temporary_settings({PREFECT_API_URL: address, PREFECT_API_AUTH_STRING: password}):
                try:
                    yield address
                finally:
                    for worker in (APILogWorker, EventsWorker):
                        with suppress(Exception):
                            worker.drain_all(timeout=10)
        finally:
            server.kill()
            server.communicate()
