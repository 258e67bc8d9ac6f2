"""The standard formula's parameters on a date, each with its source and firmness, and the user's overrides."""

import csv
from collections.abc import Mapping
from datetime import date
from difflib import get_close_matches
from enum import StrEnum
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from curvecast.errors import InputError
from curvecast.regulation._parameters import SETTING
from curvecast.schemas import parse_rate

Override = float | tuple[float, ...]


class Firmness(StrEnum):
    """How well a value is known."""

    LAW = "law"  # from the legal text as it was adopted
    SEVERAL_SOURCES = "several sources"
    ONE_SOURCE = "one source"
    NOT_ESTABLISHED = "not established"
    GIVEN = "given"  # by the user


class Entry(NamedTuple):
    """One parameter: a decimal, or one for each band of duration or each credit quality step."""

    values: tuple[float, ...]
    firmness: Firmness
    source: str


def entries_on(day: date, overrides: Mapping[str, Override]) -> dict[str, Entry]:
    """Every parameter by name, as it is in force on a day or as the user gives it."""
    entries = dict(_published_on(day))
    for name, override in overrides.items():
        values = override if isinstance(override, tuple) else (override,)
        _check(name, values, entries)
        entries[name] = Entry(values, Firmness.GIVEN, SETTING)
    return entries


@cache
def _published_on(day: date) -> Mapping[str, Entry]:
    text = (files(__package__) / "parameters.csv").read_text("utf-8")
    return {
        row["parameter"]: Entry(tuple(map(_decimal, row["value"].split())), Firmness(row["firmness"]), row["source"])
        for row in csv.DictReader(text.splitlines())
        if row["from"] <= day.isoformat() <= (row["to"] or date.max.isoformat())
    }


def _decimal(printed: str) -> float:
    return parse_rate(printed) if printed.endswith("%") else float(printed)


def _check(name: str, values: tuple[float, ...], entries: Mapping[str, Entry]) -> None:
    place = f"solvency.parameters.{name}"
    if name not in entries:
        similar = get_close_matches(name, entries, n=1)
        hint = f" Did you mean {similar[0]}?" if similar else ""
        raise InputError(f"{place}: there is no such parameter.{hint} The table capital_parameters lists them all.")
    count = len(entries[name].values)
    if len(values) != count:
        wanted = "one value" if count == 1 else f"a list of {count} values"
        raise InputError(f"{place}: it takes {wanted}, and has {len(values)}.")
    if name == "spread.band_starts":
        if values[0] != 0 or list(values) != sorted(set(values)):
            raise InputError(f"{place}: the bands start at 0 years, and rise. Write them like [0, 5, 10, 15, 20].")
    elif name == "concentration.unrated_step":
        if not 0 <= values[0] <= 6:
            raise InputError(f"{place}: a credit quality step is from 0 to 6.")
    else:
        lowest = -1 if name.startswith("correlation.") else 0
        for value in values:
            if not lowest <= value <= 1:
                raise InputError(f"{place}: {value:g} is not from {lowest} to 1. Write a share like 25% or 0.25.")
    if name == "mcr.corridor" and values[0] > values[1]:
        raise InputError(f"{place}: the lower end comes first, as in [25%, 45%].")
