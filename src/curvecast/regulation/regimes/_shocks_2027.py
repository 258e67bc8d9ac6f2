"""The standard formula's shocks from 30 January 2027.

The figures are those of Delegated Regulation 2026/269, from two independent transcriptions; the legal text
was not seen. They are for 1 to 50 years: the relative part in percent, the absolute part in basis points.
"""

import numpy as np

from curvecast._numeric import Floats, Ints
from curvecast.regulation.regimes._regime import Direction

_RELATIVE_UP = np.array([
    61, 53, 49, 46, 45, 41, 37, 34, 32, 30, 30, 30, 30, 29, 28, 28, 27, 26, 26, 25, 25, 24, 24, 23, 22,
    22, 21, 21, 20, 20, 20, 20, 20, 20, 20, 20, 21, 21, 21, 21, 21, 21, 21, 21, 21, 21, 21, 21, 21, 21,
])  # fmt: skip
_ABSOLUTE_UP = np.array([
    214, 186, 172, 161, 158, 144, 130, 119, 112, 105, 105, 105, 105, 102, 98, 98, 95, 91, 91, 88, 87, 85, 82, 80, 78,
    76, 74, 72, 70, 69, 70, 71, 71, 71, 71, 72, 72, 72, 73, 73, 74, 74, 75, 75, 75, 75, 75, 74, 74, 73,
])  # fmt: skip
_RELATIVE_DOWN = np.array([
    58, 51, 44, 40, 40, 38, 37, 38, 39, 40, 41, 42, 43, 44, 45, 47, 48, 49, 49, 50, 49, 50, 51, 51, 52,
    52, 53, 53, 53, 53, 53, 53, 54, 54, 54, 54, 55, 55, 56, 57, 57, 58, 59, 61, 62, 62, 63, 64, 64, 65,
])  # fmt: skip
_ABSOLUTE_DOWN = np.array([
    116, 99, 83, 74, 71, 67, 63, 62, 61, 61, 60, 60, 59, 58, 57, 56, 55, 54, 52, 50, 49, 49, 48, 48, 47,
    46, 45, 44, 42, 41, 40, 39, 37, 36, 35, 34, 33, 32, 31, 30, 29, 28, 27, 26, 25, 23, 22, 21, 19, 18,
])  # fmt: skip

# Beyond the table the relative part runs linearly to 20% at 90 years, and the absolute part to nothing at 60.
_TENORS = range(1, 51)
_RELATIVE_TENORS = [*_TENORS, 90]
_ABSOLUTE_TENORS = [*_TENORS, 60]
_LAST_RELATIVE = 20

# The floor under the shock down is linear between these tenors, and flat outside.
_FLOOR_TENORS = [7, 20]
_FLOORS = [-0.0125, -0.00893]

UFR_SHOCK = 0.0015  # the ultimate forward rate moves by this much, in the shock's direction


def shocked_rates(tenors: Floats, rates: Floats, direction: Direction) -> Floats:
    """Annually compounded zero `rates` of the shape (..., tenors) after the shock, before the floor."""
    if direction == "up":
        return np.asarray(rates * (1 + _relative(tenors, _RELATIVE_UP)) + _absolute(tenors, _ABSOLUTE_UP))
    return np.asarray(rates * (1 - _relative(tenors, _RELATIVE_DOWN)) - _absolute(tenors, _ABSOLUTE_DOWN))


def floored(tenors: Floats, rates: Floats) -> Floats:
    """Annually compounded zero `rates` of the shape (..., tenors), held above the floor of the shock down."""
    return np.asarray(np.maximum(rates, np.interp(tenors, _FLOOR_TENORS, _FLOORS)))


def _relative(tenors: Floats, percents: Ints) -> Floats:
    return np.asarray(np.interp(tenors, _RELATIVE_TENORS, [*percents, _LAST_RELATIVE]) / 100)


def _absolute(tenors: Floats, basis_points: Ints) -> Floats:
    return np.asarray(np.interp(tenors, _ABSOLUTE_TENORS, [*basis_points, 0]) / 10_000)
