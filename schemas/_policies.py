"""Settings for the built-in model of policies."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from curvecast.schemas._base import Settings
from curvecast.schemas._curve import Share
from curvecast.schemas._units import Amount, Count, Rate


def _as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


def _switch_as_group(value: object) -> object:
    """`true` stands for the group's defaults, and `false` for none. A file gives them as text."""
    word = str(value).lower()
    if word in ("true", "yes", "on"):
        return {}
    return None if word in ("false", "no", "off") else value


def _off_as_nought(value: object) -> object:
    return 0 if str(value).lower() in ("off", "false") else value


class DynamicLapseSettings(Settings):
    """What is added to the base lapse rate, by the gap: the credited rate less the market's."""

    tenor: int = Field(
        10, ge=1, le=30, description="The tenor in years of the zero rate that policyholders expect to earn."
    )
    most_extra: Rate = Field(0.3, ge=0, le=1, description="The extra lapse rate at the first of the gaps, and below.")
    most_relief: Rate = Field(0.05, ge=0, le=1, description="By how much lapses fall at the last gap, and above.")
    gaps: tuple[Rate, Rate, Rate, Rate] = Field(
        (-0.05, -0.01, 0.01, 0.03), description="Lapses are unchanged between the middle two, and linear beside them."
    )

    @model_validator(mode="after")
    def _gaps_rise(self) -> Self:
        if not self.gaps[0] < self.gaps[1] <= self.gaps[2] < self.gaps[3]:
            raise ValueError("the four gaps must rise. Write them like [-5%, -1%, 1%, 3%]")
        return self


class FundSettings(Settings):
    """The fund whose return with-profit policies share in."""

    shares: Share = Field(0.15, ge=0, le=1, description="The part in shares. The rest is in bonds.")
    bond_years: int = Field(10, ge=1, le=30, description="Bonds are bought with this term, and held to maturity.")
    smoothing_years: int = Field(5, ge=1, le=30, description="The return on shares is its mean over so many years.")
    running_yield: Rate | None = Field(
        None, ge=-0.05, le=0.2, description="What the fund has earned so far; by default today's market rates."
    )


class ReserveSettings(Settings):
    """Bonuses from the fund's market return, smoothed through a reserve."""

    ratio: Share = Field(ge=0, le=1, description="Today's reserve over the accounts.")
    book_share: Share = Field(0.5, gt=0, le=1, description="The part of the market return that counts as earnings.")
    target_rate: Rate | None = Field(
        None, ge=0, le=0.2, description="The rate that the firm aims to credit; without it, only what is compulsory."
    )
    corridor: tuple[Share, Share] = Field((0.05, 0.3), description="The target gives way to keep the ratio in this.")
    dividend: Share = Field(0.05, ge=0, le=1, description="With a target: shareholders' part, per unit of bonus.")

    @model_validator(mode="after")
    def _corridor_rises(self) -> Self:
        if not 0 <= self.corridor[0] <= self.corridor[1] <= 1:
            raise ValueError("corridor needs a lower and an upper ratio within 0 and 100%. Write it like [5%, 30%]")
        return self


class PolicySettings(Settings):
    """The model points, and the assumptions on which they are projected. A bare file name is the model points."""

    model_points: str = Field(
        min_length=1, description="The file of model points. With `{as_of}` in its name, each month has its own."
    )
    mortality: str | None = Field(None, min_length=1, description="A file of yearly death rates by age.")
    lapses: Annotated[tuple[Annotated[Rate, Field(ge=0, le=1)], ...], BeforeValidator(_as_list)] = Field(
        (),
        description=(
            "The base lapse rate, such as `4%`. A list gives one for each year from today, and its last rate continues."
        ),
    )
    dynamic_lapses: Annotated[DynamicLapseSettings | None, BeforeValidator(_switch_as_group)] = Field(
        None,
        description=(
            "How with-profit lapses react to rates: `true` for the usual curve, or a group with `tenor` (10), "
            "`most_extra` (30%), `most_relief` (5%) and `gaps` ([-5%, -1%, 1%, 3%])."
        ),
    )
    expenses: Amount = Field(0, ge=0, description="The expenses of one policy for one year, at today's prices.")
    expense_inflation: Rate = Field(0, ge=-0.1, le=0.3)
    follows: str | None = Field(
        None, description="The price series that moves unit-linked accounts and the fund's shares in scenarios."
    )
    equity_class: Literal["type-1", "type-2", "infrastructure"] | None = Field(
        None,
        description=(
            "The class by which those shares fall in the standard formula: `type-1`, `type-2` or "
            "`infrastructure`. By default it is the largest class among the portfolio's shares and funds that "
            "follow the same series."
        ),
    )
    fund: FundSettings = Field(
        FundSettings(),
        description=(
            "The with-profit fund, as a group with `shares` (15%), `bond_years` (10), `smoothing_years` (5) "
            "and `running_yield` (today's market rates)."
        ),
    )
    reserve: ReserveSettings | None = Field(
        None,
        description=(
            "The rules for bonuses that pass through a reserve, as a group with `ratio`, `book_share` (50%), "
            "`target_rate` (none), `corridor` ([5%, 30%]) and `dividend` (5%)."
        ),
    )
    nested_scenarios: Annotated[Count | None, BeforeValidator(_off_as_nought)] = Field(
        None,
        ge=0,
        le=20_000,
        description=(
            "The number of one-year scenarios that the nested simulation values in full, from 100 to 20,000, "
            "or `off`. By default it is 1,000, or fewer for a large book."
        ),
    )

    @field_validator("nested_scenarios")
    @classmethod
    def _has_a_tail(cls, scenarios: int | None) -> int | None:
        if scenarios and scenarios < 100:
            raise ValueError("so few scenarios have no tail. Give at least 100, or write off")
        return scenarios

    @model_validator(mode="before")
    @classmethod
    def _from_file_name(cls, value: object) -> object:
        return {"model_points": value} if isinstance(value, str) else value
