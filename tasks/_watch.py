"""Waiting for a Dask result, but not without end: Dask itself waits for a worker that may never come."""

import asyncio
import time
from concurrent.futures import Future, wait
from typing import Any

from curvecast.errors import UnavailableError
from curvecast.schemas import ComputeSettings
from curvecast.tasks._turns import stop_if_abandoned

_SECONDS_BETWEEN_LOOKS = 1.0


def await_result(client: Any, future: Any, settings: ComputeSettings) -> Any:
    """The future's result. Work may take any time, as long as the scheduler answers and has a worker."""
    patience = 10 * settings.timeout
    result = _in_background(client, lambda: client.gather(future, asynchronous=True))
    census = None  # the question to the scheduler, of which workers it has
    last_worker = time.monotonic()
    last_answer = last_worker
    try:
        while not wait([result], _SECONDS_BETWEEN_LOOKS).done:
            stop_if_abandoned()
            now = time.monotonic()
            if census and census.done() and not census.cancelled() and not census.exception():
                last_answer = now
                if census.result():
                    last_worker = now
                elif now - last_worker > patience:
                    raise UnavailableError(
                        f"compute: the Dask cluster has no workers, and none came in {patience:g} seconds. Start "
                        "some, set compute.workers for a cluster class, or raise compute.timeout."
                    )
                else:
                    _ask_for_workers(client, settings)
            elif census and now - last_answer > patience:
                raise UnavailableError(
                    f"compute: the Dask scheduler has not answered for {patience:g} seconds. Restart it, then run "
                    "again."
                )
            if census is None or census.done():
                census = _in_background(client, lambda: client.scheduler.ncores())
        return result.result()
    finally:
        # The gathering ends by itself when its future is released. Cancelled, it leaves an error in the log.
        if census:
            census.cancel()


def _in_background(client: Any, call: Any) -> "Future[Any]":
    """Ask on the client's event loop, so that a scheduler that never answers does not hold this thread."""

    async def answer() -> Any:
        return await call()

    return asyncio.run_coroutine_threadsafe(answer(), client.loop.asyncio_loop)


def _ask_for_workers(client: Any, settings: ComputeSettings) -> None:
    """A cluster class forgets a worker that it has lost, and starts another when it is scaled again."""
    if settings.cluster and settings.workers and not settings.adaptive:
        client.cluster.scale(settings.workers)
