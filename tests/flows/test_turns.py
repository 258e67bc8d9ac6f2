"""Stages side by side: all in flight at once, one at a time in this process, and all ended by the first failure."""

import threading
import time
from types import SimpleNamespace

import pytest
from helpers import assert_same_tables, write_config

from curvecast import orsa, tasks
from curvecast.errors import InputError
from curvecast.orsa._publish import final_tables
from curvecast.tasks._turns import others_may_run, stop_if_abandoned


class Job(SimpleNamespace):
    __hash__ = object.__hash__
    __eq__ = object.__eq__


def job(perform, uses_cluster=True, needs=()):
    return Job(perform=perform, uses_cluster=uses_cluster, needs=needs)


def wait_without_end():
    with others_may_run():
        while True:
            stop_if_abandoned()
            time.sleep(0.01)


def test_every_models_blocks_are_handed_out_before_any_returns(tmp_path):
    models = ["historical", "riskmetrics", "random-walk"]
    inputs = orsa.load_inputs(orsa.configure(write_config(tmp_path), {"models": models, "cache": "off"}))
    all_handed_out = threading.Barrier(len(models), timeout=60)

    def cluster(function, shared, items):
        with others_may_run():
            all_handed_out.wait()
        return (function(shared, item) for item in items)

    together = orsa.run_stages(orsa.BACKTEST_STAGES, inputs, cluster, schedule=tasks.side_by_side)
    in_order = orsa.run_stages(orsa.BACKTEST_STAGES, inputs)
    assert_same_tables(final_tables(inputs, together), final_tables(inputs, in_order))


def test_no_two_stages_compute_at_once_and_a_stage_follows_those_that_it_needs():
    events = []

    def perform():
        for _ in range(5):
            events.append("in")
            time.sleep(0.001)
            events.append("out")
            with others_may_run():
                time.sleep(0.001)

    first = [job(perform), job(perform), job(perform, uses_cluster=False)]
    tasks.side_by_side([*first, job(lambda: events.append("last"), needs=first)])
    assert events == ["in", "out"] * 15 + ["last"]


@pytest.mark.parametrize(
    ("failure", "uses_cluster"), [(InputError, True), (InputError, False), (KeyboardInterrupt, False)]
)
def test_a_failure_ends_the_stages_that_wait(failure, uses_cluster):
    def fail():
        raise failure("the cause")

    before = set(threading.enumerate())
    with pytest.raises(failure, match="the cause"):
        tasks.side_by_side([job(wait_without_end), job(fail, uses_cluster), job(wait_without_end, False)])
    assert not [thread for thread in set(threading.enumerate()) - before if thread.name.startswith("stage")]
