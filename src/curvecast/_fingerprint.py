"""What tells one version of the code from another, also between two releases."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

from curvecast import __version__

_COMPUTING = (
    "backtest",
    "curves",
    "factors",
    "history",
    "instruments",
    "market",
    "models",
    "orsa",
    "regulation",
    "valuation",
)


@cache
def code_version() -> str:
    """The release, a hash of the code that computes, and the numerical libraries' versions."""
    digest = hashlib.sha256()
    for package in _COMPUTING:
        for file in sorted((Path(__file__).parent / package).rglob("*.py"), key=lambda file: file.parts):
            digest.update(file.read_text("utf-8").encode())
    libraries = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas", "numba", "statsmodels", "scikit-learn")
    )
    return f"curvecast {__version__}+{digest.hexdigest()[:12]}, {libraries}"
