"""Stored runs: their figures, how two differ, and whether one still comes out the same."""

import io
import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from curvecast._parallel import ParallelMap, in_process
from curvecast._secrets import hide_in_config
from curvecast.errors import CurvecastError
from curvecast.orsa._changed_inputs import archived_files
from curvecast.orsa._documents import REPORT, WORKBOOK, differing_sheets, report_outcome
from curvecast.orsa._inputs import Files, load_inputs
from curvecast.orsa._run import run_tables
from curvecast.schemas import RunConfig, validate_settings
from curvecast.store import StoredRun, is_from_this_release

_TOLERANCE = 1e-9  # of a column's largest value; another processor can round otherwise


def key_figures(run: StoredRun) -> dict[str, float]:
    """The balance sheet, the charge and the headline model's 99.5% value at risk."""
    has = {name for name in ("solvency", "risk") if f"tables/{name}.parquet" in run.manifest["outputs"]}
    sheet = run.table("balance_sheet")
    figures = {item.replace(" ", "_"): value for item, value in zip(sheet["item"], sheet["value"], strict=True)}
    if "solvency" in has:
        figures |= run.table("solvency").select_dtypes("number").iloc[0].to_dict()
    if "risk" in has:
        risk = run.table("risk")
        own = risk[(risk["model"] == run.manifest["config"]["models"][0]) & (risk["level"] == 0.995)]
        figures |= {f"value_at_risk_{row.horizon}": row.value_at_risk for row in own.itertuples()}
    return figures


def _flat(values: Mapping[str, Any], prefix: str = "") -> dict[str, str]:
    flat: dict[str, str] = {}
    for key, value in values.items():
        flat |= (
            _flat(value, f"{prefix}{key}.")
            if isinstance(value, dict)
            else {prefix + key: value if isinstance(value, str) else json.dumps(value)}
        )
    return flat


def diff_runs(first: StoredRun, second: StoredRun) -> pd.DataFrame:
    """`kind, item, first, second, change` for each input, setting, version, figure and table that differs."""

    def facts(run: StoredRun) -> dict[tuple[str, str], Any]:
        manifest = run.manifest
        kinds: dict[str, Mapping[str, Any]] = {
            "input": {f"{entry['role']}: {entry['name']}": entry["sha256"][:12] for entry in manifest["inputs"]},
            "setting": _flat(hide_in_config(manifest["config"])),
            "version": manifest["versions"],
            "figure": key_figures(run),
            "table": {
                path.removeprefix("tables/").removesuffix(".parquet"): digest[:12]
                for path, digest in manifest["outputs"].items()
                if path.startswith("tables/")
            },
        }
        return {(kind, item): value for kind, items in kinds.items() for item, value in items.items()}

    old, new = facts(first), facts(second)
    rows = [
        (
            *key,
            old.get(key),
            new.get(key),
            new[key] - old[key] if key[0] == "figure" and key in old and key in new else np.nan,
        )
        for key in old | new
        if old.get(key) != new.get(key)
    ]
    return pd.DataFrame(rows, columns=["kind", "item", "first", "second", "change"])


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
    if "run" not in run.tables:
        return  # a missing table is reported as that
    facts = dict(zip(run.tables["run"]["item"], run.tables["run"]["value"], strict=True))
    for key in ("name", "as_of"):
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


def recompute(run: StoredRun, files: Files, spread: ParallelMap) -> dict[str, pd.DataFrame]:
    """Today's tables from the run's settings and these files."""
    config = validate_settings(RunConfig, run.manifest["config"], "manifest.json")
    return run_tables(load_inputs(config, files), spread)


def compare_tables(tables: Mapping[str, pd.DataFrame], fresh: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """`table, outcome, largest_gap` for each of the stored `tables`."""
    rows = []
    for name, stored in tables.items():
        gap = (
            _gap(stored, pd.read_parquet(io.BytesIO(fresh[name].to_parquet(index=False)))) if name in fresh else np.inf
        )
        rows.append(
            (name, "identical" if gap == 0 else "equal within rounding" if gap <= _TOLERANCE else "DIFFERENT", gap)
        )
    return pd.DataFrame(rows, columns=["table", "outcome", "largest_gap"])


def _gap(stored: pd.DataFrame, fresh: pd.DataFrame) -> float:
    """Columns that a later release added do not count."""
    if len(stored) != len(fresh) or not set(stored) <= set(fresh):
        return np.inf
    gaps = [0.0]
    for name, old in stored.items():
        differ = (old != fresh[name]) & ~(old.isna() & fresh[name].isna())
        if differ.any():
            numeric = pd.api.types.is_float_dtype(old) and np.isfinite(old[differ] - fresh[name][differ]).all()
            gaps.append(
                (old - fresh[name])[differ].abs().max() / max(old[np.isfinite(old)].abs().max(), 1e-3)
                if numeric
                else np.inf
            )
    return float(max(gaps))
