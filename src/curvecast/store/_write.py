"""Storing a run. The manifest is written last, and marks it complete."""

import hashlib
import json
import platform
from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime
from importlib.metadata import version
from typing import Any
from uuid import uuid4

import pandas as pd

from curvecast import __version__
from curvecast._run_folder import MANIFEST
from curvecast._secrets import hide_in_config
from curvecast.errors import CurvecastError, UnavailableError
from curvecast.store._place import INPUTS, Place, refuse_stored_run
from curvecast.store._read import FORMAT_VERSION, StoredRun
from curvecast.store._release import source_hash

_PACKAGES = (
    "numpy",
    "scipy",
    "pandas",
    "numba",
    "statsmodels",
    "scikit-learn",
    "pandera",
    "pyarrow",
    "dask",
    "prefect",
    "matplotlib",
)


def package_versions() -> dict[str, str]:
    """Of curvecast, Python and the packages that figures depend on, by name."""
    return {"curvecast": __version__, "python": platform.python_version()} | {name: version(name) for name in _PACKAGES}


def write_run(
    store: str,
    name: str,
    as_of: date,
    *,
    config: Mapping[str, Any],
    inputs: Mapping[str, Sequence[tuple[str, bytes]]],
    tables: Mapping[str, pd.DataFrame],
    files: Mapping[str, bytes],
) -> StoredRun:
    """Store a run in a new folder. `inputs` gives the names and contents of the files in each role."""
    refuse_stored_run(f"{store}/{name}/{as_of}")
    now = datetime.now(UTC)
    root = Place.of(store)
    run_id = f"{now:%Y%m%dT%H%M%S}Z-{uuid4().hex[:8]}"
    folder = root / f"{name}/{as_of}/{run_id}"
    outputs = {f"tables/{title}.parquet": table.to_parquet(index=False) for title, table in tables.items()}
    outputs |= files
    manifest = {
        "format_version": FORMAT_VERSION,
        "name": name,
        "as_of": str(as_of),
        "run_id": run_id,
        "created": now.isoformat(),
        "seed": config["seed"],
        "config": hide_in_config(config),
        "versions": package_versions(),
        "source": source_hash(),
        "inputs": [
            {"role": role, "name": title, "sha256": _digest(content)}
            for role, group in inputs.items()
            for title, content in group
        ],
        "outputs": {path: _digest(content) for path, content in outputs.items()},
    }
    try:
        for content in (content for group in inputs.values() for _, content in group):
            archived = root / INPUTS / _digest(content)
            if not archived.exists() or archived.read() != content:
                archived.write(content)
        for path, content in outputs.items():
            (folder / path).write(content)
        (folder / MANIFEST).write(json.dumps(manifest, indent=1).encode())
    except UnavailableError:
        raise  # tidying up would wait as long again, and without a manifest the folder is no run
    except BaseException as failure:
        folder.remove()
        if isinstance(failure, OSError):
            raise CurvecastError(
                f"{root}: the run cannot be stored ({failure.strerror or failure}). Earlier runs are intact; "
                "make room or choose another store, and run again."
            ) from None
        raise
    return StoredRun(str(folder), json.loads(json.dumps(manifest)))


def write_beside(address: str, folder: str, files: Mapping[str, bytes]) -> str:
    """Files that are no run, and may be replaced. Gives their folder."""
    refuse_stored_run(f"{address}/{folder}")
    place = Place.of(address) / folder
    try:
        for name, content in files.items():
            (place / name).write(content)
    except OSError as failure:
        raise CurvecastError(
            f"{place}: it cannot be written ({failure.strerror or failure}). Make room, or choose another place."
        ) from None
    return str(place)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
