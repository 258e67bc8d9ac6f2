"""Findings, and what a run was made from."""

import json
from collections.abc import Mapping

from curvecast.report.render._blocks import Block, Section, Table, Tables, about, table


def findings_table(caption: str, tables: Tables, notes: bool | None = None) -> Table:
    findings = tables["findings"]
    rows = findings if notes is None else findings[(findings["severity"] == "note") == notes]
    return table(
        caption,
        rows,
        bool(notes) and len(rows) > 12,
        severity=("Severity", str),
        check=("Check", str),
        place=("Where", str),
        message=("Finding", str),
    )


def findings_section(tables: Tables) -> Section:
    warnings, notes = (findings_table("Warnings", tables, False), findings_table("Notes and assumptions", tables, True))
    blocks: list[Block] = [block for block in (warnings, notes) if block.rows]
    return Section("Data quality", blocks or ["Nothing was assumed, changed or found wanting."])


def _settings(text: str) -> str:
    return ", ".join(
        f"{key} {value:.4g}" if isinstance(value, float) else f"{key} {value}"
        for key, value in json.loads(text).items()
        if value not in (None, False, [])
    )


def provenance_section(tables: Tables, versions: Mapping[str, str]) -> Section:
    return Section(
        "Provenance",
        [
            table(
                "Models",
                tables["models"],
                model=("Model", str),
                description=("Method", str),
                settings=("Settings", _settings),
            ),
            table(
                "Input files",
                tables["inputs"],
                len(tables["inputs"]) > 12,
                role=("Role", str),
                file=("File", str),
                sha256=("SHA-256, first digits", lambda digest: digest[:16]),
            ),
            f"Seed {about(tables)['seed']}. Computed with "
            f"{', '.join(f'{name} {number}' for name, number in versions.items())}.",
        ],
    )
