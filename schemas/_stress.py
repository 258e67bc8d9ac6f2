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

    rates: _Size = Field(0.005, description="The parallel move of rates, up and down, in every currency.")
    spreads: _Size = Field(0.005, description="The rise for corporate and covered bonds.")
    government_spreads: _Size = Field(0.005, description="The rise for governments' bonds.")
    equity: _Size = Field(0.25, description="The fall of shares and funds.")
    property: _Size = Field(0.25, description="The fall of property.")
    currencies: _Size = Field(0.1, description="The move of each foreign currency, up and down.")
    lapses: _Size = Field(0.1, description="The move of base lapse rates, up and down, as a share of them.")
    ufr: _Size = Field(0.0015, description="The fall of the ultimate forward rate.")
    downgrade: bool = Field(True, description="Whether to lower every rating by one credit quality step.")


class StressSettings(Settings):
    methods: Listed[StressMethod] = Field(
        ("ica", "pca", "historical", "basel"),
        description="The standard stresses to run: any of `ica`, `pca`, `historical` and `basel`.",
    )
    months: int = Field(
        12,
        ge=1,
        le=12 * MOST_YEARS,
        description=(
            "The number of months over which the moves of the `ica`, `pca`, `historical` and reverse stresses "
            "are measured."
        ),
    )
    worst: int = Field(5, ge=1, description="The number of worst past episodes that `historical` replays.")
    basel_floor: bool = Field(True, description="Whether the EU's floor applies to rates after Basel's shocks.")
    scenarios: dict[str, CombinedStress] = Field(
        {},
        description=(
            "Your own combined stresses, each under its name. They take the keys `episode`, `rates`, "
            "`spreads`, `equity`, `property`, `currencies`, `lapses`, `va`, `ufr`, `symmetric_adjustment` and "
            "`year`."
        ),
    )
    episodes: dict[str, Episode] = Field(
        {}, description="The past periods to replay, each under its name and with a `start` and an `end`."
    )
    shocks: dict[str, Annotated[dict[Tenor, Rate], Field(min_length=1)]] = Field(
        {}, description="Your own shocks to rates alone, each under its name and with a change for each tenor."
    )
    conditional: dict[str, Condition] = Field(
        {},
        description=(
            "Stresses in which one factor or rate (`hold`) moves by a given `change` and stays there, while "
            "`dns-rvfl` forecasts the rest of the curve a year ahead. Each stands under its name."
        ),
    )
    sensitivities: SensitivitySettings = Field(
        SensitivitySettings(),
        description=(
            "The sizes of the moves in the ratio's sensitivities: `rates`, `spreads`, `government_spreads`, "
            "`equity`, `property`, `currencies`, `lapses`, `ufr` and `downgrade`."
        ),
    )
    reverse_losses: Annotated[tuple[Annotated[Amount, Field(gt=0)], ...], BeforeValidator(_one_or_more)] = Field(
        (), description="Losses of own funds. For each, a reverse stress finds the likeliest move that causes it."
    )
    reverse_ratios: Listed[Share] = Field(
        (1.0,),
        description="Solvency ratios. For each, a reverse stress finds the likeliest move that takes the ratio there.",
    )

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
