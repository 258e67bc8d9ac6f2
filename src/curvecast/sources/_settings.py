"""A configuration file as nested dictionaries of text."""

import re
from typing import Any

import yaml

from curvecast.errors import InputError
from curvecast.sources._delimited import decode
from curvecast.sources._files import SourceFile

_QUOTES = str.maketrans({"\u201c": '"', "\u201d": '"', "\u201e": '"', "\u2018": "'", "\u2019": "'"})
_DEEPEST = 12


def read_settings(file: SourceFile) -> dict[str, Any]:
    """Values stay text until their setting reads them: to YAML, `NO` is false and `1:30` is ninety."""
    text = decode(file, []).translate(_QUOTES).expandtabs(2)
    # Between double quotes, the backslashes of a Windows path would be escapes.
    text = re.sub(r'"((?:[A-Za-z]:|\.{0,2})\\[^"\'\n]*)"', r"'\1'", text)
    try:
        root = yaml.compose(text, yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as failure:
        mark = getattr(failure, "problem_mark", None)
        place = f"{file.name}, line {mark.line + 1}" if mark else file.name
        cause = getattr(failure, "problem", None) or "it is not YAML"
        raise InputError(f"{place}: {cause}. Check the indentation, and write `key: value`.") from None
    values = {} if root is None else _plain(root, file.name, 0, set())
    if not isinstance(values, dict):
        raise InputError(f"{file.name}: it is not a configuration of `key: value` lines. For rate files, use --input.")
    return values


def _plain(node: yaml.Node, name: str, depth: int, seen: set[int]) -> Any:
    if isinstance(node, yaml.ScalarNode):
        return None if node.value in ("", "~", "null") else node.value
    if depth > _DEEPEST or id(node) in seen:
        raise InputError(
            f"{name}, line {node.start_mark.line + 1}: it nests too deep, or repeats a block by alias. Write it out."
        )
    seen.add(id(node))
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item, name, depth + 1, seen) for item in node.value]
    values: dict[str, Any] = {}
    for key, item in node.value:
        if str(key.value) in values:
            raise InputError(f"{name}, line {key.start_mark.line + 1}: '{key.value}' is set twice. Keep one.")
        values[str(key.value)] = _plain(item, name, depth + 1, seen)
    return {key: value for key, value in values.items() if value is not None}
