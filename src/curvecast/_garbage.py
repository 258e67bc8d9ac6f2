"""Python's collector of reference cycles, paused while millions of cells are built."""

import atexit
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_COLLECTIONS = 20_000


@contextmanager
def collector_paused() -> Iterator[None]:
    """The collector would walk all the rows read so far again and again, and they hold no cycles for it to find."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def collector_sparing() -> Iterator[None]:
    """For a command that ends with its process: the collector runs seldom, and skips its last walks at the exit."""
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@contextmanager
def long_lived() -> Iterator[None]:
    """For imports: what exists at its end lasts as long as the process, so the collector never walks it again."""
    known = len(sys.modules)
    with collector_paused():
        yield
        if len(sys.modules) > known:
            gc.freeze()
