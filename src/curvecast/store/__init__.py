"""Runs as they are kept: `STORE/NAME/AS_OF/RUN_ID/`, in a folder or at any fsspec address."""

from curvecast.store._cache import FileCache
from curvecast.store._place import check_store
from curvecast.store._read import FORMAT_VERSION, StoredRun, list_runs, open_run
from curvecast.store._release import is_from_this_release
from curvecast.store._write import package_versions, write_beside, write_run

__all__ = [
    "FORMAT_VERSION",
    "FileCache",
    "StoredRun",
    "check_store",
    "is_from_this_release",
    "list_runs",
    "open_run",
    "package_versions",
    "write_beside",
    "write_run",
]
