"""The start of a command that runs a flow: Prefect's server and Dask's workers start while the inputs are read."""

import ctypes
import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING

from curvecast._own_server import own_server

if TYPE_CHECKING:
    from curvecast.schemas import ComputeSettings

_M_ARENA_MAX = -8  # glibc's number for the setting


@contextmanager
def server_starting() -> Iterator[None]:
    """Within it, `prefect_server` finds its own server under way. Enter it before any large import.

    Only Prefect can tell whether a profile names another server. If one does, this one stays idle.
    """
    _share_one_heap()
    with nullcontext() if os.environ.get("PREFECT_API_URL") else own_server(is_watched=False):
        yield


@contextmanager
def workers_starting(settings: "ComputeSettings") -> Iterator[None]:
    """Within it, a flow finds its local workers under way. Any other cluster may cost money, and awaits the flow."""
    if settings.scheduler or settings.cluster:
        yield
        return
    from curvecast import tasks

    with tasks.cluster(settings):
        yield


def _share_one_heap() -> None:
    """glibc gives each stage's thread a heap, and what one frees no other can use: 200 MB in the sample run."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
