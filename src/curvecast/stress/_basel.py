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
    """The six Basel shocks in both calibrations, and 200 bp each way: a row per scenario and a column per tenor.

    `tenors` are in years, and the shocks are changes in decimals. With today's `zeros` at those tenors, the EU's
    floor applies.
    """
    if currency not in _SIZES["2016"]:
        raise InputError(
            f"there are no Basel shocks for {currency}, only for {', '.join(_SIZES['2016'])}. Give your own "
            "under stress.shocks."
        )
    shocks: dict[str, Floats | float] = {}
    fade = np.exp(-tenors / 4)
    for year, sizes in _SIZES.items():
        parallel_size, short_size, long_size = np.array(sizes[currency]) / 1e4
        parallel = parallel_size * np.ones_like(fade)
        short = short_size * fade
        long = long_size * (1 - fade)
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
    floor = np.minimum(0.0, 0.0003 * tenors - 0.015)
    largest_fall = np.minimum(floor - zeros, 0.0)  # a rate that is under the floor already stays where it is
    return np.maximum(table, largest_fall)
