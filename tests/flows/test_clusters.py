"""Clusters that lose their only worker or their scheduler, or start with no worker. All are on loopback."""

import os
import signal
from contextlib import ExitStack
from operator import call

import dask
import pytest
from distributed import LocalCluster
from helpers import cli, free_port, service, wait_until, write_config

from curvecast import tasks
from curvecast.errors import InputError, UnavailableError
from curvecast.schemas import ComputeSettings

LOOPBACK = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
EMPTY = {"n_workers": "0", "processes": "False", **LOOPBACK}


def worker_id(spread):
    (number,) = spread(call, eval, ["__import__('os').getpid()"])
    return number


def test_the_only_local_worker_is_replaced_however_slowly_it_starts():
    """Dask's short patience with a restarting worker stands for a busy machine."""
    with (
        dask.config.set({"distributed.deploy.lost-worker-timeout": "10ms"}),
        tasks.cluster(ComputeSettings(workers=1, timeout=12)) as spread,
    ):
        killed = worker_id(spread)
        os.kill(killed, signal.SIGKILL)
        assert worker_id(spread) != killed


def test_an_outside_cluster_that_falls_apart_ends_the_wait(tmp_path):
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    talkative = {"DASK_LOGGING__DISTRIBUTED": "info"}
    with ExitStack() as stack:
        scheduler = stack.enter_context(service(["dask", "scheduler", "--port", port, *common], tmp_path / "scheduler"))
        command = ["dask", "worker", address, "--nthreads", 1, "--no-nanny", *common]
        worker = stack.enter_context(service(command, tmp_path / "worker", talkative))
        wait_until(lambda: "Registered to" in (tmp_path / "worker/log").read_text())
        spread = stack.enter_context(tasks.cluster(ComputeSettings(scheduler=address, timeout=1)))
        assert worker_id(spread) == worker.pid
        worker.kill()
        with pytest.raises(UnavailableError, match="has no workers, and none came in 10 seconds"):
            worker_id(spread)
        scheduler.send_signal(signal.SIGSTOP)
        with pytest.raises(UnavailableError, match="has not answered for 10 seconds"):
            worker_id(spread)
        scheduler.kill()
        with pytest.raises(UnavailableError):
            worker_id(spread)


def test_an_adaptive_scheduler_may_start_with_no_worker():
    with LocalCluster(n_workers=0, processes=False, **LOOPBACK) as outside:
        outside.adapt(minimum=0, maximum=1)
        with tasks.cluster(ComputeSettings(scheduler=outside.scheduler_address)) as spread:
            assert list(spread(pow, 2, [3, 4])) == [8, 16]


def test_a_cluster_class_can_be_adaptive():
    settings = ComputeSettings(cluster="distributed.LocalCluster", cluster_options=EMPTY, adaptive=True, workers=1)
    with tasks.cluster(settings) as spread:
        assert list(spread(pow, 2, [3, 4])) == [8, 16]


def test_options_get_their_types_and_lose_no_digit():
    given = {"account": "012345", "share": "0.5", "nanny": "False", "more": ["-1", "1:30:00", "3.10", "12e3", "no"]}
    typed = {"account": "012345", "share": 0.5, "nanny": False, "more": [-1, "1:30:00", "3.10", "12e3", "no"]}
    assert repr(ComputeSettings(cluster_options=given).cluster_arguments) == repr(typed)


class Refusing(LocalCluster):
    def __init__(self, **options):
        raise KeyError(f"refused {options}")

    def __del__(self):
        pass


def test_a_cluster_s_complaint_shows_no_option():
    settings = ComputeSettings(cluster=f"{__name__}.Refusing", cluster_options={"script": ["login hunter2"]})
    with pytest.raises(InputError, match="refused") as raised, tasks.cluster(settings):
        pass
    assert "hunter2" not in f"{raised.value} {settings!r} {settings.model_dump_json()}"


def test_too_many_workers_are_refused_with_the_limit(tmp_path):
    file = write_config(tmp_path)
    for options, limit in (
        (["--workers", 100_000], "on this machine"),
        (["--workers", 5_000], "on this machine"),
        (["--workers", 100_000, "--set", "compute.cluster=dask_jobqueue.SLURMCluster"], "10,000 for a cluster"),
    ):
        outcome = cli("run", file, *options)
        assert outcome.status == 2 and "over the limit of" in outcome.err and limit in outcome.err
