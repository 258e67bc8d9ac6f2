"""What a run was made from."""

import json
from collections.abc import Mapping

from curvecast.report.render._blocks import Block, Section
from curvecast.report.render._tables import Headings, Shown, table
from curvecast.results import Fact, RunView
from curvecast.schemas.results import INPUTS, MODELS

_MOST_OPEN_FILES = 12
_HASH_DIGITS = 16


def provenance_section(results: RunView, versions: Mapping[str, str]) -> Section:
    files = results.table(INPUTS).rows
    model_headings: Headings = {"model": "Model", "description": "Method", "settings": Shown("Settings", _settings)}
    file_headings: Headings = {
        "role": "Role",
        "file": "File",
        "sha256": Shown("SHA-256, first digits", lambda digest: digest[:_HASH_DIGITS]),
    }
    packages = ", ".join(f"{name} {version}" for name, version in versions.items())
    blocks: list[Block] = [
        table("Models", results.table(MODELS).rows, MODELS, model_headings),
        table("Input files", files, INPUTS, file_headings, folded=len(files) > _MOST_OPEN_FILES),
        f"Seed {results.facts[Fact.SEED]}. Computed with {packages}.",
    ]
    return Section("Provenance", blocks)


def _settings(as_json: str) -> str:
    """Those that are switched on, in a line."""
    return ", ".join(
        f"{key} {value:.4g}" if isinstance(value, float) else f"{key} {value}"
        for key, value in json.loads(as_json).items()
        if value not in (None, False, [])
    )
