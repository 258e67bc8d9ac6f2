"""How long a user waits for a whole run, beside the first release."""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil
from measure import data, seconds

CHECKOUT = Path(__file__).parents[1]
FIRST_RELEASE = "419b901"
SHARE_OF_FIRST_RELEASE = 0.6
REPEATS = 2


class Wait(NamedTuple):
    seconds: float
    processor_seconds: float  # of all the run's processes
    gigabytes: float  # the largest sum of their resident sets


def install(source, folder):
    """Lay a source tree out as its wheel is installed: with bytecode, and without compiled kernels."""
    package = folder / "curvecast"
    without_caches = shutil.ignore_patterns("__pycache__")
    shutil.copytree(source / "src/curvecast", package, ignore=without_caches)
    for name in ("flows", "tasks", "schemas"):
        shutil.copytree(source / name, package / name, ignore=without_caches)
    subprocess.run([sys.executable, "-m", "compileall", "-q", package], check=True)
    return folder


def first_release(folder):
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=CHECKOUT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def wait_for(installed, *arguments):
    """A command of one installation, in that installation's folder, with a store and a Prefect home of its own."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("PREFECT_", "NUMBA_"))}
    environment |= {"PYTHONPATH": str(installed), "PREFECT_HOME": str(installed / "prefect-home")}
    command = [sys.executable, "-m", "curvecast", *map(str, arguments)]
    used = {}
    largest = 0
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=installed, env=environment, stdout=log, stderr=log)
        while not _has_ended(process):
            with suppress(psutil.Error):
                main = psutil.Process(process.pid)
                parts = [main, *main.children(recursive=True)]
                used |= {part.pid: sum(part.cpu_times()[:2]) for part in parts}
                largest = max(largest, sum(part.memory_info().rss for part in parts))
        took = time.perf_counter() - start
        log.seek(0)
        assert process.returncode == 0, log.read()
    return Wait(took, sum(used.values()), largest / 1e9)


def _has_ended(process):
    with suppress(subprocess.TimeoutExpired):
        process.wait(0.25)
    return process.poll() is not None


def _beside(name, ours, theirs):
    share = ours.seconds / theirs.seconds
    return (
        name,
        seconds(ours.seconds),
        f"{FIRST_RELEASE}: {seconds(theirs.seconds)}",
        f"{share:.2f} of it",
        f"at most {SHARE_OF_FIRST_RELEASE}{': MISSED' * (share > SHARE_OF_FIRST_RELEASE)}",
        f"processor time {seconds(ours.processor_seconds)} and {seconds(theirs.processor_seconds)}",
    )


def bench_wait():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        released = first_release(folder / "source")
        both = [install(CHECKOUT, folder / "ours"), install(released, folder / "theirs")]
        portfolio = released / "src/curvecast/cli/portfolio.csv"
        run = ("run", "--input", data().absolute() / "fred/daily", "--portfolio", portfolio)

        yield _beside("US Treasuries: the first run after an install", *(wait_for(each, *run) for each in both))
        turns = [[wait_for(each, *run) for each in both] for _ in range(REPEATS)]
        yield _beside(f"The same, repeated; best of {REPEATS}", *map(min, zip(*turns, strict=True)))

        wait_for(both[0], "run")
        sample = wait_for(both[0], "run")
    yield (
        "The sample run, repeated",
        seconds(sample.seconds),
        "",
        f"{sample.gigabytes:.2f} GB in all processes",
        f"60 s and 2 GB{': MISSED' * (sample.seconds > 60 or sample.gigabytes > 2)}",
        f"processor time {seconds(sample.processor_seconds)}",
    )
