"""What a caller hands to a reader, checked: paths, settings and dates."""

import io
import os
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from pathlib import Path

import pandas as pd
from pydantic import BaseModel

from curvecast.errors import InputError

PathName = str | os.PathLike[str]


def wrong_type(place: str, given: object, wanted: str) -> InputError:
    """The error for an argument of the wrong type. `wanted` says what to give, such as "a path"."""
    found = "None" if given is None else f"of type {type(given).__name__}"
    return InputError(f"{place}: it is {found}. Give {wanted}.")


def is_collection(given: object) -> bool:
    """Whether it is a list or the like. Text, tables, settings and open files can be looped over, but are none."""
    is_single = isinstance(given, str | bytes | Mapping | pd.DataFrame | BaseModel | io.IOBase)
    return isinstance(given, Iterable) and not is_single


def as_paths(given: object, place: str, wanted: str = "a path or a list of paths") -> list[Path]:
    """One path or several, as a list."""
    if isinstance(given, str | os.PathLike):
        return [_as_path(given, place)]
    if not (isinstance(given, Iterable) and is_collection(given)):
        raise wrong_type(place, given, wanted)
    return [_as_path(item, f"{place}, item {number}") for number, item in enumerate(given, 1)]


def _as_path(given: object, place: str) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise wrong_type(place, given, "a path")
    name = os.fspath(given)
    if not name:  # pathlib would take it for the working folder
        raise InputError(f"{place}: the path is empty. Name a file.")
    return Path(name)


def as_date(given: object, place: str) -> date:
    """A date, from a date, a timestamp or text such as 2025-12-31."""
    if isinstance(given, str):
        try:
            return date.fromisoformat(given)
        except ValueError:
            raise InputError(f"{place}: '{given[:40]}' is not a date. Write it like 2025-12-31.") from None
    if given is pd.NaT or not isinstance(given, date):
        raise wrong_type(place, given, "a date, or text such as '2025-12-31'")
    return given.date() if isinstance(given, datetime) else given
