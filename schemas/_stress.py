"""Settings for stresses."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from curvecast.schemas._base import Listed, Settings
from curvecast.schemas._combined_stress import CombinedStress, Episode
from curvecast.schemas._curve import Share
from curvecast.schemas._horizon import MOST_YEARS
from curvecast.schemas._units import Amount, Rate, Tenor

StressMethod = Literal["ica", "pca", "historical", "basel"]


def _one_or_more(value: object) -> object:
    """Commas in an amount group its thousands."""
    return value if isinstance(value, list | tuple) else [value]


def _a_size(size: float) -> float:
    if not 0 <= size < 1:
        raise ValueError("it is a size, from 0 to below 100%. Write it without a sign, like 25% or 50bp")
    return size


_Size = Annotated[Rate, AfterValidator(_a_size)]


class Condition(Settings):
    """The curve in a year, by `dns-rvfl`, if one factor or rate moves by so much and stays there."""

    hold: str = Field(description="level, slope, curvature, or a series such as 10Y.")
    change: Rate


class SensitivitySettings(Settings):
    """The sizes of the one-at-a-time sensitivities, without signs. A size of 0 leaves one out."""

    rates: _Size = Field(0.005, description="Up and down, in parallel, in every currency.")
    spreads: _Size = Field(0.005, description="The rise for corporate and covered bonds.")
    government_spreads: _Size = Field(0.005, description="The rise for governments' bonds.")
    equity: _Size = Field(0.25, description="The fall of shares and funds.")
    property: _Size = Field(0.25, description="The fall of property.")
    currencies: _Size = Field(0.1, description="Up and down, for each foreign currency.")
    lapses: _Size = Field(0.1, description="Up and down, as a share of base lapse rates.")
    ufr: _Size = Field(0.0015, description="The fall of the ultimate forward rate.")
    downgrade: bool = Field(True, description="Whether to lower every rating by one credit quality step.")


class StressSettings(Settings):
    methods: Listed[StressMethod] = ("ica", "pca", "historical", "basel")
    months: int = Field(
        12, ge=1, le=12 * MOST_YEARS, description="The holding period of ica, pca, historical and reverse stresses."
    )
    worst: int = Field(5, ge=1, description="How many historical episodes.")
    basel_floor: bool = Field(True, description="The EU's floor under shocked rates.")
    scenarios: dict[str, CombinedStress] = Field({}, description="Your own combined stresses, by name.")
    episodes: dict[str, Episode] = Field({}, description="Date ranges, by name.")
    shocks: dict[str, Annotated[dict[Tenor, Rate], Field(min_length=1)]] = Field(
        {}, description="Your own, by name and tenor."
    )
    conditional: dict[str, Condition] = Field({}, description="By name.")
    sensitivities: SensitivitySettings = SensitivitySettings()
    reverse_losses: Annotated[tuple[Annotated[Amount, Field(gt=0)], ...], BeforeValidator(_one_or_more)] = Field(
        (), description="Find the likeliest move that loses so much."
    )
    reverse_ratios: Listed[Share] = Field((1.0,), description="And that takes the solvency ratio to these.")

    @model_validator(mode="after")
    def _names_are_clear(self) -> Self:
        for name, stress in self.scenarios.items():
            if name in self.shocks or name in self.episodes:
                raise ValueError(f"the scenario '{name}' has the name of a shock or an episode. Rename one")
            if stress.episode is not None and stress.episode not in self.episodes:
                raise ValueError(
                    f"the scenario '{name}' starts from the episode '{stress.episode}', which is not under "
                    "stress.episodes. Give its start and end there"
                )
        return self
