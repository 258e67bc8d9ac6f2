"""Stored runs, opened."""

import hashlib
import io
import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from curvecast._run_folder import MANIFEST
from curvecast.errors import CurvecastError, InputError
from curvecast.store._place import INPUTS, Place

FORMAT_VERSION = 1
_KINDS = {
    **dict.fromkeys(("name", "as_of", "run_id", "created"), str),
    **dict.fromkeys(("config", "outputs", "versions"), dict),
    "format_version": int,
    "inputs": list,
}


@dataclass(frozen=True, eq=False, repr=False)
class StoredRun:
    """A complete run. Whatever is read from it is checked against the manifest's hashes."""

    location: str
    manifest: Mapping[str, Any]

    def __repr__(self) -> str:
        return f"<StoredRun {self.manifest['name']} at {self.manifest['as_of']}, {len(self.table_names)} tables>"

    @property
    def table_names(self) -> list[str]:
        return [Path(path).stem for path in self.manifest["outputs"] if path.startswith("tables/")]

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table, by name."""
        return {name: self.table(name) for name in self.table_names}

    def table(self, name: str) -> pd.DataFrame:
        """One table, such as `solvency`. docs/tables.md describes them all."""
        if name not in self.table_names:
            known = ", ".join(sorted(self.table_names))
            raise InputError(f"{self.location}: it has no table {name!r}. Choose from: {known}.")
        return pd.read_parquet(io.BytesIO(self.file(f"tables/{name}.parquet")))

    def file(self, path: str) -> bytes:
        """An output, such as `report.html`."""
        if path not in self.manifest["outputs"]:
            raise InputError(f"{self.location}: it has no {path}. It has: {', '.join(self.manifest['outputs'])}.")
        return _checked(Place.of(self.location) / path, self.manifest["outputs"][path], path)

    def inputs(self, role: str) -> list[tuple[str, bytes]]:
        """The names and contents of the archived files in a role, such as `market` or `portfolio`."""
        archive = Place.of(self.location) / f"../../../{INPUTS}"
        entries = [entry for entry in self.manifest["inputs"] if entry["role"] == role]
        return [
            (entry["name"], _checked(archive / entry["sha256"], entry["sha256"], entry["name"])) for entry in entries
        ]


def _checked(place: Place, digest: str, name: str) -> bytes:
    try:
        content = place.read()
    except FileNotFoundError:
        raise CurvecastError(f"{place}: {name} is missing from the store. Restore it from a backup.") from None
    if hashlib.sha256(content).hexdigest() != digest:
        raise CurvecastError(f"{place}: {name} has changed since it was stored. Restore it from a backup.")
    return content


def read_run(folder: Place) -> StoredRun | None:
    """The run in this very folder, or None without a manifest. One that cannot be used raises CurvecastError."""
    try:
        manifest = json.loads((folder / MANIFEST).read())
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as failure:
        raise CurvecastError(
            f"{folder / MANIFEST}: it cannot be read ({failure.strerror or failure}). Check its permissions."
        ) from None
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError):
        manifest = None
    version = manifest.get("format_version") if isinstance(manifest, dict) else None
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(f"{folder}: its format, {version}, is newer than this curvecast. Upgrade it.")
    if version is None or not _is_whole(manifest):
        raise CurvecastError(f"{folder / MANIFEST}: it is damaged. Restore it from a backup, or remove the run.")
    return StoredRun(str(folder), manifest)


def _is_whole(manifest: Mapping[str, Any]) -> bool:
    if not all(isinstance(manifest.get(key), kind) for key, kind in _KINDS.items()):
        return False
    return all(isinstance(entry, dict) and entry.keys() >= {"role", "name", "sha256"} for entry in manifest["inputs"])
