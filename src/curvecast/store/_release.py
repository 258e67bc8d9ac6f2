"""Which code stored a run. Two releases may bear one version number, so the manifest holds a hash of the source."""

import hashlib
from functools import cache
from pathlib import Path

from curvecast import schemas
from curvecast.store._read import StoredRun


@cache
def source_hash() -> str:
    """The SHA-256 of the library's code, settings, parameter tables and page, whatever their line endings."""
    digest = hashlib.sha256()
    library = Path(__file__).parents[1]
    found = (file for pattern in ("*.py", "*.csv", "*.html", "*.css") for file in library.rglob(pattern))
    files = {file.relative_to(library).as_posix(): file for file in found}
    schemas_folder = Path(schemas.__file__).parent
    files |= {f"schemas/{file.relative_to(schemas_folder).as_posix()}": file for file in schemas_folder.rglob("*.py")}
    for name in sorted(files):
        if not name.startswith(("flows/", "tasks/")):  # they compute nothing, and lie elsewhere in a checkout
            digest.update(files[name].read_text("utf-8").encode())
    return digest.hexdigest()


def is_from_this_release(run: StoredRun) -> bool:
    """Whether today's code stored the run, and so must reproduce it."""
    return run.manifest.get("source") == source_hash()
