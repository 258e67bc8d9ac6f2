"""Everything that a release offered is still there, and can be called as it was.

Each release has a folder here, whose `surface.txt` is `public_surface.txt` as it stood then. Never edit or regenerate
one: give a replaced name an alias in `curvecast._released`. Additions are free, unless they must be given.
"""

import ast
import dataclasses
import hashlib
import importlib
import inspect
import re
from pathlib import Path

import pytest
from pydantic import BaseModel
from surface import settings_signature, signature, surface, unwrapped

import curvecast.history
import curvecast.stress

HERE = Path(__file__).parent
CHECKSUMS = {
    "0.1.0": "2f0e80fdd81c5e0a4adab61f90dea182c520d048a192141e8146de6c2dee30bc",
    "0.2.0": "53d4e77acc0e9280a364822dda510e87f86de4a97dd921155bfe4e45194433f1",
}
Parameter = inspect.Parameter
POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


def released_lines(release="0.1.0"):
    return (HERE / release / "surface.txt").read_text("utf-8").splitlines()


def parameters_of(text):
    """A signature of the list, by name. Each default stays the text that the list has for it."""
    source = re.sub(r"(<\w+>)", r'"\1"', text)
    arguments = ast.parse(f"def function{source}: pass").body[0].args
    positional = [(item.arg, Parameter.POSITIONAL_ONLY) for item in arguments.posonlyargs]
    positional += [(item.arg, Parameter.POSITIONAL_OR_KEYWORD) for item in arguments.args]
    defaults = [None] * (len(positional) - len(arguments.defaults)) + arguments.defaults
    found = [(name, kind, default) for (name, kind), default in zip(positional, defaults, strict=True)]
    for item, default in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True):
        found.append((item.arg, Parameter.KEYWORD_ONLY, default))
    for item, kind in zip((arguments.vararg, arguments.kwarg), VARIADIC, strict=True):
        if item:
            found.append((item.arg, kind, None))
    return {
        name: Parameter(name, kind, default=ast.unparse(default) if default else Parameter.empty)
        for name, kind, default in found
    }


def call_faults(released_text, current_text):
    """Why a call that fitted the released signature may fail, or do otherwise, with the current one."""
    released = parameters_of(released_text)
    current = parameters_of(current_text)
    released_order = [name for name, item in released.items() if item.kind in POSITIONAL]
    current_order = [name for name, item in current.items() if item.kind in POSITIONAL]
    if current_order[: len(released_order)] != released_order:
        yield f"the positional arguments are now ({', '.join(current_order)})"
    for name, then in released.items():
        now = current.get(name)
        if then.kind in VARIADIC:
            if all(item.kind != then.kind for item in current.values()):
                yield f"{then} is gone"
        elif now is None or now.kind in VARIADIC:
            yield f"{name} is gone"
        elif now.kind == Parameter.POSITIONAL_ONLY != then.kind:
            yield f"{name} is no longer a keyword"
        elif then.default is not Parameter.empty and now.default != then.default:
            yield f"{name} has another default, or none"
    for name, now in current.items():
        if name not in released and now.default is Parameter.empty and now.kind not in VARIADIC:
            yield f"{name} is new and required"


def current_signature(thing):
    if inspect.isclass(thing) and issubclass(thing, BaseModel):
        return settings_signature(thing)
    return signature(thing)


def field_names(kind):
    if dataclasses.is_dataclass(kind):
        return {field.name for field in dataclasses.fields(kind)}
    return set(getattr(kind, "model_fields", ()))


def python_faults(entry):
    """Of one entry, such as `curvecast.history.History.last(self, count)`, looked up as a user's code would."""
    path, bracket, arguments = entry.partition("(")
    parts = path.split(".")
    depth = min(2, len(parts) - 1)
    package = importlib.import_module(".".join(parts[:depth]))
    name, *members = parts[depth:]
    if name not in package.__all__ or not hasattr(package, name):
        yield "it is gone"
        return
    thing = unwrapped(getattr(package, name))
    for member in members:
        if not bracket and member in field_names(thing):
            return  # a property that has become a field reads the same
        if not hasattr(thing, member):
            yield "it is gone"
            return
        thing = inspect.getattr_static(thing, member)
        thing = getattr(thing, "__func__", thing)
        if not bracket and inspect.isfunction(thing):
            yield "it was a property, and is now a method"
    if bracket and not callable(thing):
        yield "it cannot be called"
    elif bracket:
        yield from call_faults(bracket + arguments, current_signature(thing))


@dataclasses.dataclass(frozen=True)
class Entry:
    """A command, an option, a setting or a model."""

    name: str
    owner: str  # the command of an option, or the group of a setting
    is_required: bool
    traits: frozenset  # its default, and whether it is a flag or repeatable


