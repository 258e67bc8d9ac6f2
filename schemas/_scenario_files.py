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
        "down", description="A row for each path and time, or a row for each path and series."
    )
    names: Annotated[dict[_Name, _Name], BeforeValidator(_pairs)] = Field({}, description="Your names for the series.")
    zero_rates: Literal["continuous", "annual"] = Field("continuous", description="Their compounding.")
    assets: Literal["indices", "returns"] = Field(
        "indices", description="Prices and exchange rates as levels, or as the return over each step."
    )
    time_zero: bool | None = Field(
        None, description="Whether today is written; by default it is in risk-neutral sets alone."
    )


class ScenarioFileSettings(Settings):
    """The files that other systems read."""

    real_world: ScenarioLayout = ScenarioLayout()
    risk_neutral: ScenarioLayout = ScenarioLayout()
