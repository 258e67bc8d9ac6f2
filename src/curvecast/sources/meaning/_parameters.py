"""Tables of Svensson's parameters under their usual names, as the Federal Reserve publishes them."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from curvecast.errors import InputError
from curvecast.sources.catalogue import FED_FITTED, Meaning, look_up, svensson
from curvecast.sources.layout import Column, Reading, plain, stated_unit
from curvecast.sources.meaning._tenors import PLAIN_CURVE

_NAME = re.compile(r"(?:beta|b|β) ?([0-3])|(?:tau|t|τ) ?([12])")
_LEAST = {"beta0", "beta1", "beta2", "tau1"}  # fewer could be anything
_HIGHEST_DECIMAL = 0.3


def svensson_parameters(columns: Sequence[Column], reading: Reading) -> dict[Column, Meaning]:
    """The meanings of a table's Svensson parameters; nothing if it has none.

    Beside the zero rates that were published from them they join no curve: the publisher leaves out the tenors at
    which the formula does not hold.
    """
    names = {column: name for column in columns if (name := _parameter(column.code))}
    if not set(names.values()) >= _LEAST:
        return {}
    known = [meaning for column in columns if (meaning := look_up(column.code))]
    if any(meaning.curve for meaning in known):
        curve = replace(FED_FITTED, curve="")
    elif any(column.code.upper().startswith("SVEN") for column in columns):
        curve = FED_FITTED
    else:
        curve = _unnamed_curve([column for column, name in names.items() if name.startswith("beta")], reading)
    meanings = {column: svensson(curve, name) for column, name in names.items()}
    return {
        column: meaning if meaning.unit == "none" else replace(meaning, unit=curve.unit)
        for column, meaning in meanings.items()
    }


def _parameter(code: str) -> str | None:
    match = _NAME.fullmatch(plain(code))
    if not match:
        return None
    return f"beta{match[1]}" if match[1] else f"tau{match[2]}"


def _unnamed_curve(betas: Sequence[Column], reading: Reading) -> Meaning:
    """The curve of parameters whose publisher is not known, with a note on the conventions that are assumed."""
    settings = reading.settings
    place = betas[0].sheet.place
    unit = settings.unit or stated_unit(betas[0].about.get("context", ""), running=True)
    are_small = all(np.median(np.abs(column.values)) <= _HIGHEST_DECIMAL for column in betas)
    if not unit and are_small and not betas[0].in_percent.all():
        raise InputError(f"{place}: these Svensson parameters look like decimals. Give --unit decimal or percent.")
    if not unit:
        reading.assume(place, "the betas are read in percent, and the taus in years. If not, give --unit.")
    if not settings.compounding:
        message = (
            "the Svensson curve is taken as continuously compounded, as the Federal Reserve's and the ECB's are. "
            "For the Bundesbank's, give --compounding annual."
        )
        reading.assume(place, message)
    return Meaning(compounding=settings.compounding or "continuous", curve=PLAIN_CURVE, unit=unit or "percent")
