"""The Dask fan-out: plain functions over a cluster, with the large argument sent once."""

import logging
import signal
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from multiprocessing import resource_tracker
from typing import Any
from uuid import uuid4

from curvecast._spread import Item, Result, Shared, Spread
from curvecast.errors import UnavailableError
from curvecast.schemas import ComputeSettings

_WORKER_ENVIRONMENT = {
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), 1),
    # With Dask's default, glibc returns each origin's arrays to the system and has them paged in again.
    "MALLOC_TRIM_THRESHOLD_": 256 * 2**20,
    "MALLOC_MMAP_THRESHOLD_": 32 * 2**20,
    "MALLOC_TOP_PAD_": 32 * 2**20,
}


@contextmanager
def cluster(settings: ComputeSettings) -> Iterator[Spread]:
    """A local cluster starts in the background, while the first stages run."""
    with ExitStack() as stack, ThreadPoolExecutor(1) as pool:
        client = pool.submit(_connect, settings, stack)
        if settings.scheduler:
            client.result()
        yield _OnDask(client)


class _OnDask:
    def __init__(self, client: "Future[Any]") -> None:
        self._client = client

    def __call__(
        self, function: Callable[[Shared, Item], Result], shared: Shared, items: Sequence[Item]
    ) -> Iterator[Result]:
        if not items:
            return
        client = self._client.result()
        # As a task, and not scattered, the shared argument outlives the death of the workers that hold it.
        held = client.submit(_Box(shared), key=f"shared-{uuid4().hex}")
        futures = client.map(_call, [_Box((function, item)) for item in items], shared=held, pure=False)
        try:
            for future in futures:
                yield future.result()
        finally:
            client.cancel([future for future in futures if not future.done()])


class _Box:
    """Keeps Dask from looking inside a value."""

    def __init__(self, content: Any) -> None:
        self.content = content

    def __call__(self) -> Any:
        return self


def _call(work: _Box, shared: _Box) -> Any:
    function, item = work.content
    return function(shared.content, item)


def _connect(settings: ComputeSettings, stack: ExitStack) -> Any:
    from distributed import Client

    for name in ("distributed", "tornado", "bokeh"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    target = settings.scheduler or _local_cluster(settings, stack)
    try:
        return stack.enter_context(Client(target, set_as_default=False, timeout=30))
    except (OSError, ValueError) as failure:
        raise UnavailableError(
            f"compute.scheduler: no Dask scheduler answers at {target} ({failure}). Check the address."
        ) from None


def _local_cluster(settings: ComputeSettings, stack: ExitStack) -> Any:
    import dask
    from dask.system import CPU_COUNT
    from distributed import LocalCluster

    if hasattr(signal, "pthread_sigmask"):
        # Ctrl-C is for the run, which then closes the cluster. Workers inherit this thread's mask; the resource
        # tracker would lift it if it started later.
        resource_tracker.ensure_running()
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="curvecast-dask-", ignore_cleanup_errors=True))
    stack.enter_context(
        dask.config.set(
            {
                "temporary-directory": scratch,
                "distributed.worker.profile.enabled": False,
                "logging": {"distributed": "critical"},
                "distributed.nanny.pre-spawn-environ": _WORKER_ENVIRONMENT,
            }
        )
    )
    return stack.enter_context(
        LocalCluster(
            n_workers=settings.workers or CPU_COUNT,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            memory_limit=None,
            silence_logs=logging.CRITICAL,
            preload=["curvecast.backtest"],
        )
    )
