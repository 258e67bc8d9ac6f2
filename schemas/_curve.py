"""Settings for the market curve and the regulatory curve."""

from pydantic import Field, field_validator

from curvecast.schemas._base import Settings
from curvecast.schemas._units import Rate, Tenor


class CurveSettings(Settings):
    """How quotes become the market curve."""

    name: str | None = Field(None, description="The curve that discounts, where the files hold several.")
    method: str = Field("log-linear", description="The market curve's method on the valuation date.")


class RegulationSettings(Settings):
    """Overrides for the published Solvency II parameters of the currency and date."""

    ufr: Rate | None = Field(None, description="Ultimate forward rate, annually compounded.")
    llp: Tenor | None = Field(None, description="Last liquid point, in years.")
    cra: Rate | None = Field(None, description="Credit risk adjustment.")
    va: Rate = Field(0.0, description="Volatility adjustment.")
    alpha: float | None = Field(None, gt=0, le=5, description="Speed of convergence; searched by default.")

    @field_validator("alpha", mode="before")
    @classmethod
    def _accept_percent(cls, value: object) -> object:
        written = str(value).strip().replace(",", ".")
        return float(written[:-1]) / 100 if written.endswith("%") else value and written

    @field_validator("ufr", "cra", "va")
    @classmethod
    def _plausible(cls, value: float | None) -> float | None:
        if value is not None and abs(value) > 0.2:
            raise ValueError(f"{value:.0%} is too large. Check the unit: 3.3% or 10bp")
        return value
