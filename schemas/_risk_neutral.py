"""Settings for risk-neutral scenario sets."""

from typing import Self

from pydantic import Field, model_validator

from curvecast.schemas._base import Listed, Settings
from curvecast.schemas._curve import Share
from curvecast.schemas._market import Frequency
from curvecast.schemas._units import Count, Tenor

_MOST_VALUES_PER_PATH = 2_000_000  # paths are streamed, but each is held whole


class RiskNeutralSettings(Settings):
    """Hull-White paths, fitted to the regulatory curve, and a correlated equity index."""

    mean_reversion: Share | None = Field(
        None,
        gt=0,
        description=(
            "The short rate's yearly speed of mean reversion. By default it is calibrated to `curve.options`, "
            "or else 0.05."
        ),
    )
    volatility: Share | None = Field(
        None,
        ge=0,
        le=0.2,
        description="The short rate's volatility. By default it is calibrated to `curve.options`, or else 0.8%.",
    )
    equity_volatility: Share | None = Field(
        None,
        ge=0,
        le=1,
        description=(
            "The volatility of the equity index. Giving it adds the index to the set. Without it, policies "
            "are valued at 20%."
        ),
    )
    equity_correlation: Share | None = Field(
        None, ge=-1, le=1, description="The correlation of the equity index with the short rate. By default it is 0."
    )
    years: int = Field(50, ge=1, le=150, description="The number of years that the paths run.")
    steps_a_year: Frequency = Field(1, description="The number of time steps in a year: 1, 2, 4 or 12.")
    paths: Count = Field(
        2000,
        ge=4,
        le=100_000_000,
        multiple_of=2,
        description="The number of simulated paths. It must be even, because they come in antithetic pairs.",
    )
    tenors: Listed[Tenor] = Field(
        (1.0, 5.0, 10.0, 20.0, 30.0),
        min_length=1,
        description="The tenors of the zero rates that are given along each path.",
    )

    @property
    def has_equity(self) -> bool:
        """Whether an equity index is asked for."""
        return self.equity_volatility is not None or self.equity_correlation is not None

    @property
    def values_per_path(self) -> int:
        """At each time: the short rate, the deflator, the zero rates and any equity index."""
        return (self.years * self.steps_a_year + 1) * (len(self.tenors) + 2 + int(self.has_equity))

    @model_validator(mode="after")
    def _path_fits(self) -> Self:
        if self.values_per_path > _MOST_VALUES_PER_PATH:
            raise ValueError(
                f"years, steps_a_year and tenors give {self.values_per_path:,} values on each path, over the limit "
                f"of {_MOST_VALUES_PER_PATH:,}. List fewer tenors"
            )
        return self
