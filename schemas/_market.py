"""Settings for reading rate files."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, StringConstraints, model_validator

from curvecast.schemas._base import Listed, Settings
from curvecast.schemas._units import Day, Tenor

COUPON_FREQUENCIES = {1: "annual", 2: "semiannual", 4: "quarterly", 12: "monthly"}


def _coupons_a_year(count: int) -> int:
    if count not in COUPON_FREQUENCIES:
        raise ValueError(f"{count} coupons a year is not supported. Choose 1, 2, 4 or 12")
    return count


def _two_currencies(text: str) -> str:
    codes = re.fullmatch(r"([A-Z]{3}) ?/? ?([A-Z]{3})", text.upper())
    if not codes or codes[1] == codes[2]:
        raise ValueError(f"'{text}' is not a pair of currencies. Write EUR/USD for the price of a euro in dollars")
    return f"{codes[1]}/{codes[2]}"


Pair = Annotated[str, AfterValidator(_two_currencies)]
Currency = Annotated[str, StringConstraints(pattern=r"^[A-Za-z]{3}$", to_upper=True)]
Frequency = Annotated[int, AfterValidator(_coupons_a_year)]
RateUnit = Literal["percent", "decimal", "bp"]
Quote = Literal[
    "par", "swap", "deposit", "bill", "zero", "forward", "fra", "basis", "price", "exchange", "spread", "other"
]
Compounding = Literal["continuous", "annual", "semiannual", "quarterly", "monthly", "simple", "discount"]


class SeriesSettings(Settings):
    """What one series is. It overrides the catalogue and the file."""

    tenor: Tenor | None = None
    quote: Quote | Literal["ignore"] | None = None
    compounding: Compounding | None = Field(None, description="For par rates and swaps, the coupon frequency.")
    day_count: Literal["years", "act/360"] | None = None
    unit: RateUnit | None = None
    curve: str | None = None
    currency: Currency | None = None
    pair: Pair | None = Field(None, description="Of an exchange rate: EUR/USD is the price of a euro in dollars.")
    averaged: bool | None = Field(None, description="Whether a value dated on a period's first day is its average.")

    @model_validator(mode="after")
    def _only_exchange_rates_have_pairs(self) -> Self:
        if self.pair and self.quote not in (None, "exchange", "ignore"):
            raise ValueError(f"a pair belongs to an exchange rate, not to `quote: {self.quote}`. Remove one of them")
        return self


class Download(Settings):
    """Series to fetch from one provider."""

    provider: Literal["fred", "bundesbank", "ecb"]
    series: Listed[str] = Field(min_length=1, description="FRED ids, or keys that start with their flow.")
    start: Day | None = None


class Addresses(Settings):
    """Where the providers are. FRED's API is used when FRED_API_KEY is set in the environment."""

    fred: str = "https://fred.stlouisfed.org"
    fred_api: str = "https://api.stlouisfed.org"
    bundesbank: str = "https://api.statistiken.bundesbank.de"
    ecb: str = "https://data-api.ecb.europa.eu"


class MarketSettings(Settings):
    """Where the rates are, and what they are where a file does not say."""

    inputs: tuple[str, ...] = Field((), description="Rate files or folders.")
    downloads: tuple[Download, ...] = Field((), description="With no inputs either: the synthetic sample.")
    currency: Currency | None = Field(None, description="ISO code, such as EUR.")
    quotes: Literal["par", "zero", "price"] | None = Field(None, description="What unlabelled series are.")
    frequency: Frequency | None = Field(None, description="Coupons a year of unlabelled par rates.")
    unit: RateUnit | None = Field(None, description="Unit of unlabelled rates.")
    compounding: Literal["continuous", "annual"] | None = Field(None, description="Of unlabelled zero rates.")
    date_order: Literal["day-first", "month-first"] | None = Field(None, description="For 01/02/2024.")
    decimal_mark: Literal["point", "comma"] | None = Field(None, description="For 1.234 and 1,234.")
    tenor_unit: Literal["years", "months", "days"] | None = Field(None, description="Of bare numbers.")
    sheets: Listed[str] = Field((), description="The sheets to read; by default all that hold a table.")
    series: dict[str, SeriesSettings] = Field({}, description="Your own series codes and what they are.")
    since: Day | None = Field(None, description="Earlier quotes are not used.")
    ended: Listed[str] = Field((), description="Series that are no longer published; no run waits for them.")
    holidays: Listed[Day] = Field((), description="Days without quotes, beyond the market's public holidays.")
    overlap: Literal["stop", "first", "last"] = Field("stop", description="Which of two differing quotes wins.")
    accept: Listed[Literal["unit slip", "implausible", "old quotes"]] = Field(
        (), description="Checks whose errors you have looked into; they become warnings."
    )
    archive: str = Field("downloads", description="The folder that keeps the providers' raw replies.")
    offline: bool = Field(False, description="Use the archive in place of the providers.")
    addresses: Addresses = Addresses()
    timeout: float = Field(60, gt=0, description="Seconds to wait for a provider.")
    retries: int = Field(4, ge=0, le=10, description="After a reply of 429 or 5xx.")

    @property
    def synthetic(self) -> bool:
        return not (self.inputs or self.downloads)
