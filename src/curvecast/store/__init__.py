"""Runs as they are kept: `STORE/NAME/AS_OF/RUN_ID/`, in a folder or at any fsspec address."""

from curvecast.store._cache import FileCache
from curvecast.store._listing import Listing, latest_run, list_runs, open_run, scan_runs
from curvecast.store._outputs import check_outputs
from curvecast.store._place import check_store, refuse_stored_run
from curvecast.store._read import FORMAT_VERSION, StoredRun
from curvecast.store._release import is_from_this_release
from curvecast.store._write import package_versions, write_beside, write_run

__all__ = [
    "FORMAT_VERSION",
    "FileCache",
    "Listing",
    "StoredRun",
    "check_outputs",
    "check_store",
    "is_from_this_release",
    "latest_run",
    "list_runs",
    "open_run",
    "package_versions",
    "refuse_stored_run",
    "scan_runs",
    "write_beside",
    "write_run",
]
