"""Settings for the capital requirement and its projection."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from curvecast.schemas._base import Listed, Settings
from curvecast.schemas._curve import Share
from curvecast.schemas._plan import PlanSettings
from curvecast.schemas._units import Amount, Count


class VolumeSettings(Settings):
    """Today's size of the business. What these provisions leave of the best estimate counts as other life business."""

    life_premiums: Amount = Field(
        0, ge=0, description="Life premiums earned in the last 12 months, without unit-linked ones."
    )
    life_premiums_before: Amount | None = Field(
        None, ge=0, description="Life premiums earned in the 12 months before those. By default they are the same."
    )
    non_life_premiums: Amount = Field(0, ge=0, description="Non-life premiums earned in the last 12 months.")
    non_life_premiums_before: Amount | None = Field(
        None, ge=0, description="Non-life premiums earned in the 12 months before those. By default they are the same."
    )
    unit_linked_expenses: Amount = Field(
        0, ge=0, description="The expenses of unit-linked business in the last 12 months."
    )
    guaranteed: Amount = Field(0, ge=0, description="Best estimate of with-profit business's guaranteed benefits.")
    discretionary: Amount = Field(0, ge=0, description="Best estimate of future discretionary benefits.")
    unit_linked: Amount = Field(0, ge=0, description="Best estimate of unit-linked business.")
    non_life: Amount = Field(0, ge=0, description="Best estimate of non-life business.")
    capital_at_risk: Amount = Field(0, ge=0, description="What death would cost beyond the best estimate.")
    non_life_minimum: Amount = Field(0, ge=0, description="The linear MCR of non-life business.")


class SolvencySettings(Settings):
    """The firm's own inputs, in the unit of the portfolio's amounts."""

    equity: Amount = Field(
        0, ge=0, description="The charge for equity risk. A figure above 0 replaces the one computed from the holdings."
    )
    property: Amount = Field(
        0,
        ge=0,
        description="The charge for property risk. A figure above 0 replaces the one computed from the holdings.",
    )
    spread: Amount = Field(
        0, ge=0, description="The charge for spread risk. A figure above 0 replaces the one computed from the holdings."
    )
    currency: Amount = Field(
        0,
        ge=0,
        description="The charge for currency risk. A figure above 0 replaces the one computed from the holdings.",
    )
    concentration: Amount = Field(
        0,
        ge=0,
        description="The charge for concentration risk. A figure above 0 replaces the one computed from the holdings.",
    )
    default: Amount = Field(0, ge=0, description="The charge for counterparty default risk.")
    life: Amount = Field(0, ge=0, description="The charge for life underwriting risk.")
    health: Amount = Field(0, ge=0, description="The charge for health underwriting risk.")
    non_life: Amount = Field(0, ge=0, description="The charge for non-life underwriting risk.")
    other_risks: Amount = Field(
        0,
        ge=0,
        description=(
            "One charge for underwriting and default risk together, instead of `default`, `life`, `health` "
            "and `non_life`."
        ),
    )
    other_correlation: Share = Field(
        0.25,
        ge=-1,
        le=1,
        description=(
            "The correlation of `other_risks` with market risk. Setting it without `other_risks` draws a warning."
        ),
    )
    operational: Amount = Field(
        0,
        ge=0,
        description="The charge for operational risk. A figure above 0 replaces the one computed from `volumes`.",
    )
    volumes: VolumeSettings | None = Field(
        None,
        description=(
            "The premiums and provisions from which operational risk, the limit on absorption and the MCR are computed."
        ),
    )
    absorption: Amount = Field(
        0,
        ge=0,
        description=(
            "The amount by which the BSCR falls when future bonuses may be cut. It needs `volumes.discretionary`."
        ),
    )
    tax_rate: Share = Field(0, ge=0, lt=1, description="The tax rate at which deferred tax absorbs a loss.")
    deferred_tax_limit: Amount | None = Field(
        None, ge=0, description="The largest amount that deferred tax may absorb. It is required with `tax_rate`."
    )
    parameters: dict[str, Share | tuple[Share, ...]] = Field(
        {}, description="Your own values for the standard formula's parameters, each under its name."
    )
    spread_factors: dict[str, Annotated[Share, Field(ge=0, le=1)]] = Field(
        {},
        description=(
            "Your own spread factors, each under a holding's id. They replace those of the standard formula's table."
        ),
    )
    minimum_floor: Amount = Field(0, ge=0, description="The absolute floor of the MCR, in the unit of the portfolio.")
    minimum: Amount | None = Field(
        None, gt=0, description="The minimum capital requirement (MCR). It replaces the one computed from `volumes`."
    )
    limit: Share | None = Field(
        None, gt=0, le=20, description="The firm's own lower limit on the solvency ratio, such as 150%."
    )
    risk_margin_base: Amount = Field(
        0,
        ge=0,
        description=(
            "Today's capital requirement for the risks that cannot be hedged, without interest-rate risk. The "
            "risk margin is the cost of holding it."
        ),
    )
    run_off: Listed[Annotated[Share, Field(ge=0)]] = Field(
        (),
        description=(
            "The share of `risk_margin_base` that is still needed in each year from today. By default it runs "
            "off with the benefits."
        ),
    )
    years: int = Field(3, ge=1, le=5, description="The number of years in the business plan, from 1 to 5.")
    business: Literal["run-off", "constant"] = Field(
        "run-off",
        description=(
            "Whether positions age over the plan (`run-off`), or are renewed so that they stay as they are "
            "(`constant`)."
        ),
    )
    reinvestment: int = Field(
        1,
        ge=1,
        le=50,
        description=(
            "The term in years of the zero bonds that each year's net cash buys. `plan.mix` replaces it, and "
            "setting both draws a warning."
        ),
    )
    paths: Count = Field(5000, ge=100, le=1_000_000, description="The number of simulated paths over the plan.")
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
