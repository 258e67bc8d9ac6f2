"""Settings for stresses, the solvency projection and risk-neutral scenario sets."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from curvecast.schemas._base import Listed, Settings
from curvecast.schemas._curve import Share
from curvecast.schemas._horizon import MOST_YEARS
from curvecast.schemas._market import Frequency
from curvecast.schemas._units import Amount, Count, Day, Rate, Tenor

StressMethod = Literal["ica", "pca", "historical", "basel"]
_MOST_VALUES_PER_PATH = 2_000_000  # paths are streamed, but each is held whole


def _one_or_more(value: object) -> object:
    """Commas in an amount group its thousands."""
    return value if isinstance(value, list | tuple) else [value]


class Episode(Settings):
    """The change from one date to another, replayed at once."""

    start: Day
    end: Day

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start >= self.end:
            raise ValueError(f"start ({self.start}) is not before end ({self.end}). Swap them")
        return self


class Condition(Settings):
    """The curve in a year, by `dns-rvfl`, if one factor or rate moves by so much and stays there."""

    hold: str = Field(description="level, slope, curvature, or a series such as 10Y.")
    change: Rate


class StressSettings(Settings):
    methods: Listed[StressMethod] = ("ica", "pca", "historical", "basel")
    months: int = Field(
        12, ge=1, le=12 * MOST_YEARS, description="The holding period of ica, pca, historical and reverse stresses."
    )
    worst: int = Field(5, ge=1, description="How many historical episodes.")
    basel_floor: bool = Field(True, description="The EU's floor under shocked rates.")
    episodes: dict[str, Episode] = Field({}, description="Date ranges, by name.")
    shocks: dict[str, Annotated[dict[Tenor, Rate], Field(min_length=1)]] = Field(
        {}, description="Your own, by name and tenor."
    )
    conditional: dict[str, Condition] = Field({}, description="By name.")
    reverse_losses: Annotated[tuple[Annotated[Amount, Field(gt=0)], ...], BeforeValidator(_one_or_more)] = Field(
        (), description="Find the likeliest move that loses so much."
    )
    reverse_ratios: Listed[Share] = Field((1.0,), description="And that takes the solvency ratio to these.")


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


class RiskNeutralSettings(Settings):
    """Hull-White paths, fitted to the regulatory curve."""

    mean_reversion: Share | None = Field(None, gt=0, description="From curve.options, or else 0.05.")
    volatility: Share | None = Field(None, ge=0, le=0.2, description="From curve.options, or else 0.8%.")
    years: int = Field(50, ge=1, le=150)
    steps_a_year: Frequency = 1
    paths: Count = Field(2000, ge=4, le=100_000_000, multiple_of=2)
    tenors: Listed[Tenor] = Field(
        (1.0, 5.0, 10.0, 20.0, 30.0), min_length=1, description="Of the zero rates along each path."
    )

    @property
    def values_per_path(self) -> int:
        """At each time: the short rate, the deflator and the zero rates."""
        return (self.years * self.steps_a_year + 1) * (len(self.tenors) + 2)

    @model_validator(mode="after")
    def _path_fits(self) -> Self:
        if self.values_per_path > _MOST_VALUES_PER_PATH:
            raise ValueError(
                f"years, steps_a_year and tenors give {self.values_per_path:,} values on each path, over the limit "
                f"of {_MOST_VALUES_PER_PATH:,}. List fewer tenors"
            )
        return self
