"""Whether rates are in percent, decimals or basis points."""

from collections.abc import Sequence

import numpy as np

from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.sources._catalogue import Meaning
from curvecast.sources.layout import Column, Reading, plain, stated_unit

DIVISORS = {"percent": 100.0, "decimal": 1.0, "bp": 10_000.0, "none": 1.0}
_HIGHEST_DECIMAL = 0.3  # rates that mostly exceed this are not decimals
_LOWEST_DECIMAL = -0.02
_HIGHEST_PERCENT = 50.0
_ASK = "Give --unit percent, decimal or bp (market.unit)."


def units(columns: Sequence[Column], meanings: Sequence[Meaning], reading: Reading) -> list[str]:
    """The unit of each column's bare numbers. What nothing states is judged on the whole table."""
    found = [_stated(column, meaning, reading) for column, meaning in zip(columns, meanings, strict=True)]
    unstated = [column for column, unit in zip(columns, found, strict=True) if not unit]
    inferred = _inferred(unstated, reading) if unstated else ""
    return [unit or inferred for unit in found]


def to_decimals(column: Column, unit: str) -> Floats:
    if unit == "none":
        if "unsure" in column.about:
            raise InputError(
                f"{column.about['unsure']} could hold decimals or thousands. Give --decimal-mark point or comma."
            )
        return column.values
    # Rounding removes the binary noise of the division: 3.22 gives 0.0322.
    return np.asarray(np.round(column.values / np.where(column.in_percent, 100.0, DIVISORS[unit]), 15))


def _stated(column: Column, meaning: Meaning, reading: Reading) -> str | None:
    about, given = column.about, reading.settings.series.get(column.code)
    if meaning.unit == "none" or (given and given.unit):
        return meaning.unit
    if plain(about.get("multiplier", "")) not in ("", "1", "0", "one", "eins"):
        raise InputError(
            f"{column.at(0)}: the multiplier '{about['multiplier']}' is not read. Set its unit under market.series."
        )
    if column.in_percent.all():
        return "percent"
    said = (
        stated_unit(about.get("unit", ""))
        or stated_unit(f"{column.code} {about.get('heading', '')}")
        or stated_unit(about.get("title", ""), running=True)
    )
    if said or not meaning.unit:
        return said or reading.settings.unit
    if meaning.provider in ("fred", "treasury", "datastream") and _converted(column, meaning):
        if reading.settings.unit:
            return reading.settings.unit
        raise InputError(
            f"{column.at(0)}: this series is published in percent, but its values look like decimals. {_ASK}"
        )
    return meaning.unit


def _converted(column: Column, meaning: Meaning) -> bool:
    """Dollar rates are published to a basis point, so small daily ones with more digits were converted."""
    daily = len(column.dates) > 1 and np.median(np.abs(np.diff(column.dates).astype(np.int64))) < 5
    small = np.abs(column.values).max() < 0.2 and meaning.currency == "USD"
    return bool(small and _finer_than(column.values, 3) and (daily or (meaning.tenor or 0) >= 2))


def _finer_than(values: Floats, decimals: int) -> bool:
    return bool((np.abs(values - values.round(decimals)) > 1e-9).any())


def _inferred(columns: Sequence[Column], reading: Reading) -> str:
    first = columns[0]
    place = first.sheet.place
    values = np.concatenate([column.values[~column.in_percent] for column in columns])
    high, middle = np.quantile(np.abs(values), [0.9, 0.5], method="lower")
    said = stated_unit(first.about.get("context", ""), running=True) or stated_unit(
        first.about.get("notes", ""), running=True
    )
    looks_decimal = high <= _HIGHEST_DECIMAL and np.quantile(values, 0.05) >= _LOWEST_DECIMAL
    if said == "bp" and middle > 5:
        unit = said
    elif said == "bp" or middle > _HIGHEST_PERCENT:
        raise InputError(f"{place}: rates of about {middle:g} could be in percent or basis points. {_ASK}")
    elif not looks_decimal:
        unit = "percent"
    elif said == "percent" or any(column.in_percent.any() for column in columns):
        if _finer_than(values, 3):
            raise InputError(f"{place}: it speaks of percent, but rates of about {middle:g} look like decimals. {_ASK}")
        unit = "percent"
    elif said == "decimal" or _finer_than(values, 3):
        unit = "decimal"
    else:
        raise InputError(f"{place}: rates of about {middle:g} could be in percent or decimals. {_ASK}")
    words = {"percent": "in percent", "decimal": "as decimals", "bp": "in basis points"}[unit]
    cause = "as its text says" if said == unit else "judging by their size"
    reading.assume(place, f"the rates are read {words}, {cause}. If not, give --unit.", unit == "decimal" and not said)
    return unit
