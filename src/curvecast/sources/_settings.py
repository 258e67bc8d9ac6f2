"""A configuration file as nested dictionaries of text."""

import re
from typing import Any

import yaml

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources._arguments import PathName
from curvecast.sources.formats import SourceFile, decode, one_file

_QUOTES = str.maketrans({"\u201c": '"', "\u201d": '"', "\u201e": '"', "\u2018": "'", "\u2019": "'"})
_DEEPEST = 12
_MOST_TEXT = 1_000_000  # bytes of the file, and characters of its values with their aliases written out


def read_settings(file: SourceFile | PathName, findings: list[Finding] | None = None) -> dict[str, Any]:
    """A YAML configuration as nested dictionaries and lists.

    Values stay text until their setting reads them: to YAML, `NO` is false and `1:30` is ninety. If the file is not
    in Unicode, a warning is added to `findings`.
    """
    file = one_file(file, "read_settings, file")
    if len(file.content) > _MOST_TEXT:
        raise InputError(
            f"{file.name}: it is over the limit of {_MOST_TEXT // 10**6} MB for a configuration. For rate files, use "
            "--input."
        )
    text = decode(file, [] if findings is None else findings).translate(_QUOTES).expandtabs(2)
    # Between double quotes, the backslashes of a Windows path would be escapes.
    text = re.sub(r'"((?:[A-Za-z]:|\.{0,2})\\[^"\'\n]*)"', r"'\1'", text)
    try:
        root = yaml.compose(text, yaml.BaseLoader)
    except RecursionError:
        raise InputError(f"{file.name}: it nests deeper than the limit of {_DEEPEST} levels. Flatten it.") from None
    except (yaml.YAMLError, ValueError, OverflowError) as failure:  # the last two from an escape that is no character
        mark = getattr(failure, "problem_mark", None)
        place = f"{file.name}, line {mark.line + 1}" if mark else file.name
        cause = getattr(failure, "problem", None) or "it is not YAML"
        if cause.startswith("found undefined alias"):  # it would quote what may be a password
            cause = "a value that starts with * needs quotes"
        raise InputError(f"{place}: {cause}. Check the indentation, and write `key: value`.") from None
    if root is not None:
        _check_nodes(root, file.name)
    values = {} if root is None else _plain(root, file.name)
    if not isinstance(values, dict):
        raise InputError(f"{file.name}: it is not a configuration of `key: value` lines. For rate files, use --input.")
    return values


def _check_nodes(root: yaml.Node, name: str) -> None:
    """Refuse what is too deep or too large. Each node is visited once, so aliases cannot multiply."""
    waiting = [(root, 0)]
    seen: set[int] = set()
    characters = 0
    while waiting:
        node, depth = waiting.pop()
        place = f"{name}, line {node.start_mark.line + 1}"
        if isinstance(node, yaml.ScalarNode):
            characters += len(node.value)
            if characters > _MOST_TEXT:
                raise InputError(f"{place}: its aliases expand past the limit of {_MOST_TEXT:,} characters. Use fewer.")
            if re.search(r"[\0\ud800-\udfff]", node.value):
                raise InputError(f"{place}: a backslash here gives no character. Use single quotation marks.")
            continue
        if id(node) in seen:
            raise InputError(
                f"{place}: an alias repeats this block, and aliases are limited to single values. Write it out."
            )
        if depth > _DEEPEST:
            raise InputError(f"{place}: it nests deeper than the limit of {_DEEPEST} levels. Flatten it.")
        seen.add(id(node))
        children = node.value
        if isinstance(node, yaml.MappingNode):
            if not all(isinstance(key, yaml.ScalarNode) for key, _ in node.value):
                raise InputError(
                    f"{place}: a key here is a list, a block or an alias of one, and keys are limited to single "
                    "values. Write `key: value`, and put text with braces in quotation marks."
                )
            children = [child for pair in node.value for child in pair]
        waiting += [(child, depth + 1) for child in reversed(children)]


def _plain(node: yaml.Node, name: str) -> Any:
    """A YAML node as text, a list or a dictionary. A key without a value is left out."""
    if isinstance(node, yaml.ScalarNode):
        return None if node.value in ("", "~", "null") else node.value
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item, name) for item in node.value]
    values: dict[str, Any] = {}
    for key, item in node.value:
        if str(key.value) in values:
            raise InputError(f"{name}, line {key.start_mark.line + 1}: '{key.value}' is set twice. Keep one.")
        values[str(key.value)] = _plain(item, name)
    return {key: value for key, value in values.items() if value is not None}
