"""A Dask client: for a running scheduler, for any cluster class, or for local workers."""

import logging
import os
import pkgutil
import re
import signal
import tempfile
from contextlib import ExitStack, suppress
from multiprocessing import resource_tracker
from typing import Any

from curvecast._fingerprint import code_version
from curvecast._parallel import check_version
from curvecast._secrets import HIDDEN, hide_in_text, texts_within
from curvecast.errors import InputError, UnavailableError
from curvecast.schemas import ComputeSettings

_WORKER_ENVIRONMENT = {
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), 1),
    "DASK_LOGGING__DISTRIBUTED": "critical",
    # With Dask's default, glibc returns each origin's arrays to the system and has them paged in again.
    "MALLOC_TRIM_THRESHOLD_": 256 * 2**20,
    "MALLOC_MMAP_THRESHOLD_": 32 * 2**20,
    "MALLOC_TOP_PAD_": 32 * 2**20,
}
# Dask runs a preload that is given as text.
_PRELOAD = """
from curvecast._garbage import long_lived

with long_lived():
    import curvecast.orsa
"""


def connect(settings: ComputeSettings, stack: ExitStack) -> Any:
    """Whatever it starts is closed with the stack. It waits for no worker, as work may be what brings one."""
    from distributed import Client, Security

    for name in ("distributed", "tornado", "bokeh"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    if not (settings.scheduler or settings.cluster):
        return _closing(Client(_local_cluster(settings, stack), set_as_default=False, timeout=300), stack)
    target = settings.scheduler or _configured_cluster(settings, stack)
    tls = settings.tls
    try:
        security = (
            Security(require_encryption=True, tls_ca_file=tls.ca_file, tls_client_cert=tls.cert, tls_client_key=tls.key)
            if tls
            else None
        )
        client = _closing(Client(target, security=security, set_as_default=False, timeout=settings.timeout), stack)
    except (OSError, ValueError, RuntimeError, TypeError) as failure:
        address = hide_in_text(settings.scheduler or settings.cluster or "")
        raise UnavailableError(
            f"compute: no Dask scheduler answers at {address} ({_cause(failure, settings)}). Check the address and "
            "compute.tls."
        ) from None
    try:
        # Each piece of work checks its own worker, whenever that joined.
        client.sync(client.run_on_scheduler, check_version, code_version(), callback_timeout=10 * settings.timeout)
    except ImportError as failure:
        raise lacks_curvecast(failure) from None
    except OSError as failure:
        raise UnavailableError(
            f"compute: the Dask scheduler stopped answering ({_cause(failure, settings)}). Restart it, then run again."
        ) from None
    return client


def lacks_curvecast(failure: ImportError) -> UnavailableError:
    return UnavailableError(
        f"compute: the cluster lacks curvecast ({failure}). Install {code_version()} on its scheduler and workers."
    )


def _closing(client: Any, stack: ExitStack) -> Any:
    """A scheduler that is gone cannot be taken leave of, and that must not hide how the run ended."""

    def close() -> None:
        with suppress(OSError):
            client.close()

    stack.callback(close)
    return client


def _cause(failure: Exception, settings: ComputeSettings) -> str:
    """What another package said, without the cluster's options, which it may quote."""
    cause = hide_in_text(str(failure) or type(failure).__name__, [settings.scheduler, settings.cluster_options])
    for text in sorted(filter(None, texts_within(settings.cluster_options)), key=len, reverse=True):
        cause = re.sub(rf"(?<!\w){re.escape(text)}(?!\w)", HIDDEN, cause)
    return cause


def _configured_cluster(settings: ComputeSettings, stack: ExitStack) -> Any:
    from distributed.deploy.cluster import Cluster

    try:
        kind = pkgutil.resolve_name(settings.cluster or "")
        if not issubclass(kind, Cluster):
            raise TypeError("it is no Dask cluster class")
        made = stack.enter_context(kind(**settings.cluster_arguments))
        if settings.adaptive:
            made.adapt(minimum=0, maximum=settings.workers)
        elif settings.workers:
            made.scale(settings.workers)
    except Exception as failure:  # each cluster class has exceptions of its own
        raise InputError(
            f"compute.cluster: {settings.cluster} cannot be built ({_cause(failure, settings)}). Check its name, "
            "package and options."
        ) from None
    return made


def _local_cluster(settings: ComputeSettings, stack: ExitStack) -> Any:
    import dask
    from dask.system import CPU_COUNT
    from distributed import LocalCluster

    if hasattr(signal, "pthread_sigmask"):
        # Ctrl-C is for the run, which then closes the cluster. Workers inherit this thread's mask; the resource
        # tracker would lift it if it started later.
        resource_tracker.ensure_running()
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    for name in _WORKER_ENVIRONMENT:  # Dask sets these in this process, for the workers to inherit
        stack.callback(_restore, name, os.environ.get(name))
    scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="curvecast-dask-", ignore_cleanup_errors=True))
    options = {
        "temporary-directory": scratch,
        "distributed.worker.profile.enabled": False,
        "distributed.scheduler.worker-saturation": 1.0,  # no block waits behind another while a worker idles
        # Dask closes the nanny of a dead worker that is not back in 15 seconds, and on a busy machine it is not.
        "distributed.deploy.lost-worker-timeout": "24h",
        "distributed.nanny.pre-spawn-environ": _WORKER_ENVIRONMENT,
    }
    stack.enter_context(dask.config.set(options))
    return stack.enter_context(
        LocalCluster(
            n_workers=settings.workers or min(CPU_COUNT, 8),
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            memory_limit=None,
            silence_logs=logging.CRITICAL,
            preload=[_PRELOAD],
        )
    )


def _restore(name: str, value: str | None) -> None:
    if value is None:
        os.environ.pop(name, None)
    else:
        os.environ[name] = value
