"""Settings for reading rate files."""

from typing import Literal

from pydantic import Field

from curvecast.schemas._base import Settings


class MarketSettings(Settings):
    """Where the rates are, and what they are where a file does not say."""

    inputs: tuple[str, ...] = Field((), description="Rate files or folders. None means the synthetic sample.")
    currency: str | None = Field(None, description="ISO code, such as EUR.")
    quotes: Literal["par", "zero"] | None = Field(None, description="What unlabelled rates are.")
    frequency: int | None = Field(None, description="Coupons a year of unlabelled par rates.")
    unit: Literal["percent", "decimal", "bp"] | None = Field(None, description="Unit of unlabelled rates.")
    compounding: Literal["continuous", "annual"] | None = Field(
        None, description="Compounding of unlabelled zero rates."
    )
