"""How a value of each unit is written for a reader."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from curvecast.schemas import Horizon, format_tenor
from curvecast.schemas.results import units
from curvecast.schemas.results.units import Notation, Unit

# A decimal times one of these is in that unit.
PERCENT = 100
BASIS_POINTS = 1e4


@dataclass(frozen=True)
class Money:
    """The one unit in which a report shows all its amounts, such as EUR million."""

    currency: str = ""
    scale: float = 1.0  # an amount times this is in that unit
    scale_word: str = ""

    @classmethod
    def fitting(cls, largest_amount: float, currency: str) -> "Money":
        """The unit that leaves the largest amount at least three digits."""
        if largest_amount >= 5e7:
            return cls(currency, 1e-6, "million")
        if largest_amount >= 1e6:
            return cls(currency, 1e-3, "thousand")
        return cls(currency)

    @property
    def unit(self) -> str:
        """For a caption or an axis: EUR million."""
        return f"{self.currency} {self.scale_word}".strip()

    def number(self, amount: float) -> str:
        """Where the unit is known: 12.3."""
        return written(amount, units.MONEY, self)

    def words(self, amount: float) -> str:
        """In a sentence: EUR 12.3 million."""
        return f"{self.currency} {self.number(amount)} {self.scale_word}".strip()


UNSCALED = Money()


def written(value: Any, unit: Unit, money: Money = UNSCALED) -> str:
    """A value in its unit's notation, without the unit's symbol."""
    if unit.if_infinite and not math.isfinite(value):
        return unit.if_infinite
    match unit.notation:
        case Notation.AS_STORED:
            return str(value)
        case Notation.DAY:
            return day(value)
        case Notation.HORIZON:
            return horizon_words(value)
        case Notation.TENOR:
            return format_tenor(value)
        case Notation.DECIMALS:
            return _with_decimals(value, unit)
        case Notation.SIGNIFICANT:
            return _with_minus_sign(f"{value:z.{unit.digits}g}")
        case Notation.PERCENT:
            return f"{_with_decimals(PERCENT * value, unit)}%"
        case Notation.LEVEL:
            return f"{PERCENT * value:g}%"
        case Notation.BASIS_POINTS:
            return _with_decimals(BASIS_POINTS * value, unit)
        case Notation.MONEY:
            return _with_decimals(money.scale * value, unit)


def undeclared(value: Any) -> str:
    """A cell of which only the type is known."""
    if isinstance(value, pd.Timestamp):
        return day(value)
    return written(value, units.NUMBER) if isinstance(value, float) else str(value)


def day(value: Any) -> str:
    return f"{pd.Timestamp(value):%Y-%m-%d}"


def horizon_words(horizon: str) -> str:
    """`12m` as "1 year"."""
    return str(Horizon.parse(horizon))


def capitalised(text: str) -> str:
    """With a capital first letter, and the rest as it is."""
    return text[:1].upper() + text[1:]


def cut_short(text: str, most: int) -> str:
    """At most so many characters; an ellipsis shows where more were."""
    return text if len(text) <= most else f"{text[: most - 1]}…"


def _with_decimals(number: float, unit: Unit) -> str:
    sign = "+" if unit.is_signed else ""
    return _with_minus_sign(f"{number:{sign}z,.{unit.digits}f}")


def _with_minus_sign(text: str) -> str:
    return text.replace("-", "\N{MINUS SIGN}")
