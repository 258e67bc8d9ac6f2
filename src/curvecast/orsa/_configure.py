"""A configuration from its file and from overrides."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from curvecast._home import home_path
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.orsa._idle_settings import repeated_tenor_findings
from curvecast.sample import with_sample_settings
from curvecast.schemas import HoldingsSettings, RunConfig, validate_settings
from curvecast.sources import holdings_for, load_files, read_settings

# These are relative to the file that names them.
_PATH_KEYS = ("market.inputs", "market.archive", "portfolio", "previous_portfolio", "store", "cache")
_PROXY_KEYS = ("proxy.design", "proxy.results", "proxy.cash_flows")
_NEW_BUSINESS_KEY = "solvency.plan.new_business.portfolio"
# The dots in a file's name part no groups, as in `holdings.book.csv.defaults.side`.
_KEY_OF_FILE = re.compile(rf"holdings\.(.+?)(\.(?:{'|'.join(HoldingsSettings.model_fields)})(?:\.\w+)*)?")


def configure(
    file: str | Path | None = None,
    overrides: Mapping[str, Any] | None = None,
    defaults: Mapping[str, Any] | None = None,
) -> RunConfig:
    """A YAML file's settings, between `defaults` and `overrides`, whose keys are like `market.currency`.

    With neither rates nor a portfolio it is the sample, whose settings stand for those that are not given.
    """
    findings: list[Finding] = []
    values = {} if file is None else _file_settings(file, findings)
    for key, value in (defaults or {}).items():
        group, name = _group_of(values, key)
        group.setdefault(name, value)
    if overrides and overrides.get("portfolio"):
        _drop_replaced_mappings(values, overrides["portfolio"])
    for key, value in (overrides or {}).items():
        group, name = _group_of(values, key)
        group[name] = value
    config = validate_settings(RunConfig, with_sample_settings(values), "")
    return config.with_file_findings([*findings, *repeated_tenor_findings(values)])


def _drop_replaced_mappings(values: dict[str, Any], portfolio: Any) -> None:
    """A mapping goes with the file's portfolio that it is for, when another portfolio is given in its place."""

    def mapped(paths: Any) -> set[str]:
        names = paths if isinstance(paths, list | tuple) else [paths or ""]
        return set(holdings_for(values["holdings"], list(map(str, names))))

    if values.get("holdings"):
        replaced = mapped(values.get("portfolio")) - mapped(portfolio) - mapped(values.get("previous_portfolio"))
        values["holdings"] = {key: mapping for key, mapping in values["holdings"].items() if key not in replaced}


def _file_settings(file: str | Path, findings: list[Finding]) -> dict[str, Any]:
    """What a configuration file says, checked, and with its paths made absolute."""
    path = Path(file)
    if path.is_dir():
        raise InputError(f"{file}: this is a folder, not a configuration. For rate files, use --input.")
    values = read_settings(load_files([str(file)])[0], findings)

    # These defaults are written out, so that they too come to lie beside the file.
    market, _ = _group_of(values, "market.archive")
    if "downloads" in market:
        market.setdefault("archive", "downloads")
    values.setdefault("store", "runs")

    book_keys = (*_policy_keys(values), *_PROXY_KEYS)
    for key in (*_PATH_KEYS, *_certificate_keys(values), *book_keys, *_new_business_keys(values)):
        group, name = _group_of(values, key)
        if name in group:
            group[name] = _beside(path, group[name], as_list=key == "market.inputs" or isinstance(group[name], list))
    validate_settings(RunConfig, values, path.name)
    return values


def _policy_keys(values: dict[str, Any]) -> list[str]:
    """`policies` is a file's name, or a group of settings."""
    is_group = isinstance(values.get("policies"), dict)
    return ["policies.model_points", "policies.mortality"] if is_group else ["policies"]


def _certificate_keys(values: dict[str, Any]) -> list[str]:
    compute, _ = _group_of(values, "compute.tls")
    tls = compute.get("tls")
    return [f"compute.tls.{name}" for name in tls] if isinstance(tls, dict) else []


def _new_business_keys(values: dict[str, Any]) -> list[str]:
    """Only where the plan has new business, since looking for the key would add that group."""
    group: Any = values
    for name in _NEW_BUSINESS_KEY.split(".")[:-1]:
        group = group.get(name) if isinstance(group, dict) else None
    return [_NEW_BUSINESS_KEY] if isinstance(group, dict) else []


def _group_of(values: dict[str, Any], key: str) -> tuple[dict[str, Any], str]:
    """The group that holds a key such as `market.currency`, added if it is missing, and the key's name in it."""
    of_file = _KEY_OF_FILE.fullmatch(key)
    *groups, name = ["holdings", of_file[1], *(of_file[2] or "").split(".")[1:]] if of_file else key.split(".")
    for group in groups:
        values = values.setdefault(group, {})
        if not isinstance(values, dict):
            raise InputError(f"{group}: a value stands where a group of settings belongs. Indent its keys below it.")
    return values, name


def _beside(file: Path, value: Any, as_list: bool = False) -> Any:
    """A path as seen from the file's folder. An address, `off` and what is no text stay as they are."""
    if as_list:
        return [_beside(file, item) for item in (value if isinstance(value, list) else [value])]
    if not isinstance(value, str) or "://" in value or value == "off":
        return value
    return str(file.absolute().parent / home_path(value.replace("\\", "/")))
