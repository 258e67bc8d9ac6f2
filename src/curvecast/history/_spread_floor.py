"""The soft floor under simulated credit spreads, which every model shares.

A spread's falls are learnt from times when it was high. Applied to a low spread, they would take it far below zero.
"""

import numpy as np

from curvecast._numeric import Floats

_LEAST_ROOM = 0.005  # below the lowest spread seen; swap spreads and the best issuers' do turn negative


def spread_floors(lowest: Floats) -> Floats:
    """The floor for spreads with these lowest values so far: zero, or half a point under the lowest if that is less."""
    return np.minimum(lowest - _LEAST_ROOM, 0.0)


def floored_spreads(spreads: Floats, lowest: Floats) -> Floats:
    """(..., series) spreads that bend, below their (series,) lowest values so far, exponentially towards the floor."""
    room = lowest - spread_floors(lowest)
    depth = np.maximum(lowest - spreads, 0.0)
    return np.asarray(np.maximum(spreads, lowest) + room * np.expm1(-depth / room))
