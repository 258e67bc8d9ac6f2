"""Whole runs: start-up, clusters, Prefect's overhead, reuse and backfills."""

import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import numpy as np
import psutil
from helpers import write_config, write_rates
from measure import data, seconds, timed

from curvecast import flows, orsa, tasks
from curvecast._parallel import in_process
from curvecast.schemas import ComputeSettings


def _ratio(name, ours, peer_name, peer, most, agreement=""):
    verdict = f"at most {most:.2f}{': MISSED' * (ours > most * peer)}"
    return name, seconds(ours), f"{peer_name}: {seconds(peer)}", f"{ours / peer:.2f} of it", verdict, agreement


def _watched(*arguments, cwd):
    """Seconds of a command, and the gigabytes of all its processes each second, as the sum of their resident sets."""
    sizes, done = [], threading.Event()
    process = psutil.Popen([sys.executable, "-m", "curvecast", *map(str, arguments)], cwd=cwd, stdout=-3, stderr=-3)

    def watch():
        while not done.wait(1):
            try:
                sizes.append(sum(part.memory_info().rss for part in [process, *process.children(True)]) / 1e9)
            except psutil.Error:
                continue

    threading.Thread(target=watch).start()
    took, status = timed(process.wait, 1)
    done.set()
    assert status == 0, arguments
    return took, np.array(sizes)


def bench_sample():
    took, _ = timed(lambda: subprocess.check_output([sys.executable, "-m", "curvecast", "--help"]))
    yield "`curvecast --help`", seconds(took), "", "", f"0.5 s{': MISSED' * (took > 0.5)}", ""
    with tempfile.TemporaryDirectory() as folder:
        for name, target in (("The sample run, empty cache", ""), ("The sample run, repeated", "60 s and 2 GB")):
            took, sizes = _watched("run", cwd=folder)
            missed = bool(target and (took > 60 or sizes.max() > 2))
            yield name, seconds(took), "", f"{sizes.max():.2f} GB in all processes", target + ": MISSED" * missed, ""


def _bare(inputs, spread):
    history, horizons, _ = orsa.model_history(inputs)
    return [orsa.backtest_model(history, model, horizons, inputs.config, spread) for model in inputs.models]


def _same(first, second):
    assert all(a.tables["forecasts"].equals(b.tables["forecasts"]) for a, b in zip(first, second, strict=True))
    return "identical forecasts"


def bench_cluster():
    settings = {"market": {"inputs": [str(data() / "fred/daily")]}, "models": ["fgd"], "horizons": ["10d"]}
    config = orsa.configure(None, settings | {"cache": "off", "backtest": {"daily_years": 7, "paths": 10_000}})
    inputs, times, results = orsa.load_inputs(config), {}, {}
    short = config.model_copy(update={"backtest": config.backtest.model_copy(update={"daily_years": 1, "paths": 100})})
    for workers in (1, 2):
        with tasks.cluster(ComputeSettings(workers=workers)) as spread:
            _bare(orsa.load_inputs(short), spread)
            times[workers], results[workers] = timed(lambda spread=spread: _bare(inputs, spread), 1)
    origins, speed = results[2][0].tables["forecasts"]["origin"].nunique(), times[1] / times[2]
    yield (
        f"An FGD backtest of {origins:,} origins on two workers",
        seconds(times[2]),
        f"one worker: {seconds(times[1])}",
        f"{speed:.2f} times as fast",
        f"1.7 times{': MISSED' * (speed < 1.7)}",
        _same(results[1], results[2]),
    )
    two = ComputeSettings(workers=2)
    with flows.prefect_server(), tasks.cluster(two) as spread, tempfile.TemporaryDirectory() as folder:

        def bare():
            read = orsa.load_inputs(config)
            orsa.publish_backtest(read, [orsa.score_backtests(_bare(read, spread))], folder)

        flows.backtest(short, folder)
        turns = [[timed(run, 1)[0] for run in (lambda: flows.backtest(config, folder), bare)] for _ in range(2)]
    under, alone = np.mean(turns, axis=0).tolist()
    yield _ratio("The same under Prefect, files to report; mean of two", under, "bare", alone, 1.15)


def bench_reuse():
    with tempfile.TemporaryDirectory() as folder:
        settings = {"market": {"inputs": [str(data() / "fred/daily")]}, "store": folder}
        march, february = (
            orsa.load_inputs(orsa.configure(None, settings | {"as_of": day})) for day in ("2026-03-31", "2026-02-28")
        )
        first, _ = timed(lambda: _bare(february, in_process), 1)
        second, cached = timed(lambda: _bare(march, in_process), 1)
        uncached = orsa.load_inputs(march.config.model_copy(update={"cache": "off"}))
        agreement = _same(cached, _bare(uncached, in_process))
    yield _ratio("Next month's default backtests", second, "the first month's", first, 0.2, agreement)


def bench_backfill():
    with tempfile.TemporaryDirectory() as folder:
        file = write_config(Path(folder))
        file.write_text(file.read_text().replace("recommended", "random-walk"))
        write_rates(Path(folder) / "rates.csv", 190, "ME")
        took, sizes = _watched("backfill", file, "--from", "2006-07", "--to", "2016-06", cwd=folder)
    _, early, _, late = (np.median(part) for part in np.array_split(sizes, 4))
    result = f"{early:.2f} GB in its second quarter, {late:.2f} GB in its last"
    yield (
        "A backfill of 120 small months",
        seconds(took),
        "",
        result,
        f"flat{': MISSED' * bool(late > 1.1 * early)}",
        "",
    )
