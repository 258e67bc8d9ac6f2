"""Rates and tenors as people write them."""

import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Annotated

from pydantic import BeforeValidator, PlainSerializer, WithJsonSchema

from curvecast.errors import InputError

_RATE = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+))\s*(%|bps?)", re.IGNORECASE)
_TENOR = re.compile(r"(\d+(?:[.,]\d+)?)\s*([dwmy]?)", re.IGNORECASE)
_PER_YEAR = {"d": 365.0, "w": 365.0 / 7.0, "m": 12.0, "y": 1.0, "": 1.0}


def parse_rate(text: object) -> float:
    """Read `3.3%` or `10bp` as a decimal. A bare number could be either, so only zero may go without."""
    written = str(text).strip().replace("\N{MINUS SIGN}", "-")
    if re.fullmatch(r"0+([.,]0*)?", written):
        return 0.0
    match = _RATE.fullmatch(written)
    if not match:
        raise InputError(f"'{text}' is not a rate with its unit. Write it like 3.3% or 10bp.")
    return float(Decimal(match[1].replace(",", ".")).scaleb(-2 if match[2] == "%" else -4))


def format_rate(rate: float) -> str:
    """Write a decimal so that `parse_rate` gives it back exactly."""
    return f"{Decimal(repr(float(rate))).scaleb(2).normalize():f}%"


def parse_tenor(text: object) -> float:
    """Read `3M`, `10Y` or a number of years as years."""
    match = _TENOR.fullmatch(str(text).strip())
    years = float(match[1].replace(",", ".")) / _PER_YEAR[match[2].lower()] if match else 0.0
    if years <= 0:
        raise InputError(f"'{text}' is not a tenor. Write it like 3M, 10Y or 0.25.")
    return years


def parse_tenors(text: str) -> list[float]:
    """Read a list such as `3M,1:10,15:60:5`, in which `FROM:TO[:STEP]` includes both ends."""
    tenors: list[float] = []
    for item in text.split(","):
        first, last, step = [*map(parse_tenor, item.split(":", 2)), 0.0, 0.0][:3]
        count = int(((last or first) - first) / (step or 1.0) + 1 + 1e-9)
        if not 1 <= count <= 100_000:
            raise InputError(f"'{item}' is not a range of up to 100,000 rising tenors. Write it like 1:150.")
        tenors += [round(first + number * (step or 1.0), 12) for number in range(count)]
    return tenors


def repeated_tenors(by_tenor: object) -> str:
    """Two keys of a mapping that are one tenor, as in `10Y and 120M`; empty if there are none."""
    seen: dict[float, object] = {}
    for key in by_tenor if isinstance(by_tenor, Mapping) else ():
        years = round(parse_tenor(key), 9)
        if years in seen:
            return f"{seen[years]} and {key}"
        seen[years] = key
    return ""


def format_tenor(years: float) -> str:
    """Write years in the largest unit that gives a whole number: `10Y`, `18M`, `1W`."""
    for unit in "ymwd":
        count = years * _PER_YEAR[unit]
        if round(count) >= 1 and abs(count - round(count)) < 1e-6:
            return f"{round(count)}{unit.upper()}"
    return f"{years * 12:.4g}M" if years < 1 else f"{years:.4g}Y"


Rate = Annotated[
    float,
    BeforeValidator(parse_rate),
    PlainSerializer(format_rate, return_type=str),
    WithJsonSchema({"type": "string", "examples": ["3.3%", "10bp"]}),
]
Tenor = Annotated[float, BeforeValidator(parse_tenor)]


def _without_grouping(value: object) -> object:
    grouped = isinstance(value, str) and re.fullmatch(r"\d{1,3}([,.' ]\d{3})+", value)
    return re.sub(r"\D", "", str(value)) if grouped else value


def _amount(value: object) -> object:
    if isinstance(value, str) and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", value):
        raise ValueError(f"'{value}' could hold decimals or thousands. Write it without a separator")
    return _without_grouping(value) if not str(value).startswith("0") else value


def _as_iso_date(value: object) -> object:
    """Accept the spellings that can mean one day only. pydantic would take 20251231 for a count of seconds."""
    if not isinstance(value, str):
        return value
    if match := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)", value.strip()):
        year, month, day = map(int, filter(None, match.groups()))
    elif match := re.fullmatch(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})", value.strip()):
        day, month, year = int(match[1]), int(match[3]), int(match[4])
        if month > 12:
            day, month = month, day
        elif day <= 12 and day != month and match[2] != ".":
            raise ValueError(f"'{value}' could be day first or month first. Write it like 2025-12-31")
    elif value.strip().isdigit():
        raise ValueError(f"'{value}' is not a date. Write it like 2025-12-31")
    else:
        return value
    return f"{year}-{month:02}-{day:02}"


Count = Annotated[int, BeforeValidator(_without_grouping)]
Day = Annotated[date, BeforeValidator(_as_iso_date)]
Amount = Annotated[float, BeforeValidator(_amount)]
