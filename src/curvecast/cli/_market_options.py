"""The options that say what a rate file holds, added to each command that reads one."""

import inspect
from collections.abc import Callable
from typing import Any

from curvecast.cli import _options as o

_SHARED = {
    "quotes": o.Quotes,
    "frequency": o.Frequency,
    "unit": o.Unit,
    "compounding": o.Compounding,
    "currency": o.Currency,
    "date_order": o.DateOrder,
    "decimal_mark": o.DecimalMark,
    "tenor_unit": o.TenorUnit,
    "overrides": o.Overrides,
}


def reads_market(command: Callable[..., None]) -> Callable[..., None]:
    """Replace the command's `**market` by the shared options. It finds all its options in `context.params`."""
    own = [item for item in inspect.signature(command).parameters.values() if item.kind != item.VAR_KEYWORD]
    shared = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
        for name, annotation in _SHARED.items()
    ]
    function: Any = command
    function.__signature__ = inspect.Signature([*own, *shared])
    function.__annotations__ |= _SHARED
    return command
