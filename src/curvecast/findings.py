"""What a run noticed, assumed or changed. Nothing is assumed or changed without a finding."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields
from typing import Literal

import pandas as pd

from curvecast.errors import InputError, LateDataError

__all__ = ["Finding", "Severity", "findings_table", "stop_on_errors"]

Severity = Literal["error", "warning", "note"]
_ORDER = ("error", "warning", "note")


@dataclass(frozen=True)
class Finding:
    """One remark for the reader of a run. An error stops the run."""

    severity: Severity
    check: str  # the kind of finding, such as "gap" or "assumed"
    place: str  # a file's name, a series, a model or a setting; never a folder, which differs by machine
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


def findings_table(findings: Iterable[Finding]) -> pd.DataFrame:
    """One row per distinct finding, the most severe first."""
    ordered = sorted(dict.fromkeys(findings), key=lambda finding: _ORDER.index(finding.severity))
    return pd.DataFrame(map(astuple, ordered), columns=[field.name for field in fields(Finding)], dtype=str)


def stop_on_errors(findings: Iterable[Finding]) -> None:
    """Raise the first error among the findings, and say how many more there are."""
    errors = [finding for finding in findings if finding.severity == "error"]
    if errors:
        more = f" ({len(errors) - 1} more: `curvecast read` lists them all.)" if errors[1:] else ""
        raise (LateDataError if all(error.check == "old quotes" for error in errors) else InputError)(
            f"{errors[0]}{more}"
        )
