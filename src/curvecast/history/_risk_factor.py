"""One quantity whose moves change the value of a balance sheet, or help to forecast one that does."""

from dataclasses import dataclass
from typing import Literal

FactorKind = Literal["rate", "spread", "price", "exchange rate", "exogenous"]


@dataclass(frozen=True)
class RiskFactor:
    """A column of a history, and what a scenario moves.

    Attributes:
        name: How tables and scenarios refer to it, such as `10Y`, `DAX` or `USD/EUR`.
        kind: A `rate` is a point of a curve, and a `spread` a credit spread; both are decimals, and move by
            differences. A `price`, such as a share or property index, is positive, and moves by ratios. So does an
            `exchange rate`, the price of one unit of a foreign currency. An `exogenous` series informs a forecast,
            and values nothing.
        curve: The curve that a rate belongs to; empty for the other kinds.
        tenor: A rate's term in years; None for the other kinds.
        currency: The ISO code of a rate's currency, or of the one that an exchange rate prices; empty where unknown.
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

    @property
    def is_price(self) -> bool:
        """Whether it moves by ratios, as prices and exchange rates do."""
        return self.kind in ("price", "exchange rate")
