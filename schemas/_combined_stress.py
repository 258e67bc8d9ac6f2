"""A stress that moves several risks at once, as the user writes it."""

import re
from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from curvecast.schemas._base import Settings
from curvecast.schemas._horizon import MOST_YEARS
from curvecast.schemas._units import Day, Rate, Tenor, repeated_tenors

EVERY_OTHER = "rest"  # as a key: whatever the other keys do not name
_ANY_TENOR = "1Y"  # a move is flat outside its tenors, so a single one makes it parallel


class Episode(Settings):
    """The change from one date to another, replayed at once."""

    start: Day
    end: Day

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start >= self.end:
            raise ValueError(f"start ({self.start}) is not before end ({self.end}). Swap them")
        return self


class ParameterMove(Settings):
    """A regulatory parameter under stress: it moves `by` so much, or `to` a level."""

    by: Rate | None = Field(None, description="A change from today's.")
    to: Rate | None = Field(None, description="A level, in place of today's.")

    @model_validator(mode="before")
    @classmethod
    def _says_which(cls, value: object) -> object:
        if isinstance(value, Mapping | cls):
            return value
        raise ValueError(f"'{value}' could be a change or a level. Write {{by: {value}}} or {{to: {value}}}")

    @model_validator(mode="after")
    def _one_of_them(self) -> Self:
        if (self.by is None) == (self.to is None):
            raise ValueError("give either `by`, for a change, or `to`, for a level")
        return self

    def level_from(self, today: float) -> float:
        """The parameter after the move, as a decimal."""
        return today + (self.by or 0.0) if self.to is None else self.to


def _signed_is_change(value: object) -> object:
    is_signed = isinstance(value, str) and value.strip().startswith(("+", "-", "\N{MINUS SIGN}"))
    return {"by": value} if is_signed else value


def _move_or_follow(value: object) -> object:
    if value is not None and value != "follow" and not isinstance(value, Mapping | ParameterMove):
        raise ValueError(f"'{value}' could be a change or a level. Write {{to: {value}}}, {{by: {value}}} or follow")
    return value


def _by_tenor(value: object) -> object:
    if repeated := repeated_tenors(value):
        raise ValueError(f"{repeated} are the same tenor. Keep one")
    return value if isinstance(value, Mapping) else {_ANY_TENOR: value}


def _by_currency(value: object) -> object:
    if not isinstance(value, Mapping):
        return {EVERY_OTHER: value}
    are_currencies = [bool(re.fullmatch(r"[A-Za-z]{3,}", str(key))) for key in value]
    if any(are_currencies) and not all(are_currencies):
        raise ValueError("it mixes tenors and currencies. Write it like {EUR: {1Y: -50bp, 10Y: -1%}, USD: -50bp}")
    return value if all(are_currencies) else {EVERY_OTHER: value}


def _by_grade(value: object) -> object:
    return value if isinstance(value, Mapping) else {EVERY_OTHER: value}


def _leaves_a_price(change: float) -> float:
    if change < -1:
        raise ValueError("a price cannot fall by more than 100%. Write a fall of two fifths as -40%")
    return change


def _leaves_an_exchange_rate(change: float) -> float:
    if change <= -1:
        raise ValueError("a currency cannot lose 100% or more. Write a fall of a tenth as -10%")
    return change


def _leaves_lapses(change: float) -> float:
    if change < -1:
        raise ValueError("lapse rates cannot fall by more than 100%. Write half as many lapses as -50%")
    return change


_PriceChange = Annotated[Rate, AfterValidator(_leaves_a_price)]
_CurveChange = Annotated[dict[Tenor, Rate], Field(min_length=1), BeforeValidator(_by_tenor)]
_CurveParameterMove = Annotated[ParameterMove | None, BeforeValidator(_signed_is_change)]


class CombinedStress(Settings):
    """Moves that happen together. Each figure is a change from today, unless it is written as `{to: LEVEL}`."""

    episode: str | None = Field(None, description="One of stress.episodes, to which the other moves are added.")
    rates: Annotated[dict[str, _CurveChange], BeforeValidator(_by_currency)] = Field(
        {}, description="One figure or figures by tenor, for every currency or by currency."
    )
    spreads: Annotated[dict[str, Rate], BeforeValidator(_by_grade)] = Field(
        {}, description="One figure, or by rating, class or both. eea-government moves only if it is named."
    )
    equity: _PriceChange | None = Field(None, description="The change in the value of shares and funds.")
    property: _PriceChange | None = Field(None, description="The change in the value of property.")
    currencies: dict[str, Annotated[Rate, AfterValidator(_leaves_an_exchange_rate)]] = Field(
        {}, description="By code, the change in that currency's worth in the home currency."
    )
    lapses: Annotated[Rate, AfterValidator(_leaves_lapses)] | None = Field(
        None, description="The relative change in base lapse rates, for good: +50% turns 4% into 6%."
    )
    va: _CurveParameterMove = Field(None, description="The home currency's volatility adjustment.")
    ufr: _CurveParameterMove = Field(None, description="The home currency's ultimate forward rate.")
    symmetric_adjustment: Annotated[ParameterMove | Literal["follow"] | None, BeforeValidator(_move_or_follow)] = Field(
        None, description="A move, or `follow` to derive it from `equity`."
    )
    year: int | None = Field(None, ge=1, le=MOST_YEARS, description="The year of the plan in which it strikes.")

    @model_validator(mode="after")
    def _moves_something(self) -> Self:
        if self.symmetric_adjustment == "follow" and self.equity is None:
            raise ValueError("symmetric_adjustment cannot follow `equity`, which is not given. Add it, or give a level")
        if self.symmetric_adjustment == "follow" and self.episode is not None:
            raise ValueError(
                "symmetric_adjustment follows `equity` alone, and not an episode's shares. Give it a level"
            )
        if all(value in (None, {}) for name, value in self if name != "year"):
            raise ValueError(
                "it moves nothing. Give rates, spreads, equity, property, currencies, lapses, va, ufr or episode"
            )
        return self
