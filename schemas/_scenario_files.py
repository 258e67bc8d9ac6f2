"""How scenario sets are laid out for other systems."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, StringConstraints

from curvecast.schemas._base import Settings


def _pairs(value: object) -> object:
    """`10Y=EUR_10,deflator=DF`, as on the command line."""
    if not isinstance(value, str):
        return value
    names = {}
    for pair in value.split(","):
        ours, equals, yours = pair.partition("=")
        if not equals:
            raise ValueError(f"'{pair}' gives no new name. Write it like 10Y=EUR_10,20Y=EUR_20")
        if ours.strip() in names:
            raise ValueError(f"{ours.strip()} is named twice. Keep one")
        names[ours.strip()] = yours
    return names


_Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class ScenarioLayout(Settings):
    """The shape and the conventions of one kind of scenario file. None of them changes a path."""

    time: Literal["down", "across"] = Field(
        "down",
        description=(
            "The way that time runs: `down` gives a row for each path and time, and `across` a row for each "
            "path and series."
        ),
    )
    names: Annotated[dict[_Name, _Name], BeforeValidator(_pairs)] = Field(
        {}, description="Your own names for the series, such as `{10Y: EUR_10}`."
    )
    zero_rates: Literal["continuous", "annual"] = Field(
        "continuous", description="The compounding of the zero rates: `continuous` or `annual`."
    )
    assets: Literal["indices", "returns"] = Field(
        "indices",
        description="Whether prices and exchange rates are written as `indices`, or as `returns` over each step.",
    )
    time_zero: bool | None = Field(
        None, description="Whether today's values are written too. By default they are only in risk-neutral sets."
    )


class ScenarioFileSettings(Settings):
    """The files that other systems read."""

    real_world: ScenarioLayout = ScenarioLayout()
    risk_neutral: ScenarioLayout = ScenarioLayout()
