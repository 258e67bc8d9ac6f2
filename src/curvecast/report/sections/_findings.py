"""What a run noticed, assumed or changed."""

import pandas as pd

from curvecast.report.render._blocks import Block, Section, Table
from curvecast.report.render._tables import table
from curvecast.results import RunView, where
from curvecast.schemas.results import FINDINGS

_MOST_OPEN_NOTES = 12
_HEADINGS = {"severity": "Severity", "check": "Check", "place": "Where", "message": "Finding"}


def findings_section(results: RunView) -> Section:
    findings = results.table(FINDINGS).rows
    warnings = findings[findings["severity"] != "note"]
    notes = where(findings, severity="note")
    blocks: list[Block] = []
    if len(warnings):
        blocks.append(findings_table("Warnings", warnings))
    if len(notes):
        blocks.append(findings_table("Notes and assumptions", notes, folded=len(notes) > _MOST_OPEN_NOTES))
    return Section("Data quality", blocks or ["Nothing was assumed, changed or found wanting."])


def findings_table(caption: str, findings: pd.DataFrame, folded: bool = False) -> Table:
    return table(caption, findings, FINDINGS, _HEADINGS, folded=folded)
