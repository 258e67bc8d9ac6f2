"""What a caller hands to the curve functions, checked. `place` names the function and its argument in a message."""

import numpy as np

from curvecast.curves._curve import Curve
from curvecast.curves.quotes._quotes import Quotes
from curvecast.errors import InputError
from curvecast.schemas import CurveSettings
from curvecast.sources import Market


def check_type(place: str, given: object, kind: type | tuple[type, ...], wanted: str) -> None:
    """Refuse what is not of this `kind`. `wanted` says what to give, and how to come by it."""
    if not isinstance(given, kind):
        found = "None" if given is None else f"of type {type(given).__name__}"
        raise InputError(f"{place}: it is {found}. Give {wanted}.")


def check_market(place: str, given: object) -> None:
    check_type(place, given, Market, "a Market, such as curvecast.sources.read_market('rates.csv')")


def check_settings(place: str, given: object) -> None:
    check_type(place, given, CurveSettings, "CurveSettings, such as CurveSettings(method='svensson')")


def check_curve(place: str, given: object) -> None:
    check_type(place, given, Curve, "a Curve, such as bootstrap(quotes)")


def check_quotes(place: str, given: Quotes) -> None:
    """Quotes must have a rate for each instrument, and come by rising tenor. The compiled fits rely on both."""
    check_type(place, given, Quotes, "Quotes, such as Quotes.of([1, 5, 10], [0.021, 0.025, 0.029])")
    count = len(given.instruments)
    if not count:
        raise InputError(f"{place}: there are none. Give at least one.")
    if np.shape(given.rates)[-1:] != (count,):
        raise InputError(
            f"{place}: there are {count} instruments, but the rates have the shape {np.shape(given.rates)}. "
            "Give one rate for each, or a row of them for each scenario."
        )
    is_out_of_order = np.diff(given.tenors) < 0
    if is_out_of_order.any():
        first = int(is_out_of_order.argmax())
        raise InputError(
            f"{place}: the {given.instruments[first + 1]} rate follows the {given.instruments[first]} one. "
            "Give them from the shortest tenor to the longest."
        )
