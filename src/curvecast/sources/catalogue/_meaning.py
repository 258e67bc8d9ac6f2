"""What a series is."""

from dataclasses import dataclass

from curvecast.sources._currency_pair import CurrencyPair


@dataclass(frozen=True)
class Meaning:
    """What a series is. Empty fields are not known yet."""

    quote: str = ""  # a `schemas.Quote`, or `svensson`
    tenor: float | None = None  # years
    compounding: str = ""  # a `schemas.Compounding`, or `none`
    day_count: str = "years"  # or `act/360`
    curve: str = ""  # stays empty for a series that is no point of a curve
    currency: str = ""
    unit: str = ""  # of the numbers as written: `percent`, `decimal`, `bp` or `none`
    parameter: str = ""  # which of Svensson's, such as `beta0`
    provider: str = ""
    pair: CurrencyPair | None = None  # of an exchange rate
