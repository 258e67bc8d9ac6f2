"""A path on some file system, in which a file appears whole or not at all."""

import os
import posixpath
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from uuid import uuid4

import fsspec
from fsspec.implementations.local import LocalFileSystem

from curvecast.errors import InputError

INPUTS = "_inputs"  # beside the runs' names: every input, under its SHA-256


@dataclass(frozen=True)
class Place:
    system: Any
    path: str

    @classmethod
    def of(cls, address: str | Path) -> "Place":
        try:
            system, path = fsspec.core.url_to_fs(str(address), use_listings_cache=False)
        except (ImportError, ValueError) as failure:
            raise InputError(
                f"store {address}: {failure}. Check the address, and install its fsspec package."
            ) from None
        return cls(system, path.rstrip("/") or "/")

    def __truediv__(self, name: str) -> "Place":
        return Place(self.system, posixpath.normpath(f"{self.path}/{name}"))

    def __str__(self) -> str:
        return str(Path(self.path)) if self.is_local else str(self.system.unstrip_protocol(self.path))

    @property
    def is_local(self) -> bool:
        return isinstance(self.system, LocalFileSystem)

    def exists(self) -> bool:
        return bool(self.system.exists(self.path))

    def read(self) -> bytes:
        return bytes(self.system.cat_file(self.path))

    def write(self, content: bytes) -> None:
        if not self.is_local:
            if "s3" not in self.system.protocol:  # there, making a folder would try to make the bucket
                self.system.makedirs(posixpath.dirname(self.path), exist_ok=True)
            self.system.pipe_file(self.path, content)
            return
        target = Path(self.path)
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(f".{uuid4().hex}.partial")
        try:
            with partial.open("wb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)

    def remove(self) -> None:
        with suppress(OSError):
            self.system.rm(self.path, recursive=True)


def check_store(address: str | Path) -> None:
    """Refuse, before any work is done, a place that cannot be written. It leaves nothing behind."""
    place = Place.of(address)
    while place.is_local and not place.exists() and (place / "..").path != place.path:
        place = place / ".."
    probe = place / f".{uuid4().hex}.probe"
    try:
        probe.write(b"")
    except Exception as failure:  # each file system has exceptions of its own
        cause = (
            "a file stands in its way"
            if isinstance(failure, FileExistsError)
            else getattr(failure, "strerror", None) or failure
        )
        raise InputError(f"{address}: it cannot be written ({cause}). Choose another place.") from None
    probe.remove()
