"""A Dask client: for a running scheduler, for any cluster class, or for local workers."""

import logging
import os
import pkgutil
import signal
import tempfile
from contextlib import ExitStack
from multiprocessing import resource_tracker
from typing import Any

import yaml

from curvecast._fingerprint import code_version
from curvecast._spread import check_version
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


def connect(settings: ComputeSettings, stack: ExitStack) -> Any:
    """Whatever it starts is closed with the stack."""
    from distributed import Client, Security

    for name in ("distributed", "tornado", "bokeh"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    if not (settings.scheduler or settings.cluster):
        return stack.enter_context(Client(_local_cluster(settings, stack), set_as_default=False, timeout=300))
    target, tls = settings.scheduler or _configured_cluster(settings, stack), settings.tls
    try:
        security = (
            Security(require_encryption=True, tls_ca_file=tls.ca_file, tls_client_cert=tls.cert, tls_client_key=tls.key)
            if tls
            else None
        )
        client = stack.enter_context(Client(target, security=security, set_as_default=False, timeout=settings.timeout))
    except (OSError, ValueError, RuntimeError, TypeError) as failure:
        raise UnavailableError(
            f"compute: no Dask scheduler answers at {target} ({failure}). Check the address and compute.tls."
        ) from None
    try:
        client.wait_for_workers(1, timeout=10 * settings.timeout)
    except TimeoutError:
        raise UnavailableError(
            f"compute: the Dask scheduler at {target} has no workers. Start some, or raise compute.timeout."
        ) from None
    try:
        client.run_on_scheduler(check_version, code_version())
        client.run(check_version, code_version())
    except ImportError as failure:
        raise UnavailableError(
            f"compute: the cluster lacks curvecast ({failure}). Install {code_version()} on its scheduler and workers."
        ) from None
    return client


def _typed(value: Any) -> Any:
    """A configuration's values are text, and a cluster class wants numbers and flags. Times such as 1:30:00 stay
    text.
    """
    if isinstance(value, dict):
        return {key: _typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_typed, value))
    return (
        yaml.safe_load(value) if isinstance(value, str) and (value.isdigit() or value in ("true", "false")) else value
    )


def _configured_cluster(settings: ComputeSettings, stack: ExitStack) -> Any:
    from distributed.deploy.cluster import Cluster

    try:
        kind = pkgutil.resolve_name(settings.cluster or "")
        if not issubclass(kind, Cluster):
            raise TypeError("it is no Dask cluster class")
        made = stack.enter_context(kind(**_typed(settings.cluster_options)))
    except (ImportError, AttributeError, TypeError, ValueError, RuntimeError, OSError) as failure:
        raise InputError(
            f"compute.cluster: {settings.cluster} cannot be built ({failure}). Check its name, package and options."
        ) from None
    if settings.workers:
        made.scale(settings.workers)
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
            preload=["curvecast.orsa"],
        )
    )


def _restore(name: str, value: str | None) -> None:
    if value is None:
        os.environ.pop(name, None)
    else:
        os.environ[name] = value
