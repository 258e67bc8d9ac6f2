"""How the library hands out independent pieces of work without knowing who does them."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, Protocol, TypeVar

from curvecast._fingerprint import code_version
from curvecast.errors import UnavailableError

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")


class ParallelMap(Protocol):
    """Yields `function(shared, item)` for each item, in order. `shared` is large; an item is small."""

    def __call__(
        self, function: Callable[[Shared, Item], Result], shared: Shared, items: Sequence[Item]
    ) -> Iterator[Result]: ...


def in_process(function: Callable[[Shared, Item], Result], shared: Shared, items: Sequence[Item]) -> Iterator[Result]:
    """The `ParallelMap` that needs no cluster."""
    return (function(shared, item) for item in items)


class Box:
    """Keeps a scheduler from looking inside a value. It is here so that workers need not import Prefect."""

    def __init__(self, content: Any) -> None:
        self.content = content

    def __call__(self) -> "Box":
        return self


def check_version(expected: str) -> None:
    if code_version() != expected:
        raise UnavailableError(
            f"compute: the cluster has {code_version()}, and this run has {expected}. Install the same on both."
        )


def call_boxed(work: Box, shared: Box) -> Any:
    expected, function, item = work.content
    check_version(expected)  # a worker may have joined since the run began
    _one_thread()
    return function(shared.content, item)


@cache
def _one_thread() -> None:
    """Each worker has a core, and threads could change the last digit."""
    from threadpoolctl import threadpool_limits

    threadpool_limits(1)
