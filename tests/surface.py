"""The public surface as lines of text: names, signatures, commands, options, settings and models.

Annotations are left out, and so is whatever a library defines, so the list is the same under any of their versions.
"""

import dataclasses
import importlib
import inspect
import json
import pkgutil
from functools import cached_property
from typing import get_args, get_origin

import typer
from pydantic import BaseModel
from pydantic_core import to_jsonable_python

import curvecast
from curvecast.cli._app import app
from curvecast.models import create_model, model_names
from curvecast.schemas import RunConfig

# These live beside `src`, where an editable install does not list them.
MAPPED = {"flows", "schemas", "tasks"}


class Verbatim(str):
    __repr__ = str.__str__


def is_ours(thing):
    return getattr(thing, "__module__", "").partition(".")[0] == "curvecast"


def default_text(value):
    if value is None or isinstance(value, bool | int | float | str):
        return json.dumps(value) if isinstance(value, str) else str(value)
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(default_text, value))}]"
    if isinstance(value, dict):
        return json.dumps(to_jsonable_python(value), sort_keys=True)
    return getattr(value, "__name__", f"<{type(value).__name__}>")


def signature(function):
    factories = set()
    if dataclasses.is_dataclass(function):
        factories = {field.name for field in dataclasses.fields(function) if callable(field.default_factory)}
    parameters = []
    for parameter in inspect.signature(function).parameters.values():
        default = parameter.default
        if default is not parameter.empty:
            default = Verbatim("<factory>" if parameter.name in factories else default_text(default))
        parameters.append(parameter.replace(annotation=parameter.empty, default=default))
    return str(inspect.Signature(parameters))


def field_text(name, field):
    if field.is_required():
        return name
    return f"{name}={default_text(field.get_default(call_default_factory=True))}"


def settings_signature(kind):
    fields = [field_text(name, field) for name, field in kind.model_fields.items()]
    return f"(*, {', '.join(fields)})" if fields else "()"


def class_lines(name, kind):
    bases = [base for base in reversed(kind.__mro__) if is_ours(base)]
    members = {key: member for base in bases for key, member in vars(base).items()}
    if issubclass(kind, BaseModel):
        yield name + settings_signature(kind)
    elif dataclasses.is_dataclass(kind) or issubclass(kind, tuple) or is_ours(members.get("__init__")):
        yield name + signature(kind)
    else:
        yield name
    for key, member in members.items():
        function = getattr(member, "__func__", member)
        if key.startswith("_"):
            continue
        if isinstance(member, property | cached_property):
            yield f"{name}.{key}"
        elif inspect.isfunction(function) and is_ours(function):
            yield f"{name}.{key}{signature(function)}"


def unwrapped(thing):
    """The function inside a Prefect flow or task, or inside a cache."""
    thing = getattr(thing, "fn", thing)
    return inspect.unwrap(thing) if hasattr(thing, "cache_info") else thing


def python_lines():
    found = {module.name for module in pkgutil.iter_modules(curvecast.__path__) if module.ispkg}
    packages = MAPPED | {name for name in found if not name.startswith("_")}
    for package in ["curvecast", *(f"curvecast.{name}" for name in packages)]:
        module = importlib.import_module(package)
        for key in module.__all__:
            name = f"python {package}.{key}"
            thing = unwrapped(getattr(module, key))
            if get_origin(thing) is None and inspect.isclass(thing) and is_ours(thing):
                yield from class_lines(name, thing)
            else:
                yield name + (signature(thing) if inspect.isfunction(thing) else "")


def command_lines(name, command):
    yield name
    for parameter in command.params:
        is_option = parameter.param_type_name == "option"
        label = "/".join(parameter.opts + parameter.secondary_opts) if is_option else parameter.name.upper()
        traits = {
            "flag": is_option and parameter.is_flag,
            "repeatable": parameter.multiple or parameter.nargs == -1,
            "required": parameter.required,
            f"default {parameter.default}": isinstance(parameter.default, str | int | float)
            and parameter.default is not False,
        }
        yield " ".join([name, label, *(f"({trait})" for trait, holds in traits.items() if holds)])
    for key, child in getattr(command, "commands", {}).items():
        yield from command_lines(f"{name} {key}", child)


def groups_within(annotation, suffix=""):
    """The groups of settings in a field; `*` stands for a name that the user chooses."""
    if get_origin(annotation) is None and inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        yield suffix, annotation
    for argument in get_args(annotation):
        yield from groups_within(argument, suffix + (".*" if get_origin(annotation) is dict else ""))


def setting_lines(prefix, kind):
    for name, field in kind.model_fields.items():
        yield prefix + field_text(name, field)
        for suffix, group in groups_within(field.annotation):
            yield from setting_lines(f"{prefix}{name}{suffix}.", group)


def surface():
    lines = [*python_lines(), *command_lines("command curvecast", typer.main.get_command(app))]
    lines += setting_lines("config ", RunConfig)
    for name in model_names():
        if is_ours(kind := type(create_model(name))):  # not one that somebody has installed
            lines += [f"model {name}", *setting_lines(f"model {name}.", kind)]
    return sorted(set(lines))
