"""Small builders that several test files share."""

import contextlib
import io
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pytest

from curvecast.cli import main
from curvecast.curves import build_history, loadings
from curvecast.history import History
from curvecast.schemas import MarketSettings
from curvecast.sources import SourceFile, read_market

TENORS = np.array([0.5, 1, 2, 5, 10, 20])


def market_of(content, name="rates.csv", as_of=None, **settings):
    content = content.encode() if isinstance(content, str) else content
    return read_market(MarketSettings(**settings), as_of, [SourceFile(name, content)])


def real_market(*paths, as_of=None, **settings):
    return read_market(MarketSettings(inputs=[str(path) for path in paths], **settings), as_of)


def real_history(*paths, **settings):
    return build_history(real_market(*paths, **settings))[0]


def wide(market):
    return market.published.pivot_table("value", "date", "tenor")


def curve_frame(count=400, freq="B", seed=0, tenors=TENORS, persistence=0.995, start="2001-01-01"):
    """Zero rates from three mean-reverting Nelson-Siegel factors, and a little noise."""
    rng = np.random.default_rng(seed)
    size = 0.0005 if freq == "B" else 0.002
    factors = np.zeros((count, 3))
    for t in range(1, count):
        factors[t] = persistence * factors[t - 1] + size * rng.standard_normal(3)
    rates = (factors + np.array([0.04, -0.015, 0.0])) @ loadings(np.asarray(tenors, float), 0.7308).T
    rates += 0.05 * size * rng.standard_normal(rates.shape)
    return pd.DataFrame(rates, pd.date_range(start, periods=count, freq=freq, name="date"), [f"{t:g}Y" for t in tenors])


def curve_history(*args, **kwargs):
    return History.from_frame(curve_frame(*args, **kwargs))


def write_rates(path, *args, **kwargs):
    (100 * curve_frame(*args, **kwargs)).round(4).to_csv(path)
    return path


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def table(self):
        assert self.status == 0, self.err
        return pd.read_csv(io.StringIO(self.out))

    @property
    def last_line(self):
        assert self.status == 0, self.err
        return self.out.splitlines()[-1]


def cli(*arguments):
    """The command line, in this process."""
    out, err = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True), io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["curvecast", *map(str, arguments)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        pytest.raises(SystemExit) as stopped,
    ):
        main()
    return Outcome(stopped.value.code or 0, out.buffer.getvalue().decode(), err.getvalue())


def start_cli(*arguments, env=None, **options):
    """The command line in a process group of its own, with no Prefect server configured."""
    clean = {key: value for key, value in os.environ.items() if not key.startswith("PREFECT_API")}
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    command = [sys.executable, "-m", "curvecast", *map(str, arguments)]
    return subprocess.Popen(command, env=clean | (env or {}), text=True, start_new_session=True, **options)


@contextlib.contextmanager
def browser_page(**options):
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium")):
        pytest.skip("Chromium is not on the PATH")
    flags = [
        "disable-gpu",
        "disable-quic",
        "no-first-run",
        "disable-background-networking",
        "disable-component-update",
        "disable-sync",
    ]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=[f"--{flag}" for flag in flags])
        yield browser.new_page(**options)
        browser.close()


def write_config(folder, extra=""):
    """A small monthly run: ninety month ends to June 2008."""
    write_rates(folder / "rates.csv", 90, "ME")
    settings = (
        "market: {inputs: rates.csv, quotes: zero, currency: EUR}\nhorizons: 12m\nmodels: recommended\npaths: 200\n"
    )
    small = (
        "backtest: {paths: 100}\nsolvency: {paths: 100, years: 2}\nstress: {methods: basel}\nrisk_neutral: {paths: "
        "20, years: 5}\n"
    )
    (folder / "run.yaml").write_text(settings + small + extra)
    return folder / "run.yaml"


def assert_same_tables(first, second):
    assert first.keys() == second.keys()
    for name, table in first.items():
        pd.testing.assert_frame_equal(table, second[name], check_exact=True, obj=name)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.2)
    return result


@contextlib.contextmanager
def service(command, folder, env=None, **options):
    """A process in a group and a folder of its own, with its output in that folder's `log`."""
    folder.mkdir(exist_ok=True)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    with (folder / "log").open("w") as log:
        process = subprocess.Popen(
            list(map(str, command)),
            cwd=folder,
            env=os.environ | {"PATH": path} | (env or {}),
            stdout=log,
            stderr=log,
            start_new_session=True,
            **options,
        )
        try:
            yield process
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
