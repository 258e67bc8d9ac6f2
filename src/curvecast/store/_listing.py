"""Finding runs in a store. One that cannot be opened is named, and does not hide the others."""

import logging
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from curvecast._run_folder import RUN_ID
from curvecast._secrets import hide_in_text
from curvecast.errors import CurvecastError, InputError, UnavailableError
from curvecast.store._place import Place
from curvecast.store._read import StoredRun, read_run

_log = logging.getLogger("curvecast.progress")


@dataclass(frozen=True)
class Listing:
    """The complete runs by name, valuation date and age; and, by folder, why each other one cannot be opened."""

    runs: list[StoredRun] = field(default_factory=list)
    faults: dict[str, str] = field(default_factory=dict)

    def may_supersede(self, run: StoredRun) -> list[str]:
        """The faults of those runs of the same month that are not known to be older than this one."""
        month = Path(run.location).parent
        return [
            fault
            for folder, fault in self.faults.items()
            if Path(folder).parent == month and not _is_older(Path(folder).name, run.manifest["run_id"])
        ]


def _is_older(folder_name: str, run_id: str) -> bool:
    """A run's id starts with the second in which it was stored."""
    return bool(RUN_ID.fullmatch(folder_name)) and folder_name.partition("-")[0] < run_id.partition("-")[0]


def open_run(location: str | Path) -> StoredRun:
    """The run in this folder; or the latest complete one, in a folder `STORE/NAME/AS_OF`.

    If the latest may be one that is damaged, that is an error: the others open by their own folders.
    """
    place = Place.of(location)
    if run := read_run(place):
        return run
    listing = _scan(place, 1)
    if not listing.runs:
        if listing.faults:
            raise CurvecastError(" ".join(listing.faults.values()))
        raise InputError(f"{hide_in_text(str(location))}: no complete run is there. `curvecast runs` lists them.")
    latest = listing.runs[-1]
    if faults := listing.may_supersede(latest):
        raise CurvecastError(f"{faults[-1]} It may be the month's latest; to open the other, name {latest.location}")
    _warn(listing)
    return latest


def scan_runs(store: str | Path, name: str | None = None, as_of: date | None = None) -> Listing:
    """The store's runs, with those that cannot be opened."""
    root = Place.of(store)
    if name and as_of:
        return _scan(root / f"{name}/{as_of}", 1)
    listing = _scan(root / name, 2) if name else _scan(root, 3)
    return Listing(
        [run for run in listing.runs if as_of is None or run.manifest["as_of"] == str(as_of)], listing.faults
    )


def list_runs(store: str | Path, name: str | None = None, as_of: date | None = None) -> list[StoredRun]:
    """The complete runs, by name, valuation date and age. Each one that cannot be opened is named in a warning."""
    listing = scan_runs(store, name, as_of)
    _warn(listing)
    return listing.runs


def latest_run(store: str | Path, name: str, as_of: date) -> StoredRun | None:
    """The month's latest run. None if it has none, or if the latest may be a damaged one, which a warning names."""
    listing = scan_runs(store, name, as_of)
    _warn(listing)
    if not listing.runs or listing.may_supersede(listing.runs[-1]):
        return None
    return listing.runs[-1]


def _warn(listing: Listing) -> None:
    latest = {Path(run.location).parent: run for run in listing.runs}
    for fault in listing.faults.values():
        _log.warning("warning: %s", fault)
    for run in latest.values():
        if listing.may_supersede(run):
            _log.warning("warning: %s may not be its month's latest run, as another cannot be opened.", run.location)


def _scan(place: Place, depth: int) -> Listing:
    """The runs that lie `depth` folders below this one."""
    listing = Listing()

    def visit(folder: Place, levels_left: int) -> None:
        try:
            if levels_left:
                for inner in folder.folders():
                    visit(inner, levels_left - 1)
            elif run := read_run(folder):
                listing.runs.append(run)
        except UnavailableError:
            raise
        except CurvecastError as failure:
            listing.faults[str(folder)] = str(failure)
        except OSError as failure:
            cause = failure.strerror or failure
            listing.faults[str(folder)] = f"{folder}: it cannot be listed ({cause}). Check its permissions."

    for folder in place.folders():
        visit(folder, depth - 1)
    listing.runs.sort(key=lambda run: [run.manifest[key] for key in ("name", "as_of", "created")])
    return listing
