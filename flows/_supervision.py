"""What `serve` does for the runs that have no process to speak for them.

Those are the runs that its own end interrupted, and those cancelled while they waited in the schedule.
"""

import logging
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from uuid import UUID

from prefect import get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun, State, StateType
from prefect.client.schemas.sorting import FlowRunSort
from prefect.exceptions import ObjectNotFound
from prefect.settings import get_current_settings
from prefect.states import Cancelled, Crashed, Scheduled

from curvecast.errors import CurvecastError
from curvecast.flows._confinement import confined_config
from curvecast.flows._endings import SERVE_STOPPED, announce, announce_once, is_announced
from curvecast.flows._rescheduling import MONTHLY_FLOW

_UNDER_WAY = (StateType.PENDING, StateType.RUNNING, StateType.CANCELLING)
_WITHOUT_REPORT = (StateType.FAILED, StateType.CRASHED, StateType.CANCELLED)
_HOOKS_FIRST = timedelta(seconds=5)  # a run's own hooks have this long to announce its end
_OLD_NEWS = timedelta(days=7)
_log = logging.getLogger("curvecast.progress")


@contextmanager
def supervising(deployment_names: Sequence[str]) -> Iterator[None]:
    """Settle what an earlier `serve` left behind, and within it announce the endings that no hook did.

    Names are like `orsa-monthly/monthly`. It takes itself for the only `serve` of these deployments.
    """
    _settle_interrupted(deployment_names)
    stopped = threading.Event()
    watcher = threading.Thread(target=_watch, args=(deployment_names, stopped), daemon=True)
    watcher.start()
    try:
        yield
    finally:
        stopped.set()
        watcher.join(30)
        with _outliving_the_server():
            _settle_interrupted(deployment_names)


@contextmanager
def _outliving_the_server() -> Iterator[None]:
    try:
        yield
    except Exception as failure:  # the next round, or the next `serve`, finds the same runs
        _log.warning("The runs on the Prefect server could not be checked (%s).", type(failure).__name__)


def _watch(deployment_names: Sequence[str], stopped: threading.Event) -> None:
    while not stopped.wait(get_current_settings().runner.poll_frequency):
        with _outliving_the_server():
            for run in _unannounced(deployment_names):
                assert run.state is not None
                if run.state.message != SERVE_STOPPED and datetime.now(UTC) - run.state.timestamp > _HOOKS_FIRST:
                    announce_once(run, run.state)


def _runs(deployment_names: Sequence[str], states: Sequence[StateType]) -> list[FlowRun]:
    """The latest runs in these states, without those of a work pool."""
    with get_client(sync_client=True) as client:
        ids: list[UUID] = []
        for name in deployment_names:
            with suppress(ObjectNotFound):  # before its first registration
                ids.append(client.read_deployment_by_name(name).id)
        if not ids:
            return []
        wanted = FlowRunFilter.model_validate({"deployment_id": {"any_": ids}, "state": {"type": {"any_": states}}})
        runs = client.read_flow_runs(flow_run_filter=wanted, sort=FlowRunSort.EXPECTED_START_TIME_DESC)
    return [run for run in runs if not run.work_pool_name]


def _unannounced(deployment_names: Sequence[str]) -> list[FlowRun]:
    since = datetime.now(UTC) - _OLD_NEWS
    ended = _runs(deployment_names, _WITHOUT_REPORT)
    return [run for run in ended if run.state and run.state.timestamp > since and not is_announced(run)]


def _settle_interrupted(deployment_names: Sequence[str]) -> None:
    stopped = [run for run in _unannounced(deployment_names) if run.state and run.state.message == SERVE_STOPPED]
    for run in [*_runs(deployment_names, _UNDER_WAY), *stopped]:
        _settle(run)


def _settle(run: FlowRun) -> None:
    """Start a monthly run again, and end any other. A process that still works on it sees that, and stops."""
    cause = "`curvecast serve` stopped during this run."
    with get_client(sync_client=True) as client:
        if run.state_type == StateType.CANCELLING:
            ending: State[None] = Cancelled(message="It was cancelled while `curvecast serve` was down.")
        elif client.read_flow(run.flow_id).name == MONTHLY_FLOW and _has_retries_left(run):
            message = f"{cause} It starts again as soon as `serve` is up."
            client.set_flow_run_state(run.id, Scheduled(name="AwaitingRetry", message=message), force=True)
            announce(run, "interrupted", message)
            return
        else:
            ending = Crashed(message=f"{cause} Retry it in the Prefect UI.")
        client.set_flow_run_state(run.id, ending, force=True)
    announce_once(run, ending)


def _has_retries_left(run: FlowRun) -> bool:
    try:
        return run.run_count <= confined_config(run.parameters["config_file"]).schedule.retries
    except (CurvecastError, OSError):
        return False
