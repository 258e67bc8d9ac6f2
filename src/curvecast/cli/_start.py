"""The start of a command that runs a flow: Prefect's server and Dask's workers start while the inputs are read."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING

from curvecast._own_server import own_server

if TYPE_CHECKING:
    from curvecast.schemas import ComputeSettings


@contextmanager
def server_starting() -> Iterator[None]:
    """Within it, `prefect_server` finds its own server under way. Enter it before any large import.

    Only Prefect can tell whether a profile names another server. If one does, this one stays idle.
    """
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
