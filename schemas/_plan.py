"""Settings for the business plan."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from curvecast.schemas._base import Settings
from curvecast.schemas._curve import Share
from curvecast.schemas._holdings import Paths
from curvecast.schemas._units import Amount, Rate, parse_tenors

CENTRAL_PLAN = "central"
_MOST_VOLUME = 10  # a larger multiple is a percentage without its sign
_BOND_CLASSES = ("corporate", "eea-government", "other-government", "covered")
_SHARE_CLASSES = ("type-1", "type-2", "strategic-1", "strategic-2", "infrastructure")


def _one_or_more(value: object) -> object:
    """Commas in an amount group its thousands."""
    return value if isinstance(value, list | tuple) else [value]


def _names_times(text: str) -> str:
    parse_tenors(text)
    return text


_Positive = Annotated[Amount, Field(ge=0)]
# One figure stands for every year of the plan. A list gives years 1, 2 and so on.
AmountsByYear = Annotated[tuple[_Positive, ...], BeforeValidator(_one_or_more), Field(min_length=1)]
SharesByYear = Annotated[tuple[Annotated[Share, Field(ge=0)], ...], BeforeValidator(_one_or_more), Field(min_length=1)]
_Schedule = dict[Annotated[str, AfterValidator(_names_times)], _Positive]
_YearlyRate = Annotated[Rate, Field(ge=0, le=1)]


def in_year(figures: tuple[float, ...], year: int) -> float:
    """The figure for a year of the plan, counted from 1."""
    return figures[0] if len(figures) == 1 else figures[year - 1]


class NewBusiness(Settings):
    """One year's new policies. Their times count from the year end at which they are written."""

    portfolio: Paths | None = Field(None, description="Their cash flows, as liabilities in a portfolio file.")
    single_premium: _Positive = Field(0, description="Received when they are written, after initial costs.")
    premiums: _Schedule = Field({}, description='Later premiums by time, such as {"1:9": 2000000}.')
    benefits: _Schedule = Field({}, description='Benefits and expenses by time, such as {"1:20": 3000000}.')
    volumes: SharesByYear = Field((1.0,), description="By year, the multiple of all this that is written.")

    @field_validator("volumes")
    @classmethod
    def _are_multiples(cls, volumes: tuple[float, ...]) -> tuple[float, ...]:
        if max(volumes) > _MOST_VOLUME:
            raise ValueError(
                f"{max(volumes):g} would write that many times the business. Write it like 105% or 1.05; for more than "
                f"{_MOST_VOLUME} times, raise the amounts"
            )
        return volumes

    @model_validator(mode="after")
    def _has_benefits(self) -> Self:
        if not (self.portfolio or self.benefits):
            raise ValueError("it has no benefits, so every premium would be profit. Give `benefits` or a `portfolio`")
        return self


class Dividends(Settings):
    """What the firm means to pay out, and when it holds back."""

    amounts: AmountsByYear | None = Field(None, description="The dividend of each year.")
    share_of_gain: SharesByYear | None = Field(
        None, description="The share of each year's rise in own funds that is paid out."
    )
    lowest_ratio: Share | None = Field(
        None, ge=1, le=20, description="No dividend takes the ratio below it. By default `limit`, or else 100%."
    )

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.amounts is None) == (self.share_of_gain is None):
            raise ValueError("give either `amounts` or `share_of_gain`")
        if max(self.share_of_gain or [0]) > 1:
            raise ValueError("share_of_gain is above 100%. Write it like 50%, or give `amounts`")
        return self


