"""A path on some file system, in which a file appears whole or not at all."""

import os
import posixpath
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from uuid import uuid4

import fsspec
from fsspec.implementations.local import LocalFileSystem

from curvecast._run_folder import MANIFEST, marks_a_run, refuse_run_folder, stored_run_error
from curvecast._secrets import HIDDEN, hide_in_text
from curvecast.errors import CurvecastError, InputError, UnavailableError

INPUTS = "_inputs"  # beside the runs' names: every input, under its SHA-256
# By default s3fs and botocore each try five times, and a server that hangs holds one request for six minutes.
_S3_PATIENCE = {"connect_timeout": 5, "read_timeout": 10, "retries": {"mode": "standard", "total_max_attempts": 3}}


@dataclass(frozen=True)
class Place:
    """A file system that does not answer raises UnavailableError, whatever is asked of it."""

    system: Any
    path: str

    @classmethod
    def of(cls, address: str | Path) -> "Place":
        text = str(address)
        shown = hide_in_text(text)
        is_s3 = text.startswith(("s3://", "s3a://"))
        options: dict[str, Any] = {"use_listings_cache": False}
        if is_s3 and f"://{HIDDEN}@" in shown:
            raise InputError(
                f"store {shown}: an S3 address takes no credentials. Put them in the environment, as "
                "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY."
            )
        if is_s3:
            options["config_kwargs"] = _S3_PATIENCE | fsspec.config.conf.get("s3", {}).get("config_kwargs", {})
        try:
            system, path = fsspec.core.url_to_fs(text, **options)
        except (ImportError, ValueError) as failure:
            cause = hide_in_text(str(failure), text)
            raise InputError(f"store {shown}: {cause}. Check the address, and install its fsspec package.") from None
        except Exception as failure:  # some file systems connect at once
            raise _unavailable(text, failure) from None
        if is_s3:
            system.retries = 1
        return cls(system, path.rstrip("/") or "/")

    def __truediv__(self, name: str) -> "Place":
        return Place(self.system, posixpath.normpath(f"{self.path}/{name}"))

    def __str__(self) -> str:
        return str(Path(self.path)) if self.is_local else str(self.system.unstrip_protocol(self.path))

    @property
    def is_local(self) -> bool:
        return isinstance(self.system, LocalFileSystem)

    @property
    def name(self) -> str:
        return posixpath.basename(self.path)

    @contextmanager
    def _answering(self) -> Iterator[None]:
        try:
            yield
        except (FileNotFoundError, FileExistsError, NotADirectoryError, IsADirectoryError, PermissionError):
            raise  # these are answers
        except Exception as failure:  # each file system has exceptions of its own
            if self.is_local:
                raise
            if type(failure).__name__ == "ParamValidationError":  # botocore's, which need not be installed
                raise InputError(f"store {self}: this is no valid address. Check the bucket's name.") from None
            raise _unavailable(str(self), failure) from None

    def exists(self) -> bool:
        with self._answering():
            return bool(self.system.exists(self.path))

    def read(self) -> bytes:
        with self._answering():
            return bytes(self.system.cat_file(self.path))

    def folders(self) -> list["Place"]:
        """Those directly within it. fsspec's own `find` would pass over a folder that it fails to list."""
        try:
            with self._answering():
                entries = self.system.ls(self.path, detail=True)
        except (FileNotFoundError, NotADirectoryError):
            return []
        paths = {entry["name"].rstrip("/") for entry in entries if entry["type"] == "directory"}
        return [Place(self.system, path) for path in sorted(paths - {self.path})]

    def write(self, content: bytes) -> None:
        if not self.is_local:
            with self._answering():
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
        with suppress(OSError, CurvecastError), self._answering():
            self.system.rm(self.path, recursive=True)


def _unavailable(address: str, failure: Exception) -> UnavailableError:
    cause = str(failure).partition("\n")[0] or type(failure).__name__
    message = f"{address}: the store cannot be reached ({cause}). Check the network and credentials, or try later."
    return UnavailableError(hide_in_text(message, address))


def refuse_stored_run(address: str | Path) -> None:
    """Raise InputError if this file, folder or fsspec address, which need not exist, is a stored run or lies in one."""
    place = Place.of(address)
    if place.is_local:
        refuse_run_folder(place.path)
        return
    path = posixpath.normpath(place.path)
    while path.strip("/"):
        folder = Place(place.system, path)
        with suppress(OSError):  # there is no manifest, or the credentials do not reach this far up
            if marks_a_run(folder.name, (folder / MANIFEST).read()):
                raise stored_run_error(address, folder)
        path = posixpath.dirname(path)


def check_store(address: str | Path) -> None:
    """Refuse, before any work is done, a place that cannot or must not be written. It leaves nothing behind."""
    refuse_stored_run(address)
    place = Place.of(address)
    while place.is_local and not place.exists() and (place / "..").path != place.path:
        place = place / ".."
    probe = place / f".{uuid4().hex}.probe"
    try:
        probe.write(b"")
    except (OSError, ValueError) as failure:
        cause = (
            "a file stands in its way"
            if isinstance(failure, FileExistsError)
            else getattr(failure, "strerror", None) or failure
        )
        message = f"{address}: it cannot be written ({cause}). Choose another place."
        raise InputError(hide_in_text(message, str(address))) from None
    probe.remove()
