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

    inputs: tuple[str, ...] = Field((), description="The files or folders that hold rates, prices and spreads.")
    downloads: tuple[Download, ...] = Field(
        (),
        description=(
            "The series to download, listed by provider. With neither inputs nor downloads, the run uses the "
            "synthetic sample."
        ),
    )
    currency: Currency | None = Field(
        None, description="The ISO code of the currency that the run reports in, such as EUR."
    )
    quotes: Literal["par", "zero", "price"] | None = Field(
        None, description="What a series holds where its file does not say: `par` rates, `zero` rates or a `price`."
    )
    frequency: Frequency | None = Field(
        None, description="The number of coupons a year of par rates, where their file does not say."
    )
    unit: RateUnit | None = Field(
        None, description="The unit of rates where their file does not say: `percent`, `decimal` or `bp`."
    )
    compounding: Literal["continuous", "annual"] | None = Field(
        None, description="The compounding of zero rates where their file does not say: `continuous` or `annual`."
    )
    date_order: Literal["day-first", "month-first"] | None = Field(
        None, description="How to read a date such as 01/02/2024: `day-first` or `month-first`."
    )
    decimal_mark: Literal["point", "comma"] | None = Field(
        None, description="The decimal mark in a number such as 1.234 or 1,234: `point` or `comma`."
    )
    tenor_unit: Literal["years", "months", "days"] | None = Field(
        None, description="The unit of tenors that are bare numbers: `years`, `months` or `days`."
    )
    sheets: Listed[str] = Field(
        (), description="The sheets of a workbook to read. By default every sheet that holds a table is read."
    )
    series: dict[str, SeriesSettings] = Field(
        {}, description="What each of your own series holds, under its code or heading."
    )
    since: Day | None = Field(None, description="The first date that is used. Earlier quotes are ignored.")
    ended: Listed[str] = Field(
        (), description="The series that are no longer published, so that no run waits for them."
    )
    holidays: Listed[Day] = Field(
        (), description="The days without quotes, in addition to the market's public holidays."
    )
    overlap: Literal["stop", "first", "last"] = Field(
        "stop",
        description="What to do where two files give different quotes: `stop`, or take the `first` or the `last`.",
    )
    accept: Listed[Literal["unit slip", "implausible", "old quotes"]] = Field(
        (),
        description=(
            "The checks whose errors you have looked into, and which then only warn: any of `unit slip`, "
            "`implausible` and `old quotes`."
        ),
    )
    archive: str = Field("downloads", description="The folder that keeps the providers' raw replies.")
    offline: bool = Field(False, description="Whether to read the archived replies instead of asking the providers.")
    addresses: Addresses = Field(
        Addresses(), description="The web addresses of the providers, under `fred`, `fred_api`, `bundesbank` and `ecb`."
    )
    timeout: float = Field(60, gt=0, description="The number of seconds to wait for a provider.")
    retries: int = Field(
        4,
        ge=0,
        le=10,
        description="How many times a download is tried again, if the provider is busy or its reply is cut off.",
    )

    @property
    def synthetic(self) -> bool:
        return not (self.inputs or self.downloads)
