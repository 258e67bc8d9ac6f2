"""The process of a run's own Prefect server. This imports nothing heavy, so a command can start it first of all."""

import os
import secrets
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

_SETTINGS = {
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_API_DATABASE_MIGRATE_ON_START": "false",
    "DO_NOT_TRACK": "1",
    "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
    "PREFECT_SERVER_LOGGING_LEVEL": "ERROR",
}
# These services keep the records of events and tasks for whoever looks at the server.
_WITHOUT_RECORDS = {
    f"PREFECT_SERVER_SERVICES_{service}_ENABLED": "false"
    for service in ("EVENT_PERSISTER", "TASK_RUN_RECORDER", "TRIGGERS")
} | {"PREFECT_SERVER_EVENTS_STREAM_OUT_ENABLED": "false"}


class OwnServer(NamedTuple):
    address: str  # bound already, though the server may still be starting
    password: str
    log: Path

    def last_words(self) -> str:
        return self.log.read_text(errors="replace")[-500:].strip()


_started = ContextVar[OwnServer | None]("own server", default=None)


@contextmanager
def own_server(is_watched: bool = True) -> Iterator[OwnServer]:
    """Start a server without waiting for it; within another, it is that one. It ends with its parent at the latest.

    Unless it `is_watched`, nobody will ask it about tasks and events, and it keeps no record of them.
    """
    if outer := _started.get():
        yield outer
        return
    password = f"curvecast:{secrets.token_hex(16)}"  # other users of the machine can reach loopback too
    flows = find_spec("curvecast.flows")
    assert flows and flows.origin
    with tempfile.TemporaryDirectory(prefix="curvecast-prefect-", ignore_cleanup_errors=True) as home:
        inherited = {key: value for key, value in os.environ.items() if not key.startswith("PREFECT_")}
        own = {"PREFECT_HOME": home, "PREFECT_SERVER_API_AUTH_STRING": password}
        log = Path(home, "log")
        with log.open("w") as log_file:
            process = subprocess.Popen(
                [sys.executable, "-P", str(Path(flows.origin).with_name("_server_process.py"))],
                env=inherited | _SETTINGS | ({} if is_watched else _WITHOUT_RECORDS) | own,
                cwd=home,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log_file,
                text=True,
                start_new_session=True,  # Ctrl-C is for the run, which then tells the server how it ended
            )
        try:
            assert process.stdout is not None
            server = OwnServer(f"http://127.0.0.1:{process.stdout.readline().strip()}/api", password, log)
            _started.set(server)
            yield server
        finally:
            _started.set(None)
            process.kill()
            process.communicate()
