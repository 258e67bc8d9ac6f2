"""How `fit` and `update` come to take a DataFrame in every model, although each is written for a `History`."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any

import numpy as np

from curvecast.errors import InputError
from curvecast.history import History, as_full_history
from curvecast.schemas import UNIT_NAMES

# From the model or fitted model, and what its caller passed, to the history that its method receives.
Conversion = Callable[[Any, object], History]


def convert_history_argument(owner: type, method_name: str, convert: Conversion) -> None:
    """Make a class's method, its own or inherited, convert a first argument that is not a `History` already."""
    method = inspect.getattr_static(owner, method_name)
    if not inspect.isfunction(method) or getattr(method, "converts_for", None) is method:
        return
    keyword = next(iter(list(inspect.signature(method).parameters)[1:]), None)

    def converted(self: object, given: object) -> History:
        return given if isinstance(given, History) else convert(self, given)

    @wraps(method)
    def converting(self: object, /, *arguments: object, **keywords: object) -> object:
        if arguments:
            arguments = (converted(self, arguments[0]), *arguments[1:])
        elif keyword in keywords:
            keywords[keyword] = converted(self, keywords[keyword])
        return method(self, *arguments, **keywords)

    # It names itself, since a subclass's own `wraps` would copy a plain flag to a method that converts nothing.
    converting.converts_for = converting  # type: ignore[attr-defined]
    setattr(owner, method_name, converting)


def history_to_fit(rates: object, place: str) -> History:
    """A DataFrame as a model needs it: with a known step between its dates, and no jump across a hole."""
    history = as_full_history(rates, place)
    if history.unit is None:
        raise InputError(
            f"{place}: the table's dates show no step to forecast in. "
            "Give a longer table, with a row for each day, week, month or quarter."
        )
    return history.spliced()


def history_to_update(rates: object, fitted_on: History, place: str) -> History:
    """`history_to_fit`, for a DataFrame that must continue the history of an earlier fit."""
    history = as_full_history(rates, place)
    if history.names != fitted_on.names:
        raise InputError(
            f"{place}: the fit is to {', '.join(fitted_on.names)}, and the table has {', '.join(history.names)}. "
            "Give the same tenors, or fit anew."
        )
    is_lacking = ~np.isin(fitted_on.dates, history.dates)
    if is_lacking.any():
        raise InputError(
            f"{place}: the table lacks {fitted_on.dates[is_lacking][-1]}, a date of the fit. "
            "Give the whole history, with the new dates after the old."
        )
    if fitted_on.unit and history.unit != fitted_on.unit:
        step = UNIT_NAMES[fitted_on.unit]
        raise InputError(f"{place}: the fit has a row for each {step}, and the table does not. Give one that does.")
    return replace(history, series=fitted_on.series, discount=fitted_on.discount).spliced()
