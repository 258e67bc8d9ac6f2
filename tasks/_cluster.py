"""The Dask fan-out: plain functions over a cluster, with the large argument sent once."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, nullcontext
from contextvars import ContextVar
from typing import Any
from uuid import uuid4

from curvecast._fingerprint import code_version
from curvecast._parallel import Box, Item, ParallelMap, Result, Shared, call_boxed
from curvecast.errors import UnavailableError
from curvecast.schemas import ComputeSettings
from curvecast.tasks._connect import connect, lacks_curvecast
from curvecast.tasks._turns import others_may_run
from curvecast.tasks._watch import await_result

_open = ContextVar[ParallelMap | None]("cluster", default=None)
# Dask warns of a large task in case it is sent many times. The shared argument is sent once.
_LARGE_BY_DESIGN = {"distributed.admin.large-graph-warning-threshold": "2GB"}


@contextmanager
def cluster(settings: ComputeSettings) -> Iterator[ParallelMap]:
    """Within another, it is that one. A cluster of the run's own starts in the background, during the first stages."""
    if outer := _open.get():
        yield outer
        return
    settings.check_workers()
    with ExitStack() as stack, ThreadPoolExecutor(1) as pool:
        client = pool.submit(connect, settings, stack)
        if settings.scheduler or settings.cluster:
            client.result()
        spread = _OnDask(client, settings)
        stack.callback(_open.reset, _open.set(spread))
        yield spread


class _OnDask:
    def __init__(self, client: "Future[Any]", settings: ComputeSettings) -> None:
        self._client = client
        self._settings = settings

    def __call__(
        self, function: Callable[[Shared, Item], Result], shared: Shared, items: Sequence[Item]
    ) -> Iterator[Result]:
        import dask
        from distributed import KilledWorker
        from distributed.client import ClosedClientError
        from distributed.comm.core import CommClosedError

        if not items:
            return
        with nullcontext() if self._client.done() else others_may_run():
            client = self._client.result()
        futures = []
        try:
            # As a task, and not scattered, the shared argument outlives the death of the workers that hold it.
            # Keys of this call's own make Dask queue the work, and hand it to whichever worker is free.
            call = uuid4().hex
            with dask.config.set(_LARGE_BY_DESIGN):
                held = client.submit(Box(shared), key=(f"shared-{call}", 0))
            boxes = [Box((code_version(), function, item)) for item in items]
            futures = client.map(call_boxed, boxes, shared=held, key=[(f"work-{call}", i) for i in range(len(boxes))])
            for future in futures:
                with nullcontext() if future.done() else others_may_run():
                    result = await_result(client, future, self._settings)
                yield result
        except ModuleNotFoundError as failure:
            if failure.name != "curvecast":
                raise
            raise lacks_curvecast(failure) from None
        except (KilledWorker, CancelledError, CommClosedError, ClosedClientError) as failure:
            raise UnavailableError(
                f"The Dask cluster was lost, or its workers keep dying ({type(failure).__name__}). Check it and "
                "their memory, then run again."
            ) from None
        finally:
            for future in futures:
                future.release()
