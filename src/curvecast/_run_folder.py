"""Telling a stored run's folder, so that nothing is written into it. It lies below all that writes files."""

import os
import re
from contextlib import suppress
from pathlib import Path

from curvecast._home import home_path
from curvecast._secrets import hide_in_text
from curvecast.errors import InputError

MANIFEST = "manifest.json"
RUN_ID = re.compile(r"\d{8}T\d{6}Z-[0-9a-f]{8}")


def marks_a_run(folder_name: str, manifest: bytes) -> bool:
    """Other programs write a manifest.json too. A run's may be damaged, or its folder renamed."""
    return bool(RUN_ID.fullmatch(folder_name)) or (b'"run_id"' in manifest and b'"format_version"' in manifest)


def stored_run_error(address: object, run: object) -> InputError:
    message = f"{address}: it lies in the stored run {run}, which never changes. Choose a place outside it."
    return InputError(hide_in_text(message))


def refuse_run_folder(path: str | Path) -> None:
    """Raise InputError if this local path, which need not exist, is a stored run or lies in one, also by a link."""
    given = home_path(path)
    # After a link, `..` leads elsewhere for the system than for a program that tidies the path first.
    for spelling in (given, os.path.normpath(given)):
        target = Path(os.path.realpath(spelling))
        for folder in (target, *target.parents):
            with suppress(OSError):
                if (folder / MANIFEST).is_file() and marks_a_run(folder.name, (folder / MANIFEST).read_bytes()):
                    raise stored_run_error(path, folder)