def entry_of(line):
    if line.startswith("command "):
        name = line.partition(" (")[0]
        traits = set(re.findall(r" \((.*?)\)", line))
        return Entry(name, name.rpartition(" ")[0], "required" in traits, frozenset(traits - {"required"}))
    name, has_default, default = line.partition("=")
    owner = name.rpartition(".")[0] or name.partition(" ")[0]
    is_model = owner == "model"
    return Entry(name, owner, not (has_default or is_model), frozenset([f"default {default}"] if has_default else []))


def entry_faults(released, current):
    then = {entry.name: entry for entry in map(entry_of, released)}
    now = {entry.name: entry for entry in map(entry_of, current)}
    owners = {entry.owner for entry in then.values()}
    for name, entry in then.items():
        if name not in now:
            yield f"{name}: it is gone"
            continue
        for trait in entry.traits - now[name].traits:
            yield f"{name}: it has lost ({trait})"
        if "flag" in now[name].traits - entry.traits:
            yield f"{name}: it no longer takes a value"
    for name, entry in now.items():
        was_required = name in then and then[name].is_required
        if entry.is_required and entry.owner in owners and not was_required:
            yield f"{name}: it is newly required"


def broken_promises(released, current):
    """A line for each thing in a release's list that today's code, whose list is `current`, no longer honours."""
    entries = [line.removeprefix("python ") for line in released if line.startswith("python ")]
    faults = [f"{entry.partition('(')[0]}: {fault}" for entry in entries for fault in python_faults(entry)]
    others = [[line for line in lines if not line.startswith("python ")] for lines in (released, current)]
    return [*faults, *entry_faults(*others)]


@pytest.fixture(scope="module")
def current():
    return surface()


def test_each_releases_list_is_untouched():
    found = {file.parent.name: "\n".join(released_lines(file.parent.name)) for file in HERE.glob("*/surface.txt")}
    assert {release: hashlib.sha256(text.encode()).hexdigest() for release, text in found.items()} == CHECKSUMS


@pytest.mark.parametrize("release", CHECKSUMS)
def test_all_that_was_released_still_works(release, current):
    if faults := broken_promises(released_lines(release), current):
        pytest.fail(f"Release {release} offered these. Keep them working:\n" + "\n".join(faults), pytrace=False)


def test_a_removal_is_caught_after_the_list_is_regenerated(monkeypatch, current):
    known = set(broken_promises(released_lines(), current))
    monkeypatch.delattr(curvecast.stress, "jade")
    monkeypatch.setattr(curvecast.stress, "__all__", [name for name in curvecast.stress.__all__ if name != "jade"])
    monkeypatch.delattr(curvecast.history.History, "last")
    regenerated = surface()
    assert "python curvecast.stress.jade(observations)" not in regenerated
    caught = set(broken_promises(released_lines(), regenerated)) - known
    assert {"curvecast.stress.jade: it is gone", "curvecast.history.History.last: it is gone"} <= caught


@pytest.mark.parametrize(
    ("now", "fault"),
    [
        ("(end, start, step=1)", "the positional arguments are now (end, start, step)"),
        ("(start, end, *, step=1)", "the positional arguments are now (start, end)"),
        ("(start, end, size=1)", "step is gone"),
        ("(start, /, end, step=1)", "start is no longer a keyword"),
        ("(start, end, step=2)", "step has another default, or none"),
        ("(start, end, step)", "step has another default, or none"),
        ("(start, end, step=1, *, unit)", "unit is new and required"),
    ],
)
def test_a_changed_signature_is_caught(now, fault):
    assert fault in call_faults("(start, end, step=1)", now)


def test_new_optional_arguments_are_allowed():
    assert list(call_faults("(start, end, *, step=1)", "(start, end=None, unit=<factory>, *, step=1, **rest)")) == []


@pytest.mark.parametrize(
    ("removed", "added", "fault"),
    [
        ("command curvecast verify", None, "command curvecast verify: it is gone"),
        ("command curvecast run --seed", None, "command curvecast run --seed: it is gone"),
        ("model fgd", None, "model fgd: it is gone"),
        ("config seed=0", None, "config seed: it is gone"),
        ("config seed=0", "config seed=1", "config seed: it has lost (default 0)"),
        (None, "config stress.size", "config stress.size: it is newly required"),
        (None, "command curvecast run --to (required)", "command curvecast run --to: it is newly required"),
        (
            "command curvecast run --set (repeatable)",
            "command curvecast run --set",
            "command curvecast run --set: it has lost (repeatable)",
        ),
    ],
)
def test_a_changed_command_setting_or_model_is_caught(removed, added, fault):
    released = [line for line in released_lines() if not line.startswith("python ")]
    changed = [line for line in [*released, added] if line not in (removed, None)]
    assert list(entry_faults(released, changed)) == [fault]
