"""The units of result columns. A unit says what a stored number means, and how it is shown to a reader."""

from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto

__all__ = [
    "CHANGE_IN_MONEY",
    "CONFIDENCE_LEVEL",
    "COUNT",
    "DATE",
    "DISCOUNT_FACTOR",
    "HORIZON",
    "MONEY",
    "NUMBER",
    "ORDINAL",
    "PRICE",
    "P_VALUE",
    "RATE",
    "RATE_CHANGE",
    "RATIO",
    "RETURN",
    "SHARE",
    "SOLVENCY_RATIO",
    "STATISTIC",
    "TENOR",
    "TEXT",
    "YEARS",
    "CellType",
    "Notation",
    "Unit",
]


class CellType(StrEnum):
    """What a column's cells are."""

    TEXT = "text"
    DATE = "date"
    WHOLE = "whole number"
    REAL = "number"


class Notation(Enum):
    """How a cell is written. Each medium, such as HTML or Excel, has one format for each notation."""

    AS_STORED = auto()
    DAY = auto()  # 2025-12-31
    HORIZON = auto()  # 12m as "1 year"
    TENOR = auto()  # 0.25 as 3M
    DECIMALS = auto()
    SIGNIFICANT = auto()
    PERCENT = auto()
    LEVEL = auto()  # in percent, with no more digits than it has: 95%, 99.5%
    BASIS_POINTS = auto()
    MONEY = auto()  # a report shows all its amounts in one unit, such as millions


@dataclass(frozen=True)
class Unit:
    """What a stored value is measured in. Showing it in percent or in millions never changes what is stored."""

    words: str  # for the data dictionary
    cell_type: CellType = CellType.REAL
    notation: Notation = Notation.DECIMALS
    digits: int = 0  # after the decimal point; or significant ones, in that notation
    symbol: str = ""  # stands in the heading, or after a number whose neighbours have other units
    is_signed: bool = False  # a rise is shown with its plus
    if_infinite: str = ""  # shown in place of infinity

    def with_digits(self, digits: int) -> "Unit":
        """The same unit, shown more or less precisely."""
        return replace(self, digits=digits)


TEXT = Unit("", CellType.TEXT, Notation.AS_STORED)
HORIZON = Unit("horizon, such as 10d or 12m", CellType.TEXT, Notation.HORIZON)
DATE = Unit("", CellType.DATE, Notation.DAY)
COUNT = Unit("count", CellType.WHOLE)
ORDINAL = Unit("", CellType.WHOLE, Notation.AS_STORED)  # a year, a rank or a step

MONEY = Unit("amount of money", notation=Notation.MONEY, digits=1)
CHANGE_IN_MONEY = replace(MONEY, is_signed=True)
PRICE = Unit("as quoted", notation=Notation.SIGNIFICANT, digits=6)

RATE = Unit("rate, as a decimal", notation=Notation.PERCENT, digits=3)
RATE_CHANGE = Unit("difference of rates, as a decimal", notation=Notation.BASIS_POINTS, digits=1, symbol="bp")
RETURN = Unit("change over the starting value, as a decimal", notation=Notation.PERCENT, digits=1)
DISCOUNT_FACTOR = Unit("price of 1", digits=6)
YEARS = Unit("years", digits=1, symbol="years")
TENOR = Unit("years", notation=Notation.TENOR)

SHARE = Unit("share, where 1 is all", notation=Notation.PERCENT, digits=1)
CONFIDENCE_LEVEL = Unit("probability", notation=Notation.LEVEL, digits=1)
SOLVENCY_RATIO = Unit("ratio, where 1 is 100%", notation=Notation.PERCENT, if_infinite="no requirement")
RATIO = Unit("ratio", digits=3)
P_VALUE = Unit("probability", digits=3)
STATISTIC = Unit("no unit", digits=2)
NUMBER = Unit("no unit", notation=Notation.SIGNIFICANT, digits=4)
