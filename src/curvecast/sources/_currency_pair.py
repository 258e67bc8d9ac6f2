"""The two currencies of an exchange rate."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CurrencyPair:
    """What an exchange rate is the price of: one unit of `base`, in `quote`. Both are ISO codes.

    EUR/USD at 1.10 means that a euro costs 1.10 dollars.
    """

    base: str
    quote: str

    def __str__(self) -> str:
        return f"{self.base}/{self.quote}"
