"""How far the backtests of all models can be spread: their work, their longest chain, and what follows from both."""

import time

from measure import data, seconds

from curvecast import orsa
from curvecast.models import model_names

WORKERS = 200


class Stopwatch:
    """A `ParallelMap` that computes here, and notes the processor time of each piece of each batch."""

    def __init__(self):
        self.batches = []

    def __call__(self, function, shared, items):
        pieces = []
        self.batches.append(pieces)
        for item in items:
            start = time.process_time()
            result = function(shared, item)
            pieces.append(time.process_time() - start)
            yield result


def bench_all_models(start="2022-01-01"):
    settings = {"market": {"inputs": [str(data() / "fred/daily")]}, "models": model_names(), "cache": "off"}
    backtest = {"start": start}
    # One origin of each model loads its libraries and kernels, which a worker does only once.
    _measure(settings | {"backtest": {"start": "2024-12-31", "end": "2024-12-31"}})
    batches, serial = _measure(settings | {"backtest": backtest})

    pieces = [piece for batch in batches for piece in batch]
    work = sum(pieces)
    longest = max(pieces)
    chain = serial + longest
    # Brent's bound for a scheduler that leaves no worker idle while a block waits.
    projected = work / WORKERS + chain
    one_by_one = serial + sum(sum(batch) / WORKERS + max(batch, default=0) for batch in batches)
    name = f"Backtests of {len(batches)} models since {start}"
    yield f"{name}: the work", seconds(work), "", f"{len(pieces):,} blocks, all in flight at once", "", ""
    parts = f"the longest block, {seconds(longest)}, and {seconds(serial)} to cut, join and score in the flow"
    yield "Their longest chain", seconds(chain), "", parts, "", ""
    yield (
        f"PROJECTION, not measured: the same on {WORKERS} workers",
        seconds(projected),
        f"model after model: {seconds(one_by_one)}",
        f"{(work + serial) / projected:.0f} times as fast as one worker",
        "none",
        "work / workers + longest chain; without start-up and network",
    )


def _measure(settings):
    """The seconds of each model's blocks, and those spent in the flow's own process."""
    inputs = orsa.load_inputs(orsa.configure(None, settings))
    orsa.model_history(inputs)
    stopwatch = Stopwatch()
    start = time.process_time()
    orsa.run_stages(orsa.BACKTEST_STAGES, inputs, stopwatch)
    return stopwatch.batches, time.process_time() - start - sum(map(sum, stopwatch.batches))
