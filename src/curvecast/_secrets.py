"""Secrets in settings, kept out of whatever is stored or shown.

A secret is told by where it stands: before the `@` of an address, or under a name such as `password` or `api_key`.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any

HIDDEN = "(hidden)"  # plain text to YAML, by which a learner's settings are read

_SECRET_NAME = re.compile(
    r"password|passwd|passphrase|secret|credential"
    r"|(token|(api|access|private|account)key|authorization|cookie|signature)$"
    r"|(^|[_.-])(key|key_id|auth|pwd|pass|sig)$",
    re.IGNORECASE,
)
# A password may hold a slash or an @, so after `user:` everything up to the last @ counts.
_USER_INFO = re.compile(r"(?<=://)([^/\s@]*:\S*|[^/\s]+)(?=@)")
_ASSIGNMENT = re.compile(r"(?<![\w.-])([\w.-]+)=([^\s&'\"]+)")
_SHORTEST = 4  # a shorter value would be found all over a message


def hide_in_text(text: str, settings: Any = None) -> str:
    """The text without the credentials of its addresses, and without any secret of these settings."""
    for secret in sorted(_secrets(settings), key=len, reverse=True):
        if len(secret) >= _SHORTEST:
            text = text.replace(secret, HIDDEN)
    text = _USER_INFO.sub(HIDDEN, text)
    return _ASSIGNMENT.sub(lambda pair: f"{pair[1]}={HIDDEN}" if _SECRET_NAME.search(pair[1]) else pair[0], text)


def hide_in_options(options: Any) -> Any:
    """Free-form options, nested to any depth, with each secret replaced. Doing it twice changes nothing."""
    if isinstance(options, Mapping):
        return {name: HIDDEN if _is_secret(name, value) else hide_in_options(value) for name, value in options.items()}
    if isinstance(options, list | tuple):
        return [hide_in_options(value) for value in options]
    return hide_in_text(options) if isinstance(options, str) else options


def hide_in_config(config: Mapping[str, Any]) -> dict[str, Any]:
    """A run's configuration, as JSON values, in the form that may be stored and compared.

    Outside the models' settings only addresses hold secrets: there, a name may be that of a series or a stress.
    """
    return {
        name: hide_in_options(value) if name == "model_settings" else _hide_in_addresses(value)
        for name, value in config.items()
    }


def texts_within(options: Any) -> Iterator[str]:
    """Every value of nested options, as text."""
    if isinstance(options, Mapping):
        options = list(options.values())
    if isinstance(options, list | tuple):
        for value in options:
            yield from texts_within(value)
    elif options is not None:
        yield str(options)


def _hide_in_addresses(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {name: _hide_in_addresses(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_hide_in_addresses(item) for item in value]
    return hide_in_text(value) if isinstance(value, str) and "://" in value else value


def _is_secret(name: object, value: object) -> bool:
    return bool(_SECRET_NAME.search(str(name))) and value is not None and not isinstance(value, bool)


def _secrets(options: Any) -> Iterator[str]:
    if isinstance(options, Mapping):
        for name, value in options.items():
            yield from texts_within(value) if _is_secret(name, value) else _secrets(value)
    elif isinstance(options, list | tuple):
        for value in options:
            yield from _secrets(value)
    elif isinstance(options, str):
        for user_info in _USER_INFO.findall(options):
            yield user_info.split(":", 1)[-1]
