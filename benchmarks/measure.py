"""Timing, peak memory and the rows of the table."""

import os
import subprocess
import sys
import time
from pathlib import Path


def data():
    if "CURVECAST_DATA" not in os.environ:
        sys.exit("Set CURVECAST_DATA to the folder of real rate files.")
    return Path(os.environ["CURVECAST_DATA"])


def timed(function, repeats=3):
    """The best time of several calls, so that compiling does not count, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - start)
    return min(times), result


def seconds(value):
    return f"{value:.3g} s" if value >= 0.5 else f"{value * 1e3:.3g} ms" if value >= 5e-4 else f"{value * 1e6:.3g} µs"


def faster(name, ours, peer_name, peer, target, agreement):
    ratio = peer / ours
    verdict = f"{target} times{'' if ratio >= target else ': MISSED'}" if target else "none"
    return (
        name,
        seconds(ours),
        f"{peer_name}: {seconds(peer)}",
        f"{ratio:,.{int(ratio < 20)}f} times as fast",
        verdict,
        agreement,
    )


def peak(script, *arguments):
    """Seconds and gigabytes of a script in a process of its own."""
    report = "\nprint(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"  # getrusage counts the parent's
    folders = [str(Path(__file__).parents[1] / "tests"), os.environ.get("PYTHONPATH")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, folders))}
    took, output = timed(
        lambda: subprocess.check_output([sys.executable, "-c", script + report, *map(str, arguments)], env=environment),
        1,
    )
    return took, int(output.split()[-1]) / 1e6


def within(name, took, gigabytes, limit=2):
    return name, seconds(took), "", f"{gigabytes:.2f} GB", f"{limit} GB{'' if gigabytes <= limit else ': MISSED'}", ""
