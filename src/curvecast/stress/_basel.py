"""The Basel Committee's six shocks for interest-rate risk in the banking book. The sizes are from transcriptions."""

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.errors import InputError

# Parallel, short and long, in basis points.
_SIZES = {
    "2016": {
        "EUR": (200, 250, 100),
        "USD": (200, 300, 150),
        "GBP": (250, 300, 150),
        "CHF": (100, 150, 100),
        "JPY": (100, 100, 100),
    },
    "2026": {
        "EUR": (225, 350, 200),
        "USD": (200, 300, 225),
        "GBP": (275, 425, 250),
        "CHF": (175, 250, 200),
        "JPY": (100, 100, 100),
    },
}


def basel_shocks(currency: str, tenors: Floats, zeros: Floats | None = None) -> pd.DataFrame:
    """Both calibrations, and 200 bp each way. With today's zero rates, the EU's floor applies."""
    if currency not in _SIZES["2016"]:
        raise InputError(
            f"there are no Basel shocks for {currency}, only for {', '.join(_SIZES['2016'])}. Give your own "
            "under stress.shocks."
        )
    shocks, fade = dict[str, Floats | float](), np.exp(-tenors / 4)
    for year, sizes in _SIZES.items():
        parallel, short, long = np.array(sizes[currency])[:, None] / 1e4 * [np.ones_like(fade), fade, 1 - fade]
        shapes = {
            "parallel up": parallel,
            "parallel down": -parallel,
            "short up": short,
            "short down": -short,
            "steepener": 0.9 * long - 0.65 * short,
            "flattener": 0.8 * short - 0.6 * long,
        }
        shocks |= {f"{name} ({year})": shape for name, shape in shapes.items()}
    table = pd.DataFrame(shocks | {"parallel up 200 bp": 0.02, "parallel down 200 bp": -0.02}, tenors).T
    if zeros is None:
        return table
    # A rate that is under the floor already stays where it is.
    return np.maximum(table, np.minimum(np.minimum(0.0, 0.0003 * tenors - 0.015) - zeros, 0.0))
