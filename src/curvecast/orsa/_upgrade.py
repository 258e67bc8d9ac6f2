"""What today's code makes of a run that another release stored."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from curvecast._parallel import ParallelMap, in_process
from curvecast.errors import CurvecastError
from curvecast.orsa._audit import check_identity, checked_archive, compare_tables, recompute
from curvecast.orsa._documents import REPORT, WORKBOOK, differing_headlines, differing_sheets
from curvecast.report import DICTIONARY_SHEET
from curvecast.results import Quantity, RunView, Tables, main_figures
from curvecast.schemas.results import BALANCE_SHEET, FINDINGS, INPUTS, MODELS, POSITIONS, RUN
from curvecast.store import StoredRun

_ALWAYS_STORED = (RUN, MODELS, INPUTS, FINDINGS, BALANCE_SHEET, POSITIONS)  # by every release
# Without a currency, earlier releases wrote an amount as "million 5.0".
_SCALE_BEFORE_AMOUNT = re.compile(r"<strong>(million|thousand) ([^<]+)</strong>")


@dataclass(frozen=True, eq=False)
class Review:
    """A run whose hashes hold, beside its recomputation."""

    tables: pd.DataFrame = field(default_factory=pd.DataFrame)  # `table, outcome, largest_gap`
    figures: pd.DataFrame = field(default_factory=pd.DataFrame)  # `figure, stored, today, unit`, where they differ
    refusal: str = ""  # why today's code does not take the inputs; there are then no tables or figures


def review_run(run: StoredRun, parallel: ParallelMap = in_process) -> Review:
    """Name the main figures and the tables that come out otherwise today.

    Raises unless every hash holds and the run agrees with itself, which it must whoever computed it.
    """
    files = checked_archive(run)
    if contradiction := _contradiction(run):
        raise CurvecastError(f"{run.location}: the hashes hold, but {contradiction}. Restore the run from a backup.")
    check_identity(run)
    try:
        fresh = recompute(run, files, parallel)
    except CurvecastError as failure:
        return Review(refusal=str(failure))
    return Review(_table_outcomes(run.tables, fresh), _changed_figures(run.tables, fresh))


def _table_outcomes(stored: Tables, fresh: Tables) -> pd.DataFrame:
    outcomes = compare_tables(stored, fresh)
    outcomes.loc[~outcomes["table"].isin(list(fresh)), "outcome"] = "no longer computed"
    added = [(name, "new", np.nan) for name in fresh if name not in stored]
    return pd.DataFrame([*outcomes.itertuples(index=False), *added], columns=outcomes.columns)


def _changed_figures(stored: Tables, fresh: Tables) -> pd.DataFrame:
    """A figure that only one of the two has is empty in the other."""
    then = main_figures(RunView(stored))
    today = main_figures(RunView(fresh))
    rows = []
    for name, figure in (then | today).items():
        absent = Quantity(np.nan, figure.unit)
        old = then.get(name, absent).value
        new = today.get(name, absent).value
        if not np.isclose(old, new, rtol=1e-9, atol=1e-6, equal_nan=True):
            rows.append((name, old, new, figure.unit))
    return pd.DataFrame(rows, columns=["figure", "stored", "today", "unit"])


def _contradiction(run: StoredRun) -> str:
    """What no release would have stored, in words; empty if there is nothing of the kind."""
    due = [REPORT, WORKBOOK, *(f"tables/{table.name}.parquet" for table in _ALWAYS_STORED)]
    if missing := [path for path in due if path not in run.manifest["outputs"]]:
        return f"it lacks {', '.join(missing)}, which every release stores"
    # Every release that records matplotlib's version records its own source too.
    if "matplotlib" in run.manifest["versions"] and not re.fullmatch("[0-9a-f]{64}", str(run.manifest.get("source"))):
        return "its manifest has lost the hash of the source"
    # The dictionary holds no figure, and each release words it anew.
    if sheets := [name for name in differing_sheets(run, of_any_release=True) if name != DICTIONARY_SHEET]:
        return f"the workbook and the tables disagree on {', '.join(sheets)}"
    report = _SCALE_BEFORE_AMOUNT.sub(r"<strong>\2 \1</strong>", run.file(REPORT).decode(errors="replace"))
    try:
        labels = differing_headlines(report, run.tables)
    except (LookupError, ValueError) as failure:
        return f"its tables do not give the report's headline figures ({failure})"
    return f"the report and the tables disagree on {'; '.join(labels)}" if labels else ""
