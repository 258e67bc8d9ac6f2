"""A configuration file and a command's options, as one configuration."""

from collections.abc import Mapping
from typing import Any

from curvecast._run_folder import refuse_run_folder
from curvecast.errors import InputError
from curvecast.models import model_names
from curvecast.orsa import configure
from curvecast.schemas import RunConfig


def _option_keys() -> dict[str, str]:
    keys: dict[str, str] = {}
    for section in ("market", "curve", "regulation", "backtest", "compute"):
        keys |= {name: f"{section}.{name}" for name in type(RunConfig.model_fields[section].default).model_fields}
    return (
        keys | {name: name for name in RunConfig.model_fields} | {"files": "market.inputs", "methods": "stress.methods"}
    )


def command_config(options: Mapping[str, Any], defaults: Mapping[str, Any] | None = None, **keys: str) -> RunConfig:
    """Each option that bears a setting's name overrides it; `keys` gives the key of those that do not."""
    known = _option_keys() | keys
    overrides = {known[name]: value for name, value in options.items() if name in known and value not in (None, [], ())}
    for assignment in options.get("overrides") or ():
        key, equals, value = (part.strip() for part in assignment.partition("="))
        if not (equals and key):
            raise InputError(f"--set {assignment}: write it as KEY=VALUE, such as regulation.va=14bp.")
        overrides[f"model_settings.{key}" if key.split(".")[0] in model_names() else key] = value
    config = configure(options.get("config"), overrides, defaults)
    if options.get("export"):
        refuse_run_folder(options["export"])
    if config.market.downloads and not config.market.offline:
        refuse_run_folder(config.market.archive)
    return config
