"""Settings for the capital requirement and its projection."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from curvecast.schemas._base import Listed, Settings
from curvecast.schemas._curve import Share
from curvecast.schemas._plan import PlanSettings
from curvecast.schemas._units import Amount, Count


class SolvencySettings(Settings):
    """The firm's own inputs, in the unit of the portfolio's amounts."""

    equity: Amount = Field(0, ge=0, description="This and the next four are the other market risks' charges.")
    property: Amount = Field(0, ge=0)
    spread: Amount = Field(0, ge=0)
    currency: Amount = Field(0, ge=0)
    concentration: Amount = Field(0, ge=0)
    other_risks: Amount = Field(0, ge=0, description="Underwriting and default risk together.")
    other_correlation: Share = Field(0.25, ge=-1, le=1, description="Of those with market risk.")
    operational: Amount = Field(0, ge=0, description="Added without diversification.")
    minimum: Amount | None = Field(None, gt=0, description="The minimum capital requirement.")
    limit: Share | None = Field(None, gt=0, le=20, description="The firm's own limit on the ratio, such as 150%.")
    risk_margin_base: Amount = Field(0, ge=0, description="Today's requirement without interest-rate risk.")
    run_off: Listed[Annotated[Share, Field(ge=0)]] = Field(
        (), description="Its share in each year from today; by default that of the benefits."
    )
    years: int = Field(3, ge=1, le=5, description="Of the business plan.")
    business: Literal["run-off", "constant"] = "run-off"
    reinvestment: int = Field(1, ge=1, le=50, description="Each year's net cash buys zero bonds of so many years.")
    paths: Count = Field(5000, ge=100, le=1_000_000)
    plan: PlanSettings = PlanSettings()

    @model_validator(mode="after")
    def _plan_covers_its_years(self) -> Self:
        self.plan.check_years(self.years)
        return self
