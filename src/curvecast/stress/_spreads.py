"""Moves of credit spreads by class and rating."""

import math
from collections.abc import Mapping

from curvecast.errors import InputError
from curvecast.instruments import rating_step
from curvecast.market import CREDIT_GRADES, CreditGrade
from curvecast.schemas import EVERY_OTHER

_CLASSES = tuple(dict.fromkeys(grade.holding_class for grade in CREDIT_GRADES))
_GENERAL_CLASS = "corporate"  # says less about a bond than its rating does
_RISK_FREE_CLASS = "eea-government"

_Key = tuple[str, str]  # a class and a rating; either may be empty, for any


def spread_keys_by_grade(keys: Mapping[str, float]) -> dict[CreditGrade, str]:
    """For each class and rating that moves, the most specific of the keys that fits it.

    A key is a rating (`BBB`, `unrated`), a class (`covered`), both (`corporate BBB`), or `rest`. Governments of the
    EEA move only under a key that names their class.
    """
    written: dict[_Key, str] = {}
    for text in keys:
        if written.setdefault(_key(text), text) != text:
            raise InputError(f"spreads.{text}: another key means the same, as notches do not count. Remove one.")
    chosen = {}
    for grade in CREDIT_GRADES:
        fitting = [written[key] for key in _keys_for(grade) if key in written]
        if fitting:
            chosen[grade] = fitting[0]
    return chosen


def _key(text: str) -> _Key:
    if text == EVERY_OTHER:
        return "", ""
    first, _, remainder = text.strip().partition(" ")
    holding_class, rating = (first, remainder) if first in _CLASSES else ("", text)
    if holding_class and not rating:
        return holding_class, ""
    try:
        step = rating_step(rating)
    except InputError:
        raise InputError(
            f"spreads.{text}: it is no class or rating. Write a rating such as BBB or unrated, one of "
            f"{', '.join(_CLASSES)}, a class and then a rating, or {EVERY_OTHER}."
        ) from None
    return holding_class, CreditGrade(holding_class, None if math.isnan(step) else int(step)).rating


def _keys_for(grade: CreditGrade) -> list[_Key]:
    """The keys that fit a grade, from the most specific."""
    exact = (grade.holding_class, grade.rating)
    by_class = (grade.holding_class, "")
    by_rating = ("", grade.rating)
    if grade.holding_class == _RISK_FREE_CLASS:
        return [exact, by_class]
    if grade.holding_class == _GENERAL_CLASS:
        return [exact, by_rating, by_class, ("", "")]
    return [exact, by_class, by_rating, ("", "")]
