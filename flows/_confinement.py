"""Keeps a deployment to the configurations that it was started with, and to their store.

A configuration can run code, and the UI's form takes any path. What is allowed travels in the environment, which
the form's parameters cannot change.
"""

import os
from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from curvecast._home import home_path
from curvecast.errors import InputError
from curvecast.orsa import configure
from curvecast.schemas import RunConfig

_ALLOWED = "CURVECAST_CONFIGURATIONS"  # paths, separated as in PATH


def confinement(config_file: str) -> dict[str, str]:
    """The environment variables that confine runs to this file; none while `schedule.confine` is off."""
    if not configure(config_file).schedule.confine:
        return {}
    paths = dict.fromkeys([*_allowed_files(), str(Path(config_file).absolute())])
    return {_ALLOWED: os.pathsep.join(paths)}


def check_file(config_file: str) -> None:
    """Refuse any other file without opening it, so that no message can quote from it."""
    allowed = _allowed_files()
    if allowed and _real(config_file) not in map(_real, allowed):
        raise InputError(
            f"config_file: this deployment is confined to {', '.join(allowed)} (schedule.confine). "
            "Serve another configuration on its own."
        )


def confined_config(config_file: str, overrides: Mapping[str, Any] | None = None) -> RunConfig:
    """The settings in a file that was named in the UI."""
    check_file(config_file)
    return configure(config_file, overrides)


def check_output(config: RunConfig, out: str) -> None:
    """Refuse a folder or address outside the configuration's store."""
    if _allowed_files() and not _lies_within(out, config.store):
        raise InputError(
            f"out: this deployment is confined to its store (schedule.confine). Choose a folder in it, such as "
            f"STORE/_backtests/{config.name}."
        )


def _allowed_files() -> list[str]:
    return [path for path in os.environ.get(_ALLOWED, "").split(os.pathsep) if path]


def _real(path: str) -> Path:
    return home_path(path).resolve()


def _lies_within(address: str, store: str) -> bool:
    if "://" not in address + store and "::" not in address:
        return _real(address).is_relative_to(_real(store))
    prefix = store.rstrip("/") + "/"
    rest = address.removeprefix(prefix)
    # fsspec chains another file system after "::".
    return address.startswith(prefix) and "::" not in rest and ".." not in PurePosixPath(rest).parts
