"""Rates as plain decimals, which Python code may use where a configuration needs a unit."""

from collections.abc import Mapping
from numbers import Real
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from curvecast.errors import InputError
from curvecast.models import create_model, model_names
from curvecast.schemas import Rate, RunConfig, format_rate


def with_rate_units(key: str, value: Any) -> Any:
    """The value of a setting such as `regulation.ufr`, with each number that stands for a rate written with its unit.

    So 0.033 becomes `3.3%`. Text, and numbers that are no rates, stay as they are.
    """
    names = key.split(".")
    nested = value
    for name in reversed(names):
        nested = {name: nested}
    if names[0] == "model_settings":
        converted = {"model_settings": _in_model_settings(nested["model_settings"])}
    else:
        converted = _converted(nested, RunConfig, "")
    for name in names:
        converted = converted[name]
    return converted


def _in_model_settings(settings: Any) -> Any:
    if not isinstance(settings, Mapping):
        return settings
    return {
        name: _converted(own, type(create_model(name)), name) if name in model_names() else own
        for name, own in settings.items()
    }


def _converted(value: Any, annotation: Any, place: str) -> Any:
    """Walk a value together with its declared type. What does not fit the type is left for validation to refuse."""
    if annotation == Rate:
        return _with_unit(value, place)
    origin = get_origin(annotation)
    inner = get_args(annotation)
    if origin is dict:
        if not isinstance(value, Mapping):
            return value
        return {key: _converted(item, inner[1], f"{place}.{key}") for key, item in value.items()}
    if origin is tuple:
        return [_converted(item, inner[0], place) for item in value] if isinstance(value, list | tuple) else value
    if origin is not None:  # a union, or a type with constraints
        for member in inner:
            value = _converted(value, member, place)
        return value
    if isinstance(value, Mapping) and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        types = {name: field.rebuild_annotation() for name, field in annotation.model_fields.items()}
        return {key: _converted(item, types.get(key), f"{place}.{key}".lstrip(".")) for key, item in value.items()}
    return value


def _with_unit(value: Any, place: str) -> Any:
    if isinstance(value, bool) or not isinstance(value, Real):
        return value
    rate = float(value)
    if abs(rate) >= 1:
        raise InputError(
            f"{place}: a plain number is a decimal, so {rate:g} would be {rate:.0%}. "
            f"Write it like 0.033, or with its unit, as '{rate:g}%' or '{rate:g}bp'."
        )
    return format_rate(rate)
