"""Tables go to standard output; messages and progress to standard error."""

import logging
import sys
import time
from collections.abc import Iterable

import pandas as pd

from curvecast._secrets import hide_in_text
from curvecast.findings import Finding, findings_table
from curvecast.notebook import is_prominent
from curvecast.report import csv_text

_SCREEN_ROWS = 200


def say(message: str) -> None:
    print(hide_in_text(message), file=sys.stderr, flush=True)


def print_table(table: pd.DataFrame) -> None:
    """Aligned on a terminal, and CSV at full precision anywhere else."""
    if not sys.stdout.isatty():
        sys.stdout.flush()
        sys.stdout.buffer.write(csv_text(table).encode())
        sys.stdout.buffer.flush()
        return
    print(table.to_string(index=False, na_rep="", max_rows=_SCREEN_ROWS, float_format="{:.6g}".format))
    if len(table) > _SCREEN_ROWS:
        say(f"{len(table):,} rows; redirect the output to a file to get them all, as CSV.")


def print_findings(findings: Iterable[Finding] | pd.DataFrame) -> None:
    table = findings if isinstance(findings, pd.DataFrame) else findings_table(findings)
    for finding in table.itertuples():
        say(f"{finding.severity}: {finding.place}: {finding.message}")


def print_outcome(findings: pd.DataFrame) -> None:
    """After a flow: warnings and assumptions in full, and the other notes by their number."""
    shown = is_prominent(findings)
    print_findings(findings[shown])
    if not shown.all():
        say(f"The report lists {(~shown).sum()} more notes.")


class _Progress(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.start = time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        say(f"[{time.monotonic() - self.start:4.0f} s] {record.getMessage()}")


def show_progress() -> logging.Logger:
    logger = logging.getLogger("curvecast.progress")
    logger.handlers = [_Progress()]
    logger.propagate = False
    logger.setLevel(logging.INFO)
    return logger
