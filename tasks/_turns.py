"""Stages that take turns in the flow's process, so that the cluster holds the work of them all at once.

One stage runs here at a time, and hands on its turn only while it waits for the cluster. Python would run no two
threads at once anyway, and so the objects that stages share need no locks.
"""

import threading
import time
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import ContextVar, copy_context

from curvecast.orsa import Job

_SECONDS_TO_STOP = 10.0  # for a stage that is computing when the run ends


class Abandoned(BaseException):
    """Ends a stage whose run has failed or was interrupted. No handler of a stage's own failures catches it."""


class _Turns:
    """A lock that is granted in the order of asking, and that can be closed to all."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._queue: deque[threading.Thread] = deque()  # the first has the turn
        self.is_closed = False

    def enqueue(self, thread: threading.Thread) -> None:
        with self._changed:
            self._queue.append(thread)

    def wait(self) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self.is_closed or self._queue[0] is threading.current_thread())
        if self.is_closed:
            raise Abandoned

    def take(self) -> None:
        self.enqueue(threading.current_thread())
        self.wait()

    def hand_on(self) -> None:
        with self._changed:
            if threading.current_thread() in self._queue:
                self._queue.remove(threading.current_thread())
            self._changed.notify_all()

    def close(self) -> None:
        with self._changed:
            self.is_closed = True
            self._changed.notify_all()


_turns = ContextVar[_Turns | None]("turns", default=None)


@contextmanager
def others_may_run() -> Iterator[None]:
    """Within it, this stage only waits. It must touch nothing that stages share."""
    turns = _turns.get()
    if turns is None:
        yield
        return
    turns.hand_on()
    try:
        yield
    except Exception:
        turns.take()
        raise
    turns.take()


def stop_if_abandoned() -> None:
    """For a stage to call now and then while it waits."""
    turns = _turns.get()
    if turns and turns.is_closed:
        raise Abandoned


def side_by_side(jobs: Sequence[Job]) -> None:
    """Do the jobs: those that wait for the cluster each in a thread, and meanwhile the others here.

    The first failure, or an interrupt, ends them all.
    """
    turns = _Turns()
    token = _turns.set(turns)
    failures: list[BaseException] = []
    done: dict[Job, Future[None]] = {job: Future() for job in jobs}

    def perform(job: Job) -> None:
        if not all(done[needed].done() for needed in job.needs):
            with others_may_run():
                _wait_for([done[needed] for needed in job.needs])
        job.perform()
        done[job].set_result(None)

    def in_thread(job: Job) -> None:
        try:
            turns.wait()
            perform(job)
        except BaseException as failure:
            failures.append(failure)
            turns.close()
        finally:
            turns.hand_on()

    waiting = [job for job in jobs if job.uses_cluster]
    threads = [
        threading.Thread(name="stage", target=copy_context().run, args=(in_thread, job), daemon=True) for job in waiting
    ]
    try:
        for thread in threads:
            turns.enqueue(thread)
            thread.start()
        for job in jobs:
            if not job.uses_cluster:
                turns.take()
                perform(job)
                turns.hand_on()
        _wait_for(list(done.values()))
    except Abandoned:
        raise failures[0] from failures[0].__cause__
    finally:
        turns.close()
        _turns.reset(token)
        deadline = time.monotonic() + _SECONDS_TO_STOP
        for thread in filter(threading.Thread.is_alive, threads):
            thread.join(deadline - time.monotonic())


def _wait_for(futures: Sequence["Future[None]"]) -> None:
    while wait(futures, timeout=0.2).not_done:
        stop_if_abandoned()
