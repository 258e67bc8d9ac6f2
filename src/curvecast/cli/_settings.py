"""A configuration file and a command's options, as one configuration."""

from collections.abc import Mapping
from typing import Any

from curvecast.notebook import Request
from curvecast.schemas import RunConfig


def command_config(options: Mapping[str, Any], defaults: Mapping[str, Any] | None = None, **keys: str) -> RunConfig:
    """Each option that bears a setting's name overrides it; `keys` gives the key of those that do not."""
    return Request.of_command(options).config(defaults, **keys)