class Purchase(Settings):
    """One part of the mix that each year's net cash buys."""

    model_config = Settings.model_config | {"serialize_by_alias": True}

    share: Share = Field(gt=0, le=1, description="The share of the net cash that buys this part.")
    kind: Literal["bond", "equity", "property", "cash"]
    holding_class: str = Field("", alias="class", description="The class of a bond or share, as in the portfolio.")
    rating: str = Field("", description="A bond's rating. Without one it is unrated.")
    term: int | None = Field(None, ge=1, le=50, description="A bond's years to maturity.")
    spread: Rate = Field(0.0, ge=-0.05, le=0.5, description="A bond's continuous spread in today's market.")
    coupon: Rate = Field(0.0, ge=0, le=0.5, description="A bond's yearly coupon.")
    follows: str = Field("", description="The price or spread series that it moves with; by default as `follows` says.")

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if self.kind == "bond" and self.term is None:
            raise ValueError("a bond needs its `term`. Give it in whole years")
        if self.kind != "bond" and (self.term or self.spread or self.coupon or self.rating):
            raise ValueError(f"only a bond has a term, spread, coupon or rating. Remove it from this {self.kind}")
        if self.kind == "cash" and self.follows:
            raise ValueError("cash follows no series. Remove `follows`")
        classes = {"bond": _BOND_CLASSES, "equity": _SHARE_CLASSES}.get(self.kind)
        if classes and self.holding_class not in classes:
            raise ValueError(f"its charge depends on its `class`. Choose from {', '.join(classes)}")
        if not classes and self.holding_class:
            raise ValueError(f"{self.kind} has no `class`. Remove it")
        return self


class Defaults(Settings):
    """The part of the spread that is lost to defaults, as a continuous yearly rate and after recoveries."""

    by_rating: dict[str, _YearlyRate] = Field(
        {}, description="The yearly loss for each rating, such as {BBB: 20bp}. It never applies to `eea-government`."
    )
    share_of_spread: Share | None = Field(
        None,
        ge=0,
        le=1,
        description="The share of the spread that is lost each year, on the assets that `by_rating` leaves out.",
    )


class PlanSettings(Settings):
    """What the firm means to do over the plan. Each figure by year is one for all years, or a list from year 1."""

    central: Literal["forward", "unchanged"] = Field(
        "forward",
        description="Whether interest rates in the central plan follow today's `forward` rates or stay `unchanged`.",
    )
    new_business: NewBusiness | None = Field(
        None,
        description=(
            "The policies that are sold in one year, given as a `portfolio` file, a `single_premium`, or "
            "`premiums` and `benefits` by time. `volumes` says what multiple of them is sold in each year."
        ),
    )
    dividends: Dividends | None = Field(
        None,
        description=(
            "Each year's dividend, as `amounts` or as a `share_of_gain`. It is cut where it would take the "
            "ratio below `lowest_ratio`, which by default is `limit`, or else 100%."
        ),
    )
    charges: dict[str, AmountsByYear] = Field(
        {}, description="The figures for each year of any charge or volume that can be typed under `solvency`."
    )
    mix: tuple[Purchase, ...] = Field(
        (),
        description=(
            "The assets that each year's net cash buys. Each part has a `share` and a `kind`, and may have a "
            "`class`, `rating`, `term`, `spread`, `coupon` and `follows`."
        ),
    )
    defaults: Defaults = Field(
        Defaults(), description="The expected yearly losses from defaults, given `by_rating` or as a `share_of_spread`."
    )
    yields: dict[Literal["equity", "property", "fund"], _YearlyRate] = Field(
        {}, description="The yearly income on `equity`, `property` and `fund`, as a share of their value."
    )
    stresses: dict[str, Annotated[int, Field(ge=1)]] = Field(
        {}, description="The year in which each stress strikes, under the stress's name."
    )
    stress_paths: int = Field(
        500, ge=0, description="The number of simulated paths on which each stressed plan is also run, or 0 for none."
    )

    @model_validator(mode="after")
    def _whole_mix(self) -> Self:
        total = sum(purchase.share for purchase in self.mix)
        if self.mix and abs(total - 1) > 1e-9:
            raise ValueError(f"the shares of the mix add up to {100 * total:g}%. Make them 100%")
        return self

    def check_years(self, years: int) -> None:
        """Refuse a list by year that ends before the plan does, and a stress that strikes after it."""
        lists = {f"charges.{name}": figures for name, figures in self.charges.items()}
        if self.new_business:
            lists["new_business.volumes"] = self.new_business.volumes
        if self.dividends:
            lists["dividends"] = self.dividends.amounts or self.dividends.share_of_gain or ()
        for name, figures in lists.items():
            if 1 < len(figures) < years:
                raise ValueError(
                    f"plan.{name} has {len(figures)} figures, and the plan {years} years. Give one for each year, or "
                    "one for all"
                )
        for name, year in self.stresses.items():
            if year > years:
                raise ValueError(f"plan.stresses.{name} strikes in year {year}, after the plan's end. Raise `years`")
