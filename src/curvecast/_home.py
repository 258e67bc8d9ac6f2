"""Local paths as people type them."""

import os
from pathlib import Path


def home_path(path: str | Path) -> Path:
    """With `~` as the home folder. A name such as `~rates.csv`, which is no user's, stays as it is.

    pathlib's own method raises for such a name.
    """
    return Path(os.path.expanduser(path))  # noqa: PTH111
