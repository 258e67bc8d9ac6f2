"""What today's code makes of a run that another release stored."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from curvecast._parallel import ParallelMap, in_process
from curvecast.errors import CurvecastError
from curvecast.orsa._audit import check_identity, checked_archive, compare_tables, recompute
from curvecast.orsa._documents import REPORT, WORKBOOK, differing_headlines, differing_sheets
from curvecast.schemas import Horizon
from curvecast.store import StoredRun

_ALWAYS_STORED = ("run", "models", "inputs", "findings", "balance_sheet", "positions")  # by every release
_SOLVENCY = {
    "own_funds": "own funds",
    "risk_margin": "risk margin",
    "charge": "interest-rate charge",
    "requirement": "capital requirement",
    "solvency_ratio": "solvency ratio",
}


@dataclass(frozen=True, eq=False)
class Review:
    """A run whose hashes hold, beside its recomputation."""

    tables: pd.DataFrame = field(default_factory=pd.DataFrame)  # `table, outcome, largest_gap`
    figures: pd.DataFrame = field(default_factory=pd.DataFrame)  # `figure, stored, today`: those that differ
    refusal: str = ""  # why today's code does not take the inputs; there are then no tables or figures


def review_run(run: StoredRun, spread: ParallelMap = in_process) -> Review:
    """Name the main figures and the tables that come out otherwise today.

    Raises unless every hash holds and the run agrees with itself, which it must whoever computed it.
    """
    files = checked_archive(run)
    if contradiction := _contradiction(run):
        raise CurvecastError(f"{run.location}: the hashes hold, but {contradiction}. Restore the run from a backup.")
    check_identity(run)
    try:
        fresh = recompute(run, files, spread)
    except CurvecastError as failure:
        return Review(refusal=str(failure))
    tables = compare_tables(run.tables, fresh)
    tables.loc[~tables["table"].isin(list(fresh)), "outcome"] = "no longer computed"
    added = [(name, "new", np.nan) for name in fresh if name not in run.tables]
    tables = pd.DataFrame([*tables.itertuples(index=False), *added], columns=tables.columns)

    headline = run.manifest["config"]["models"][0]
    stored = _main_figures(run.tables, headline)
    today = _main_figures(fresh, headline)
    pairs = [(name, stored.get(name, np.nan), today.get(name, np.nan)) for name in stored | today]
    changed = [(name, old, new) for name, old, new in pairs if not np.isclose(old, new, 1e-9, 1e-6, equal_nan=True)]
    return Review(tables, pd.DataFrame(changed, columns=["figure", "stored", "today"]))


def _contradiction(run: StoredRun) -> str:
    """What no release would have stored, in words; empty if there is nothing of the kind."""
    due = [REPORT, WORKBOOK, *(f"tables/{name}.parquet" for name in _ALWAYS_STORED)]
    if missing := [path for path in due if path not in run.manifest["outputs"]]:
        return f"it lacks {', '.join(missing)}, which every release stores"
    # Every release that records matplotlib's version records its own source too.
    if "matplotlib" in run.manifest["versions"] and not re.fullmatch("[0-9a-f]{64}", str(run.manifest.get("source"))):
        return "its manifest has lost the hash of the source"
    if sheets := differing_sheets(run):
        return f"the workbook and the tables disagree on {', '.join(sheets)}"
    try:
        labels = differing_headlines(run.file(REPORT).decode(errors="replace"), run.tables)
    except (LookupError, ValueError) as failure:
        return f"its tables do not give the report's headline figures ({failure})"
    return f"the report and the tables disagree on {'; '.join(labels)}" if labels else ""


def _main_figures(tables: Mapping[str, pd.DataFrame], headline: str) -> dict[str, float]:
    """What a board reads, by its name in words."""
    figures = dict(zip(tables["balance_sheet"]["item"], tables["balance_sheet"]["value"], strict=True))
    if "own funds" in figures and "solvency" in tables:
        figures["own funds in the balance sheet"] = figures.pop("own funds")
    for number, row in enumerate(_rows(tables, "solvency").to_dict("records")):
        regime = f" under {row['regime']}" if number else ""  # the first is in force
        figures |= {words + regime: row[column] for column, words in _SOLVENCY.items() if column in row}
    for row in _rows(tables, "risk").to_dict("records"):
        if row["model"] == headline and row["level"] == 0.995:
            figures[f"99.5% value at risk over {Horizon.parse(row['horizon'])}"] = row["value_at_risk"]
            figures[f"99.5% expected shortfall over {Horizon.parse(row['horizon'])}"] = row["expected_shortfall"]
    if len(stresses := _rows(tables, "stresses")):
        figures["loss in the worst stress"] = stresses["loss"].max()
    for row in _rows(tables, "breaches").to_dict("records"):
        figures[f"chance of falling below {row['threshold']} by year {row['year']}"] = row["by_year_end_share"]
    for row in _rows(tables, "movement").to_dict("records"):
        figures[f"own funds in the monthly change, step '{row['step']}'"] = row["own_funds"]
    return figures


def _rows(tables: Mapping[str, pd.DataFrame], name: str) -> pd.DataFrame:
    return tables.get(name, pd.DataFrame())
