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
    expiry: Tenor | None = Field(None, description="The time until a swaption expires.")
    strike: Rate | None = Field(None, description="The strike rate. By default it is at the money.")
    frequency: Frequency | None = Field(
        None, description="The number of payments a year: by default 2 for a cap, and 1 for a swaption."
    )
    volatility: Rate | None = Field(None, description="The normal (Bachelier) volatility, such as 80bp.")
    price: Rate | None = Field(None, description="The price as a share of the notional, instead of a volatility.")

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

    index: Tenor = Field(0.5, description="The tenor of the index: 3M, 6M or 12M.")
    basis_to: str | None = Field(None, description="The curve on the other leg of its basis swaps.")
    fixed_day_count: DayCount = Field(
        "30/360", description="The day count of its swaps' fixed leg. It applies only with a calendar."
    )


class CurveSettings(Settings):
    """How quotes become the market curve."""

    name: str | None = Field(
        None, description="The name of the curve that discounts, if the files hold several curves."
    )
    method: str = Field("log-linear", description="The method that builds the market curve on the valuation date.")
    as_quoted: bool = Field(
        False,
        description=(
            "Whether the models work on the quotes themselves, instead of on zero rates bootstrapped from them."
        ),
    )
    projections: dict[str, Projection] = Field(
        {}, description="The curves that project floating rates, each under its name and with its `index`."
    )
    calendar: str | None = Field(
        None,
        description=(
            "The business days, as `TARGET` or a country code. With a calendar, quoted instruments get their "
            "real payment dates."
        ),
    )
    spot_days: int = Field(
        2,
        ge=0,
        le=5,
        description="The number of business days until a quoted instrument starts. It applies only with a calendar.",
    )
    fixed_day_count: DayCount = Field(
        "act/360",
        description=(
            "The day count of the fixed leg of the discount curve's swaps: `30/360`, `act/360` or `act/365`. "
            "It applies only with a calendar."
        ),
    )
    mean_reversion: Share | None = Field(
        None,
        gt=0,
        le=1000,
        description=(
            "The yearly speed at which a short-rate curve's rate returns to its mean level. By default it is "
            "calibrated to `options`, or searched so that the curve reaches a given `ufr`, or else 0.5."
        ),
    )
    volatility: Share | None = Field(
        None,
        ge=0,
        le=1,
        description=(
            "The volatility of a short-rate curve's rate. By default it is calibrated to `options`, or else "
            "1%, and 5% for `cir`."
        ),
    )
    jump_decay: float = Field(
        1.0,
        gt=0,
        description="The size parameter of the jumps in the two Levy curves. The larger it is, the smaller the jumps.",
    )
    jump_rate: float = Field(
        1.0, gt=0, description="The speed of the clock that drives the jumps in the two Levy curves."
    )
    calibration: Literal["exact", "least-squares", "penalised"] = Field(
        "exact",
        description=(
            "How a short-rate curve is fitted to the quotes: `exact`, `least-squares`, or `penalised` for roughness."
        ),
    )
    knots: Listed[Tenor] = Field(
        (), description="The tenors at which a short-rate curve's mean level may step, if its fit is not exact."
    )
    penalties: Listed[Annotated[float, Field(ge=0)]] = Field(
        (),
        description=(
            "The two penalties of a `penalised` fit, on the forwards and on the mean levels. By default "
            "cross-validation chooses them."
        ),
    )
    ufr: Literal["estimate"] | Rate | None = Field(
        None,
        description=(
            "The ultimate forward rate to which a short-rate curve extrapolates, or `estimate` to derive it "
            "from the quotes beyond `llp`. By default the last liquid forward rate continues."
        ),
    )
    llp: Tenor | None = Field(
        None,
        description=(
            "The last liquid point of the market curve. Longer quotes are left out of the fit. By default all "
            "are used, or those up to 20 years with `ufr: estimate`."
        ),
    )
    options: tuple[OptionQuote, ...] = Field(
        (),
        description=(
            "The quotes of caps and swaptions to which `hull-white` calibrates its mean reversion and volatility."
        ),
    )
    decays: Listed[Annotated[float, Field(gt=0)]] = Field(
        (), description="The yearly decay of `nelson-siegel`, or the two of `svensson`. By default they are fitted."
    )

    @property
    def is_least_squares(self) -> bool:
        """Whether the method fits a few parameters to all the rates, and so can take two of one maturity."""
        return self.method in ("nelson-siegel", "svensson")


class RegulationSettings(Settings):
    """Overrides for the published Solvency II parameters of the currency and date."""

    regime: Literal["smith-wilson", "solvency2-2027"] | None = Field(
        None,
        description=(
            "The rules that count as in force: `smith-wilson` or `solvency2-2027`. By default the valuation "
            "date decides."
        ),
    )
    curve: str | None = Field(
        None,
        description=(
            "The curve whose quotes the regulatory curve is built from. By default it is the one that discounts."
        ),
    )
    ufr: Rate | None = Field(None, description="The ultimate forward rate (UFR), annually compounded.")
    llp: Tenor | None = Field(
        None, description="The last liquid point in years. Under the 2027 rules it is the first smoothing point."
    )
    cra: Rate | None = Field(None, description="The credit risk adjustment (CRA), which is deducted from the quotes.")
    va: Rate = Field(0.0, description="The volatility adjustment (VA), which is added to the liabilities' curve.")
    alpha: Share | None = Field(
        None,
        gt=0,
        le=5,
        description=(
            "The speed of convergence to the UFR, under the rules in force. Without it, Smith-Wilson's alpha "
            "is searched for in every scenario."
        ),
    )
    phase_in: bool = Field(False, description="Whether the firm has approval to phase in alpha under the 2027 rules.")
    llfr_weights: dict[Tenor, Annotated[Share, Field(ge=0)]] = Field(
        {}, description="The weight of each tenor in the last liquid forward rate (LLFR) of the 2027 rules."
    )
    llfr_from: Literal["previous-tenor", "previous-year"] = Field(
        "previous-tenor",
        description=(
            "Where the forward rate into the first smoothing point starts under the 2027 rules: at the "
            "`previous-tenor` or the `previous-year`."
        ),
    )
    liquid_tenors: Listed[Tenor] = Field(
        (),
        description=(
            "The tenors of the quotes behind EIOPA's workbook, up to and including its last liquid point. By "
            "default they are inferred from its rates."
        ),
    )
    symmetric_adjustment: Rate | None = Field(
        None,
        description=(
            "The symmetric adjustment of the equity charge, as EIOPA publishes it for the month, such as 5.2%."
        ),
    )
    equity_index_ratio: Share | None = Field(
        None,
        gt=0,
        le=3,
        description=(
            "The equity index divided by its mean over 36 months, such as 1.18. Give it instead of "
            "`symmetric_adjustment` to have that computed."
        ),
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
