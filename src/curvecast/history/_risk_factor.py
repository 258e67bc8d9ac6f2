"""One quantity whose moves change the value of a balance sheet, or help to forecast one that does."""

from dataclasses import dataclass
from typing import Literal

FactorKind = Literal["rate", "price", "exogenous"]


@dataclass(frozen=True)
class RiskFactor:
    """A column of a history, and what a scenario moves.

    Attributes:
        name: How tables and scenarios refer to it, such as `10Y` or `DAX`.
        kind: A `rate` is a point of a curve, and moves by differences. A `price` is positive, and moves by ratios.
            An `exogenous` series informs a forecast, and values nothing.
        curve: The curve that a rate belongs to; empty for the other kinds.
        tenor: A rate's term in years; None for the other kinds.
        currency: Its ISO code; empty where the files name none.
    """

    name: str
    kind: FactorKind = "rate"
    curve: str = ""
    tenor: float | None = None
    currency: str = ""

    @property
    def is_rate(self) -> bool:
        """Whether it is a point of a curve."""
        return self.kind == "rate" and self.tenor is not None
