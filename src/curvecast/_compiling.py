"""One process on a machine compiles a kernel. The others wait for it, and then find the kernel in numba's cache."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from numba.core.compiler_lock import global_compiler_lock

_PATIENCE_SECONDS = 60.0  # the other process may have been suspended
_depth = 0  # a kernel compiles those that it calls


@contextmanager
def compile_alone(source: str) -> Iterator[None]:
    """Lock a kernel's source file against other processes. Where it cannot be locked, each compiles for itself."""
    global _depth
    with global_compiler_lock, ExitStack() as stack:
        if not _depth:
            with suppress(OSError):
                _lock(stack.enter_context(Path(source).open("rb")))
        _depth += 1
        try:
            yield
        finally:
            _depth -= 1


def _lock(file: IO[bytes]) -> None:
    """The lock ends when the file is closed, or its process dies."""
    if sys.platform == "win32":
        return
    import fcntl

    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        try:
            return fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            time.sleep(0.02)
