"""A configuration from its file and from overrides."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from curvecast._home import home_path
from curvecast.errors import InputError
from curvecast.schemas import RunConfig, validate_settings
from curvecast.sources import load_files, read_settings

_PATH_KEYS = (
    "market.inputs",
    "market.archive",
    "portfolio",
    "previous_portfolio",
    "store",
    "cache",
)  # relative to the file that names them


def configure(
    file: str | Path | None = None,
    overrides: Mapping[str, Any] | None = None,
    defaults: Mapping[str, Any] | None = None,
) -> RunConfig:
    """A YAML file's settings, between `defaults` and `overrides`, whose keys are like `market.currency`."""
    values: dict[str, Any] = {}
    if file is not None:
        if Path(file).is_dir():
            raise InputError(f"{file}: this is a folder, not a configuration. For rate files, use --input.")
        values = read_settings(load_files([str(file)])[0])
        if "downloads" in _group_of(values, "market.archive")[0]:
            values["market"].setdefault("archive", "downloads")
        values.setdefault("store", "runs")
        tls = _group_of(values, "compute.tls")[0].get("tls")
        for key in (*_PATH_KEYS, *(f"compute.tls.{name}" for name in (tls if isinstance(tls, dict) else ()))):
            group, name = _group_of(values, key)
            if name in group:
                group[name] = _beside(Path(file), group[name], as_list=key == "market.inputs")
        validate_settings(RunConfig, values, Path(file).name)
    for key, value in (defaults or {}).items():
        group, name = _group_of(values, key)
        group.setdefault(name, value)
    for key, value in (overrides or {}).items():
        group, name = _group_of(values, key)
        group[name] = value
    return validate_settings(RunConfig, values, "")


def _group_of(values: dict[str, Any], key: str) -> tuple[dict[str, Any], str]:
    *groups, name = key.split(".")
    for group in groups:
        values = values.setdefault(group, {})
        if not isinstance(values, dict):
            raise InputError(f"{group}: a value stands where a group of settings belongs. Indent its keys below it.")
    return values, name


def _beside(file: Path, value: Any, as_list: bool = False) -> Any:
    if as_list:
        return [_beside(file, item) for item in (value if isinstance(value, list) else [value])]
    if not isinstance(value, str) or "://" in value or value == "off":
        return value
    return str(file.absolute().parent / home_path(value.replace("\\", "/")))
