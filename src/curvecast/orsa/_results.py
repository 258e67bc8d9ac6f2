"""What a stage hands on."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from curvecast.findings import Finding


@dataclass(frozen=True, eq=False)
class Results:
    """Tables by name, and findings."""

    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()

    @classmethod
    def join(cls, parts: Iterable["Results"]) -> "Results":
        """Tables of one name are stacked in order."""
        pieces: dict[str, list[pd.DataFrame]] = {}
        findings: list[Finding] = []
        for part in parts:
            findings += part.findings
            for name, table in part.tables.items():
                pieces.setdefault(name, []).append(table)
        tables = {
            name: pd.concat([table for table in stack if len(table)] or stack[:1], ignore_index=True)
            for name, stack in pieces.items()
        }
        return cls(tables, tuple(dict.fromkeys(findings)))


def labelled(table: pd.DataFrame, **labels: object) -> pd.DataFrame:
    """The table with these columns in front."""
    return table.assign(**labels)[[*labels, *table.columns]]


def facts(**items: str) -> dict[str, pd.DataFrame]:
    """Rows for the table `run`, which says what a run is about."""
    return {"run": pd.DataFrame({"item": list(items), "value": list(items.values())})}
