"""Stored runs: their figures, how two differ, and whether one still comes out the same."""

import io
import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from curvecast import results
from curvecast._parallel import ParallelMap, in_process
from curvecast._secrets import hide_in_config
from curvecast.errors import CurvecastError
from curvecast.orsa._changed_inputs import archived_files
from curvecast.orsa._documents import REPORT, WORKBOOK, differing_sheets, report_outcome
from curvecast.orsa._files import Files
from curvecast.orsa._inputs import load_inputs
from curvecast.orsa._run import run_tables
from curvecast.schemas import RunConfig, validate_settings
from curvecast.schemas.results import RUN, Fact
from curvecast.store import StoredRun, is_from_this_release

_TOLERANCE = 1e-9  # of a column's largest value; another processor can round otherwise
_SMALLEST_SIZE = 1e-3  # so that a column of rounding errors is not measured against itself


def key_figures(run: StoredRun) -> dict[str, float]:
    """The balance sheet, the charge and the headline model's 99.5% value at risk."""
    names = [table.name for table in results.KEY_FIGURE_TABLES if table.name in run.table_names]
    return results.key_figures(results.RunView({name: run.table(name) for name in names}))


def diff_runs(first: StoredRun, second: StoredRun) -> pd.DataFrame:
    """`kind, item, first, second, change` for each input, setting, version, figure and table that differs."""
    old = _comparable_items(first)
    new = _comparable_items(second)
    rows = []
    for key in old | new:
        kind, item = key
        if old.get(key) != new.get(key):
            has_change = kind == "figure" and key in old and key in new
            change = new[key] - old[key] if has_change else np.nan
            rows.append((kind, item, old.get(key), new.get(key), change))
    return pd.DataFrame(rows, columns=["kind", "item", "first", "second", "change"])


def _comparable_items(run: StoredRun) -> dict[tuple[str, str], Any]:
    """By kind and name. Files and tables stand as the first digits of their hashes."""
    manifest = run.manifest
    kinds: dict[str, Mapping[str, Any]] = {
        "input": {f"{entry['role']}: {entry['name']}": entry["sha256"][:12] for entry in manifest["inputs"]},
        "setting": _dotted(hide_in_config(manifest["config"])),
        "version": manifest["versions"],
        "figure": key_figures(run),
        "table": {name: manifest["outputs"][f"tables/{name}.parquet"][:12] for name in run.table_names},
    }
    return {(kind, item): value for kind, items in kinds.items() for item, value in items.items()}


def _dotted(settings: Mapping[str, Any], prefix: str = "") -> dict[str, str]:
    """Nested settings as text, under keys such as `solvency.years`."""
    flat: dict[str, str] = {}
    for key, value in settings.items():
        if isinstance(value, dict):
            flat |= _dotted(value, f"{prefix}{key}.")
        else:
            flat[prefix + key] = value if isinstance(value, str) else json.dumps(value)
    return flat


def verify_run(run: StoredRun, spread: ParallelMap = in_process) -> pd.DataFrame:
    """Check every hash, which raises, then recompute from the archived inputs: `table, outcome, largest_gap`.

    For a run of this release, a table or column that it lacks counts too, and so do the report and the workbook,
    which are made again from the tables. An outcome in capitals is a fault.
    """
    files = checked_archive(run)
    fresh = recompute(run, files, spread)
    compared = compare_tables(run.tables, fresh)
    if not is_from_this_release(run):
        return compared
    check_identity(run)
    narrower = [name for name, table in run.tables.items() if name in fresh and list(table) != list(fresh[name])]
    compared.loc[compared["table"].isin(narrower), ["outcome", "largest_gap"]] = ["DIFFERENT", np.inf]
    rows = list(compared.itertuples(index=False, name=None))
    rows += [(name, "MISSING", np.inf) for name in fresh if name not in run.tables]
    if not any(outcome.isupper() for _, outcome, _ in rows):  # other tables may not make a report at all
        documents = _documents(run, fresh)
        rows += [(name, outcome, np.inf if outcome.isupper() else 0.0) for name, outcome in documents.items()]
    return pd.DataFrame(rows, columns=compared.columns)


def _documents(run: StoredRun, fresh: Mapping[str, pd.DataFrame]) -> dict[str, str]:
    """The outcome of each output that is no table."""
    others = [path for path in run.manifest["outputs"] if not path.startswith("tables/")]
    outcomes = dict.fromkeys(others, "UNEXPECTED") | {REPORT: report_outcome(run, fresh), WORKBOOK: "MISSING"}
    if WORKBOOK in others:
        outcomes[WORKBOOK] = "DIFFERENT" if differing_sheets(run) else "identical"
    return outcomes


def check_identity(run: StoredRun) -> None:
    """Raise if the manifest gives the run another name or date than its own table does."""
    if RUN.name not in run.tables:
        return  # a missing table is reported as that
    facts = results.RunView(run.tables).facts
    for key in (Fact.NAME, Fact.AS_OF):
        if run.manifest[key] != facts.get(key):
            raise CurvecastError(
                f"{run.location}: the manifest has {key} {run.manifest[key]}, and the tables have {facts.get(key)}. "
                "Restore the run from a backup."
            )


def checked_archive(run: StoredRun) -> Files:
    """The run's archived inputs. Raises unless every input and output has the hash in the manifest."""
    for path in run.manifest["outputs"]:
        run.file(path)
    return archived_files(run)


def recompute(run: StoredRun, files: Files, parallel: ParallelMap) -> dict[str, pd.DataFrame]:
    """Today's tables from the run's settings and these files."""
    config = validate_settings(RunConfig, run.manifest["config"], "manifest.json")
    return run_tables(load_inputs(config, files), parallel)


def compare_tables(tables: Mapping[str, pd.DataFrame], fresh: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """`table, outcome, largest_gap` for each of the stored `tables`."""
    rows = []
    for name, stored in tables.items():
        gap = _largest_gap(stored, _as_stored(fresh[name])) if name in fresh else np.inf
        rows.append((name, _outcome(gap), gap))
    return pd.DataFrame(rows, columns=["table", "outcome", "largest_gap"])


def _as_stored(table: pd.DataFrame) -> pd.DataFrame:
    """With the types and row labels that Parquet gives back."""
    return pd.read_parquet(io.BytesIO(table.to_parquet(index=False)))


def _outcome(gap: float) -> str:
    if gap == 0:
        return "identical"
    return "equal within rounding" if gap <= _TOLERANCE else "DIFFERENT"


def _largest_gap(stored: pd.DataFrame, fresh: pd.DataFrame) -> float:
    """Over the stored columns. Those that a later release added do not count."""
    if len(stored) != len(fresh) or not set(stored) <= set(fresh):
        return np.inf
    return max((_column_gap(stored[name], fresh[name]) for name in stored), default=0.0)


def _column_gap(stored: pd.Series, fresh: pd.Series) -> float:
    """The largest difference over the largest stored value. It is infinite unless only finite numbers differ."""
    differs = (stored != fresh) & ~(stored.isna() & fresh.isna())
    if not differs.any():
        return 0.0
    if not pd.api.types.is_float_dtype(stored):
        return np.inf
    differences = stored[differs] - fresh[differs]
    if not np.isfinite(differences).all():
        return np.inf
    size = max(stored[np.isfinite(stored)].abs().max(), _SMALLEST_SIZE)
    return float(differences.abs().max() / size)
