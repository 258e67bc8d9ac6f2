"""A verb's keywords, checked and written as the command line's options."""

import difflib
import os
from collections.abc import Collection, Iterable, Mapping
from datetime import date, datetime
from typing import Any

import numpy as np
import pandas as pd

from curvecast.errors import InputError
from curvecast.notebook._request import parse_assignments

# What a rate file holds where it does not say.
MEANING = ("quotes", "frequency", "unit", "compounding", "tenor_unit")
READING = (*MEANING, "currency", "date_order", "decimal_mark", "since", "as_of", "config", "set")
REGULATION = ("regime", "ufr", "llp", "cra", "va", "alpha")
LAYOUT = ("time", "names", "zero_rates", "assets", "time_zero")
COMPUTE = ("workers", "scheduler")

_PATHS = ("config", "export", "out", "store")
_DATES = ("as_of", "since", "start", "end", "portfolio_date")
_LISTS = ("horizons", "models", "tenors")


def wrong_type(keyword: str, given: object, wanted: str) -> InputError:
    """The error for an argument of the wrong type. `wanted` says what to give, such as "a path"."""
    found = "None" if given is None else f"of type {type(given).__name__}"
    return InputError(f"{keyword}: it is {found}. Give {wanted}.")


def check_keywords(verb: str, given: Iterable[str], known: Collection[str]) -> None:
    """Refuse a keyword that the verb does not have, and name the nearest."""
    for keyword in given:
        if keyword == "table" and verb == "value":
            raise InputError(f"{verb}: there is no keyword 'table'. Choose from its result, with .table(name).")
        if keyword not in known:
            close = difflib.get_close_matches(keyword, known, n=1)
            remedy = f"Did you mean '{close[0]}'?" if close else f"It takes {', '.join(known)}."
            raise InputError(f"{verb}: there is no keyword '{keyword}'. {remedy}")


def as_option(keyword: str, value: Any) -> Any:
    """A keyword's value in the form that its option has: text for paths and lists, and a plain date or number."""
    if value is None:
        return None
    if keyword in _PATHS:
        if not isinstance(value, str | os.PathLike):
            raise wrong_type(keyword, value, "a path")
        return os.fspath(value)
    if keyword == "holdings":
        if not isinstance(value, Mapping):
            raise wrong_type(keyword, value, "a mapping for each file, such as {'book.csv': {'scale': 1000}}")
        return value
    if keyword == "names" and isinstance(value, Mapping):
        return value
    if keyword in _DATES:
        return _as_date(keyword, value)
    if keyword in _LISTS:
        return _as_list(keyword, value)
    if isinstance(value, np.generic):
        value = value.item()
    if not isinstance(value, str | int | float):
        raise wrong_type(keyword, value, "text or a number")
    return value


def _as_date(keyword: str, value: Any) -> date | str:
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if value is pd.NaT or not isinstance(value, date | str):
        raise wrong_type(keyword, value, "a date, or text such as '2025-12-31'")
    return value.date() if isinstance(value, datetime) else value


def _as_list(keyword: str, value: Any) -> str:
    items = [value] if isinstance(value, str) or not isinstance(value, Iterable) else list(value)
    if not items:
        raise InputError(f"{keyword}: the list is empty. Give at least one.")
    return ",".join(map(str, items))


def as_settings(given: object) -> dict[str, Any]:
    """The keyword `set` by key: a dictionary such as `{"solvency.equity": 5e6}`, or text as `--set` takes it."""
    if given is None:
        return {}
    if isinstance(given, Mapping) and all(isinstance(key, str) for key in given):
        return _by_key(given)
    assignments = [given] if isinstance(given, str) else given
    if not (isinstance(assignments, list | tuple) and all(isinstance(item, str) for item in assignments)):
        raise wrong_type("set", given, "settings by key, such as {'regulation.va': 0.0014}")
    return parse_assignments(assignments)


def _by_key(given: Mapping[str, Any]) -> dict[str, Any]:
    """A whole group, as in `{"market": {"accept": ...}}`, adds to that group's other settings and replaces none."""
    settings: dict[str, Any] = {}
    for key, value in given.items():
        if isinstance(value, Mapping) and "." not in key:
            settings |= {f"{key}.{name}": item for name, item in value.items()}
        else:
            settings[key] = value
    return settings
