"""Stored runs, opened."""

import hashlib
import io
import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from curvecast.errors import CurvecastError, InputError
from curvecast.store._place import INPUTS, Place

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
_KEYS = {"format_version", "name", "as_of", "run_id", "created", "config", "inputs", "outputs", "versions"}


@dataclass(frozen=True, eq=False, repr=False)
class StoredRun:
    """A complete run. Whatever is read from it is checked against the manifest's hashes."""

    location: str
    manifest: Mapping[str, Any]

    def __repr__(self) -> str:
        return f"StoredRun({self.location!r})"

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        paths = [path for path in self.manifest["outputs"] if path.startswith("tables/")]
        return {Path(path).stem: self.table(Path(path).stem) for path in paths}

    def table(self, name: str) -> pd.DataFrame:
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


def open_run(location: str | Path) -> StoredRun:
    """The run in this folder; or the latest complete one, in a folder `STORE/NAME/AS_OF`."""
    place = Place.of(location)
    if not (place / MANIFEST).exists():
        if runs := _runs(place, f"*/{MANIFEST}"):
            return runs[-1]
        raise InputError(f"{location}: no complete run is there. `curvecast runs` lists them.")
    try:
        manifest = json.loads((place / MANIFEST).read())
        newer, whole = manifest["format_version"] > FORMAT_VERSION, manifest.keys() >= _KEYS
    except (ValueError, KeyError, TypeError):
        newer = whole = False
    if newer:
        raise InputError(
            f"{location}: its format, {manifest['format_version']}, is newer than this curvecast. Upgrade it."
        )
    if not whole:
        raise CurvecastError(f"{place / MANIFEST}: it is damaged. Restore it from a backup, or remove the run.")
    return StoredRun(str(place), manifest)


def list_runs(store: str | Path, name: str | None = None, as_of: date | None = None) -> list[StoredRun]:
    """The complete runs, by name, valuation date and age."""
    if name and as_of:
        return _runs(Place.of(store) / f"{name}/{as_of}", f"*/{MANIFEST}")
    runs = _runs(Place.of(store) / name, f"*/*/{MANIFEST}") if name else _runs(Place.of(store), f"*/*/*/{MANIFEST}")
    return [run for run in runs if as_of is None or run.manifest["as_of"] == str(as_of)]


def _runs(place: Place, pattern: str) -> list[StoredRun]:
    # `find` and not `glob`, to which brackets in a folder's name would mean something.
    depth = pattern.count("/")
    found = place.system.find(place.path, maxdepth=depth + 1) if place.exists() else []
    paths = [
        path for path in found if path.endswith(f"/{MANIFEST}") and path[len(place.path) + 1 :].count("/") == depth
    ]
    runs = [open_run(str(Place(place.system, path) / "..")) for path in paths]
    return sorted(runs, key=lambda run: [run.manifest[key] for key in ("name", "as_of", "created")])
