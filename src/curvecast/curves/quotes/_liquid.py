"""The quotes that a market curve is fitted to."""

import numpy as np

from curvecast.curves.quotes._quotes import Quotes
from curvecast.errors import InputError
from curvecast.schemas import CurveSettings

_USUAL_LLP = 20.0


def last_liquid_point(settings: CurveSettings) -> float:
    """In years. Unless it is set, all quotes are liquid; but an estimate of the UFR holds back the long ones."""
    if settings.llp:
        return settings.llp
    return _USUAL_LLP if settings.ufr == "estimate" else np.inf


def liquid_quotes(quotes: Quotes, settings: CurveSettings) -> Quotes:
    """The quotes up to the last liquid point."""
    llp = last_liquid_point(settings)
    if quotes.tenors[0] > llp:
        raise InputError(f"no quote is as short as the last liquid point, {llp:g} years. Give a longer one.")
    return quotes.up_to(llp)
