"""The backtest cache. Nothing depends on it, so a fault in it costs time and never a run."""

import hashlib
import logging

from curvecast.store._place import Place

_log = logging.getLogger("curvecast.progress")


class FileCache:
    """Each entry starts with the SHA-256 of its key and content."""

    def __init__(self, address: str) -> None:
        self._place = Place.of(address)

    def get(self, key: str) -> bytes | None:
        try:
            entry = (self._place / key).read()
        except FileNotFoundError:
            return None
        except OSError:
            entry = b""
        if entry[:32] != _seal(key, entry[32:]):
            _log.warning("The cache entry %s is damaged or unreadable; its windows are computed again", key[:12])
            return None
        return entry[32:]

    def put(self, key: str, content: bytes) -> None:
        try:
            (self._place / key).write(_seal(key, content) + content)
        except OSError as failure:
            _log.warning("The cache cannot be written (%s); the run goes on without it", failure.strerror or failure)


def _seal(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()
