"""Whether rates are in percent, decimals or basis points."""

from collections.abc import Sequence

import numpy as np

from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.sources.catalogue import Meaning
from curvecast.sources.formats import days_between
from curvecast.sources.layout import Column, Reading, plain, stated_unit

DIVISORS = {"percent": 100.0, "decimal": 1.0, "bp": 10_000.0, "none": 1.0}
_HIGHEST_DECIMAL = 0.3  # rates that mostly exceed this are not decimals
_LOWEST_DECIMAL = -0.02
_HIGHEST_PERCENT = 50.0
_HIGHEST_SPREAD = 15.0  # in percent; a spread that mostly exceeds it may be in basis points
_ASK = "Give --unit percent, decimal or bp (market.unit)."


def units(columns: Sequence[Column], meanings: Sequence[Meaning], reading: Reading) -> list[str]:
    """The unit of each column's bare numbers. What nothing states is judged on the whole table."""
    found = [_stated(column, meaning, reading) for column, meaning in zip(columns, meanings, strict=True)]
    unstated = [column for column, unit in zip(columns, found, strict=True) if not unit]
    inferred = _inferred(unstated, reading) if unstated else ""
    return [unit or inferred for unit in found]


def to_decimals(column: Column, unit: str) -> Floats:
    """A column's values as decimals; under the unit `none`, as for prices, as they are written."""
    if unit == "none":
        if column.unsure_cell:
            raise InputError(
                f"{column.unsure_cell} could hold decimals or thousands. Give --decimal-mark point or comma."
            )
        return column.values
    divisors = np.where(column.in_percent, DIVISORS["percent"], DIVISORS[unit])
    # Rounding removes the binary noise of the division: 3.22 gives 0.0322.
    return np.asarray(np.round(column.values / divisors, 15))


def _stated(column: Column, meaning: Meaning, reading: Reading) -> str | None:
    """The unit that the settings, the column's own words or the catalogue give, if any."""
    about = column.about
    given = reading.settings.series.get(column.code)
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
    if meaning.quote == "spread":
        return said or meaning.unit or _unit_of_spread(column, reading)
    if said or not meaning.unit:
        return said or reading.settings.unit
    if meaning.provider in ("fred", "treasury", "datastream") and _converted(column, meaning):
        if reading.settings.unit:
            return reading.settings.unit
        raise InputError(
            f"{column.at(0)}: this series is published in percent, but its values look like decimals. {_ASK}"
        )
    return meaning.unit


def _unit_of_spread(column: Column, reading: Reading) -> str:
    """A credit spread's unit where nothing states it. Spreads are often in basis points beside rates in percent."""
    typical = np.median(np.abs(column.values))
    fits = {
        "percent": typical <= _HIGHEST_SPREAD,
        "decimal": typical <= _HIGHEST_SPREAD / 100,
        "bp": typical > _HIGHEST_SPREAD,
    }
    if reading.settings.unit and fits[reading.settings.unit]:
        return reading.settings.unit
    if _HIGHEST_DECIMAL < typical <= _HIGHEST_SPREAD:
        message = "the spread is read in percent, judging by its size. If not, set its unit under market.series."
        reading.assume(column.code, message)
        return "percent"
    raise InputError(
        f"{column.at(0)}: nothing gives the unit of this spread of about {typical:g}. Add `unit: percent`, `decimal` "
        f"or `bp` under market.series.{column.code}."
    )


def _converted(column: Column, meaning: Meaning) -> bool:
    """Whether dollar rates look converted to decimals: they are small, and finer than the published basis point."""
    is_small = meaning.currency == "USD" and np.abs(column.values).max() < 0.2
    is_daily = len(column.dates) > 1 and np.median(np.abs(days_between(column.dates))) < 5
    is_long = (meaning.tenor or 0) >= 2
    return bool(is_small and _finer_than(column.values, 3) and (is_daily or is_long))


def _finer_than(values: Floats, decimals: int) -> bool:
    return bool((np.abs(values - values.round(decimals)) > 1e-9).any())


def _inferred(columns: Sequence[Column], reading: Reading) -> str:
    """One unit for all these columns, from their size and the text around the table, with a finding."""
    first = columns[0]
    above = stated_unit(first.about.get("context", ""), running=True)
    below = stated_unit(first.about.get("notes", ""), running=True)
    said = above or below
    unit = _unit_by_size(columns, said)
    words = {"percent": "in percent", "decimal": "as decimals", "bp": "in basis points"}[unit]
    cause = "as its text says" if said == unit else "judging by their size"
    message = f"the rates are read {words}, {cause}. If not, give --unit."
    reading.assume(first.sheet.place, message, doubtful=unit == "decimal" and not said)
    return unit


def _unit_by_size(columns: Sequence[Column], said: str | None) -> str:
    """The unit that fits the bare numbers and what the text `said`. Where two would fit, it raises."""
    place = columns[0].sheet.place
    values = np.concatenate([column.values[~column.in_percent] for column in columns])
    typical = np.quantile(np.abs(values), 0.5, method="lower")
    if said == "bp" and typical > 5:
        return "bp"
    if said == "bp" or typical > _HIGHEST_PERCENT:
        raise InputError(f"{place}: rates of about {typical:g} could be in percent or basis points. {_ASK}")

    high = np.quantile(np.abs(values), 0.9, method="lower")
    low = np.quantile(values, 0.05)
    may_be_decimals = high <= _HIGHEST_DECIMAL and low >= _LOWEST_DECIMAL
    if not may_be_decimals:
        return "percent"

    has_many_digits = _finer_than(values, 3)
    if said == "percent" or any(column.in_percent.any() for column in columns):
        if has_many_digits:
            raise InputError(
                f"{place}: it speaks of percent, but rates of about {typical:g} look like decimals. {_ASK}"
            )
        return "percent"
    if said == "decimal" or has_many_digits:
        return "decimal"
    raise InputError(f"{place}: rates of about {typical:g} could be in percent or decimals. {_ASK}")
