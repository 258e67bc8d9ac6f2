"""The backtest cache. Nothing depends on it, so a fault in it costs time and never a run."""

import hashlib
import logging

from curvecast.errors import CurvecastError
from curvecast.store._place import Place, refuse_stored_run

_log = logging.getLogger("curvecast.progress")


class FileCache:
    """Each entry starts with the SHA-256 of its key and content.

    A cache that cannot be reached, or lies in a stored run, is named in a warning and then left alone.
    """

    def __init__(self, address: str) -> None:
        self._place: Place | None = None
        try:
            refuse_stored_run(address)
            self._place = Place.of(address)
        except CurvecastError as failure:
            self._give_up(failure)

    def _give_up(self, failure: CurvecastError) -> None:
        self._place = None
        _log.warning("The run goes on without its cache. %s", failure)

    def get(self, key: str) -> bytes | None:
        if self._place is None:
            return None
        try:
            entry = (self._place / key).read()
        except CurvecastError as failure:
            self._give_up(failure)
            return None
        except FileNotFoundError:
            return None
        except OSError:
            entry = b""
        if entry[:32] != _seal(key, entry[32:]):
            _log.warning("The cache entry %s is damaged or unreadable; its windows are computed again", key[:12])
            return None
        return entry[32:]

    def put(self, key: str, content: bytes) -> None:
        if self._place is None:
            return
        try:
            (self._place / key).write(_seal(key, content) + content)
        except CurvecastError as failure:
            self._give_up(failure)
        except OSError as failure:
            _log.warning("The cache cannot be written (%s); the run goes on without it", failure.strerror or failure)


def _seal(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()
