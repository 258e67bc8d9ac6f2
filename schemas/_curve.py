"""Settings for the market curve and the regulatory curve."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from curvecast.schemas._base import Listed, Settings
from curvecast.schemas._market import Frequency
from curvecast.schemas._units import Rate, Tenor


def _number_or_percent(value: object) -> object:
    if not isinstance(value, str):
        return value
    written = value.strip().replace(",", ".")
    return (
        float(written[:-1]) / 100
        if written.endswith("%")
        else float(written[:-2]) / 1e4
        if written.endswith("bp")
        else written
    )


Share = Annotated[float, BeforeValidator(_number_or_percent)]  # 0.11 or 11%
DayCount = Literal["30/360", "act/360", "act/365"]


class OptionQuote(Settings):
    """A cap, or a payer swaption, to which Hull-White's mean reversion and volatility are calibrated."""

    kind: Literal["cap", "swaption"]
    tenor: Tenor = Field(description="The cap's maturity, or the length of the swaption's swap.")
    expiry: Tenor | None = Field(None, description="Of a swaption.")
    strike: Rate | None = Field(None, description="At the money by default.")
    frequency: Frequency | None = Field(None, description="Payments a year: 2 for a cap, 1 for a swaption.")
    volatility: Rate | None = Field(None, description="Normal (Bachelier), such as 80bp.")
    price: Rate | None = Field(None, description="As a share of the notional, in place of a volatility.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.volatility is None) == (self.price is None) or (self.volatility or self.price or 0) <= 0:
            raise ValueError("give either a positive volatility or a positive price")
        if (self.kind == "swaption") != (self.expiry is not None):
            raise ValueError("give an expiry for a swaption, and none for a cap")
        periods = self.tenor * self.payments_a_year
        if abs(periods - round(periods)) > 1e-9 or periods < 1 + (self.kind == "cap"):
            raise ValueError("the tenor must be whole periods, and two or more for a cap. Change it or the frequency")
        return self

    @property
    def payments_a_year(self) -> int:
        return self.frequency or (2 if self.kind == "cap" else 1)


class Projection(Settings):
    """A curve that projects an index, and is discounted on the first curve."""

    index: Tenor = Field(0.5, description="3M, 6M or 12M.")
    basis_to: str | None = Field(None, description="The curve on the other leg of its basis swaps.")
    fixed_day_count: DayCount = Field("30/360", description="Of its swaps; used with a calendar.")


class CurveSettings(Settings):
    """How quotes become the market curve."""

    name: str | None = Field(None, description="The curve that discounts, where the files hold several.")
    method: str = Field("log-linear", description="The market curve's method on the valuation date.")
    as_quoted: bool = Field(False, description="Model the quotes themselves, with no bootstrap.")
    projections: dict[str, Projection] = Field({}, description="Projection curves, by name.")
    calendar: str | None = Field(None, description="TARGET or a country code, for real schedules.")
    spot_days: int = Field(2, ge=0, le=5, description="Business days until instruments start; with a calendar.")
    fixed_day_count: DayCount = Field("act/360", description="Of the discount curve's swaps; with a calendar.")
    mean_reversion: Share | None = Field(None, gt=0, le=1000, description="Of the short rate.")
    volatility: Share | None = Field(None, ge=0, le=1, description="Of the short rate.")
    jump_decay: float = Field(1.0, gt=0, description="Levy drivers: the larger, the smaller the jumps.")
    jump_rate: float = Field(1.0, gt=0, description="Levy drivers: the speed of their clock.")
    calibration: Literal["exact", "least-squares", "penalised"] = "exact"
    knots: Listed[Tenor] = Field((), description="Least squares: where the mean level may step.")
    penalties: Listed[Annotated[float, Field(ge=0)]] = Field((), description="Two; cross-validated by default.")
    ufr: Literal["estimate"] | Rate | None = Field(None, description="Short-rate curves extrapolate to it.")
    llp: Tenor | None = Field(None, description="Longer quotes are held back, and estimate the UFR.")
    options: tuple[OptionQuote, ...] = Field((), description="Caps and swaptions, for hull-white.")
    decays: Listed[Annotated[float, Field(gt=0)]] = Field((), description="Nelson-Siegel, Svensson; free by default.")

    @property
    def is_least_squares(self) -> bool:
        """Whether the method fits a few parameters to all the rates, and so can take two of one maturity."""
        return self.method in ("nelson-siegel", "svensson")


class RegulationSettings(Settings):
    """Overrides for the published Solvency II parameters of the currency and date."""

    regime: Literal["smith-wilson", "solvency2-2027"] | None = Field(None, description="By default the date's.")
    curve: str | None = Field(None, description="The curve whose quotes it uses; by default the one that discounts.")
    ufr: Rate | None = Field(None, description="Ultimate forward rate, annually compounded.")
    llp: Tenor | None = Field(None, description="Last liquid point, or first smoothing point, in years.")
    cra: Rate | None = Field(None, description="Credit risk adjustment.")
    va: Rate = Field(0.0, description="Volatility adjustment.")
    alpha: Share | None = Field(None, gt=0, le=5, description="Speed of convergence, in the regime in force.")
    phase_in: bool = Field(False, description="2027 rules: the approved phase-in of alpha.")
    llfr_weights: dict[Tenor, Annotated[Share, Field(ge=0)]] = Field({}, description="2027 rules: by tenor.")
    llfr_from: Literal["previous-tenor", "previous-year"] = Field(
        "previous-tenor", description="2027 rules: where the forward into the first smoothing point starts."
    )
    liquid_tenors: Listed[Tenor] = Field((), description="Of the quotes behind EIOPA's workbook; inferred by default.")
    symmetric_adjustment: Rate | None = Field(None, description="Of the equity charge: the month's published figure.")
    equity_index_ratio: Share | None = Field(
        None, gt=0, le=3, description="In its place: the equity index over its mean of 36 months."
    )

    @model_validator(mode="after")
    def _one_adjustment(self) -> Self:
        if self.symmetric_adjustment is not None and self.equity_index_ratio is not None:
            raise ValueError("equity_index_ratio gives the symmetric_adjustment. Keep one of the two")
        return self

    @field_validator("ufr", "cra", "va")
    @classmethod
    def _plausible(cls, value: float | None) -> float | None:
        if value is not None and abs(value) > 0.2:
            raise ValueError(f"{value:.0%} is too large. Check the unit: 3.3% or 10bp")
        return value
