"""Settings for the capital requirement and its projection."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from curvecast.schemas._base import Listed, Settings
from curvecast.schemas._curve import Share
from curvecast.schemas._plan import PlanSettings
from curvecast.schemas._units import Amount, Count


class VolumeSettings(Settings):
    """Today's size of the business. What these provisions leave of the best estimate counts as other life business."""

    life_premiums: Amount = Field(0, ge=0, description="Earned in the last 12 months, without unit-linked.")
    life_premiums_before: Amount | None = Field(None, ge=0, description="In the 12 months before; by default the same.")
    non_life_premiums: Amount = Field(0, ge=0, description="Earned in the last 12 months.")
    non_life_premiums_before: Amount | None = Field(None, ge=0, description="In the 12 months before.")
    unit_linked_expenses: Amount = Field(0, ge=0, description="Of the last 12 months.")
    guaranteed: Amount = Field(0, ge=0, description="Best estimate of with-profit business's guaranteed benefits.")
    discretionary: Amount = Field(0, ge=0, description="Best estimate of future discretionary benefits.")
    unit_linked: Amount = Field(0, ge=0, description="Best estimate of unit-linked business.")
    non_life: Amount = Field(0, ge=0, description="Best estimate of non-life business.")
    capital_at_risk: Amount = Field(0, ge=0, description="What death would cost beyond the best estimate.")
    non_life_minimum: Amount = Field(0, ge=0, description="The linear MCR of non-life business.")


class SolvencySettings(Settings):
    """The firm's own inputs, in the unit of the portfolio's amounts."""

    equity: Amount = Field(0, ge=0, description="This and the next four win over the computed charge, if above 0.")
    property: Amount = Field(0, ge=0)
    spread: Amount = Field(0, ge=0)
    currency: Amount = Field(0, ge=0)
    concentration: Amount = Field(0, ge=0)
    default: Amount = Field(0, ge=0, description="The charge for counterparty default risk.")
    life: Amount = Field(0, ge=0, description="This and the next two are the charges for underwriting risk.")
    health: Amount = Field(0, ge=0)
    non_life: Amount = Field(0, ge=0)
    other_risks: Amount = Field(0, ge=0, description="Underwriting and default risk together, in place of those four.")
    other_correlation: Share = Field(0.25, ge=-1, le=1, description="Of those with market risk.")
    operational: Amount = Field(0, ge=0, description="Wins over the charge from `volumes`, if above 0.")
    volumes: VolumeSettings | None = Field(None, description="For operational risk, absorption and the MCR.")
    absorption: Amount = Field(0, ge=0, description="By how much the BSCR falls when bonuses may react.")
    tax_rate: Share = Field(0, ge=0, lt=1, description="At which deferred tax absorbs a loss.")
    deferred_tax_limit: Amount | None = Field(None, ge=0, description="The most that deferred tax may absorb.")
    parameters: dict[str, Share | tuple[Share, ...]] = Field({}, description="The standard formula's, by name.")
    spread_factors: dict[str, Annotated[Share, Field(ge=0, le=1)]] = Field(
        {}, description="By a holding's id, in place of the table's factor."
    )
    minimum_floor: Amount = Field(0, ge=0, description="The MCR's absolute floor, in the portfolio's unit.")
    minimum: Amount | None = Field(
        None, gt=0, description="The minimum capital requirement. It wins over the computed one."
    )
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

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        singly = [name for name in ("default", "life", "health", "non_life") if getattr(self, name)]
        if self.other_risks and singly:
            raise ValueError(
                f"other_risks stands for underwriting and default risk together, so {singly[0]} would count twice. "
                "Give either other_risks, or default, life, health and non_life"
            )
        if self.absorption and not (self.volumes and self.volumes.discretionary):
            raise ValueError("absorption is at most the future discretionary benefits. Give volumes.discretionary")
        if self.tax_rate and self.deferred_tax_limit is None:
            raise ValueError("tax_rate needs deferred_tax_limit: the most that the firm can show it would recover")
        if self.deferred_tax_limit and not self.tax_rate:
            raise ValueError("deferred_tax_limit needs tax_rate, such as 25%")
        if self.minimum_floor and not self.volumes:
            raise ValueError("minimum_floor is for an MCR that is computed. Give volumes, or the MCR as minimum")
        return self
