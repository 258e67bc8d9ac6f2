"""Each fault has a clear outcome, and leaves earlier runs intact."""

import datetime as dt
import errno
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pandas as pd
import pytest
from helpers import assert_same_tables, cli, curve_history, free_port, service, start_cli, wait_until, write_config
from prefect.settings import get_current_settings

from curvecast import flows, tasks
from curvecast.backtest import rolling_forecasts
from curvecast.errors import CurvecastError, UnavailableError
from curvecast.models import create_model
from curvecast.orsa import configure
from curvecast.schemas import ComputeSettings
from curvecast.store import list_runs, open_run, write_run


@pytest.fixture(scope="module")
def tls(tmp_path_factory):
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import ec

    key, name, now = (
        ec.generate_private_key(ec.SECP256R1()),
        x509.Name.from_rfc4514_string("CN=test"),
        dt.datetime.now(dt.UTC),
    )
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - dt.timedelta(1), now + dt.timedelta(1))
    pem, file = serialization.Encoding.PEM, tmp_path_factory.mktemp("tls") / "both.pem"
    certificate = builder.add_extension(x509.BasicConstraints(True, None), True).sign(key, hashes.SHA256())
    file.write_bytes(
        certificate.public_bytes(pem)
        + key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    return str(file)


@pytest.fixture(scope="module")
def dask(tmp_path_factory, tls):
    """A scheduler and two workers over TLS, each in a folder of its own."""
    folder, port = tmp_path_factory.mktemp("dask"), free_port()
    address = f"tls://127.0.0.1:{port}"
    common = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--tls-ca-file",
        tls,
        "--tls-cert",
        tls,
    ]
    talkative = {"DASK_LOGGING__DISTRIBUTED": "info"}
    with ExitStack() as stack:
        stack.enter_context(service(["dask", "scheduler", "--port", port, *common], folder / "scheduler"))
        workers = [
            stack.enter_context(
                service(["dask", "worker", address, "--nthreads", 1, "--no-nanny", *common], folder / name, talkative)
            )
            for name in "ab"
        ]
        wait_until(lambda: all("Registered to" in (folder / name / "log").read_text() for name in "ab"))
        yield {"scheduler": address, "tls": {"ca_file": tls, "cert": tls}}, workers


@pytest.fixture(scope="module")
def first(tmp_path_factory, server, dask):
    file = write_config(tmp_path_factory.mktemp("faults"), f"compute: {dask[0]}")
    return file, flows.orsa(configure(file))


def test_a_worker_killed_mid_backtest_changes_nothing(dask):
    arguments = curve_history(2000), create_model("riskmetrics"), ["1d"], None, 0
    with tasks.cluster(ComputeSettings(**dask[0])) as spread:

        def killing(function, shared, items):
            for number, result in enumerate(spread(function, shared, items)):
                if number == 1:
                    dask[1][0].kill()
                yield result

        pd.testing.assert_frame_equal(
            rolling_forecasts(*arguments, killing)[0], rolling_forecasts(*arguments)[0], check_exact=True
        )
    assert dask[1][0].wait() == -signal.SIGKILL


def test_other_code_on_the_cluster_is_a_clear_error(dask, monkeypatch):
    monkeypatch.setattr("curvecast.tasks._connect.code_version", lambda: "curvecast 99")
    with pytest.raises(UnavailableError, match="this run has curvecast 99"), tasks.cluster(ComputeSettings(**dask[0])):
        pass


def test_any_cluster_class_by_configuration():
    options = {
        "n_workers": "1",
        "processes": "false",
        "protocol": "tcp",
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with tasks.cluster(ComputeSettings(cluster="distributed.LocalCluster", cluster_options=options)) as spread:
        assert list(spread(pow, 2, [3, 4])) == [8, 16]


KILLED_AT = """
import logging, os, signal, sys
from curvecast import flows, orsa
from curvecast.store._place import Place

def stop_at(text):
    if sys.argv[2] in text:
        os.kill(os.getpid(), signal.SIGKILL)

progress, write = logging.getLogger("curvecast.progress"), Place.write
progress.setLevel("INFO")
progress.addFilter(lambda record: stop_at(record.getMessage()))
Place.write = lambda place, content: stop_at(place.path) or write(place, content)
flows.orsa(orsa.configure(sys.argv[1], {"store": sys.argv[3]}))
"""


def test_a_run_killed_at_any_stage_never_looks_complete_and_the_rerun_is_the_same(first, server, tmp_path):
    client = {
        "PREFECT_API_URL": server,
        "PREFECT_API_AUTH_STRING": get_current_settings().api.auth_string.get_secret_value(),
    }
    for stage in ("Simulate and revalue", "Backtest: random-walk", "manifest.json"):
        killed = subprocess.run(
            [sys.executable, "-c", KILLED_AT, first[0], stage, tmp_path], env=os.environ | client, capture_output=True
        )
        assert (killed.returncode, list_runs(tmp_path)) == (-signal.SIGKILL, []), killed.stderr.decode()[-2000:]
    assert_same_tables(flows.orsa(configure(first[0], {"store": str(tmp_path)})).tables, first[1].tables)


def test_two_runs_of_one_month_at_once_are_both_kept(first, tmp_path):
    from contextvars import copy_context

    config = configure(first[0], {"store": str(tmp_path)})
    with ThreadPoolExecutor(2) as pool:
        runs = [future.result() for future in [pool.submit(copy_context().run, flows.orsa, config) for _ in range(2)]]
    assert len(list_runs(tmp_path)) == 2
    for run in runs:
        assert_same_tables(run.tables, first[1].tables)


@pytest.mark.parametrize("room", [0, 1, 2])
def test_a_full_disk_at_any_write_leaves_earlier_runs_intact(first, monkeypatch, room):
    store, calls = first[0].parent / "runs", iter(range(room))

    def fsync(_):
        if next(calls, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(CurvecastError, match="No space left on device"):
        write_run(
            str(store),
            "orsa",
            dt.date(2008, 6, 30),
            config={"seed": 0},
            inputs={},
            tables={"a": pd.DataFrame({"x": [1]})},
            files={"report.html": b""},
        )
    assert [folder.name for folder in (store / "orsa/2008-06-30").iterdir()] == [first[1].manifest["run_id"]]
    assert_same_tables(open_run(first[1].location).tables, first[1].tables)


def test_an_unreachable_scheduler_or_server_is_one_message(tmp_path, server):
    file, address = write_config(tmp_path), f"127.0.0.1:{free_port()}"
    outcome = cli("run", file, "--scheduler", f"tcp://{address}", "--set", "compute.timeout=1")
    assert outcome.status == 1 and f"no Dask scheduler answers at tcp://{address}" in outcome.err.splitlines()[-1]
    process = start_cli("run", file, env={"PREFECT_API_URL": f"http://{address}/api"})
    err = process.communicate()[1]
    assert process.returncode == 1 and "Traceback" not in err and address in err.splitlines()[-1]
    assert list_runs(tmp_path / "runs") == []
