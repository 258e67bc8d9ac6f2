"""What all settings share."""

from typing import Annotated, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict

_Item = TypeVar("_Item")


class Settings(BaseModel):
    """Settings never change, and an unknown key is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False)


def _split(value: object) -> object:
    return [part.strip() for part in value.split(",") if part.strip()] if isinstance(value, str) else value


# A list, which may also be written as comma-separated text, as on the command line.
Listed = Annotated[tuple[_Item, ...], BeforeValidator(_split)]
