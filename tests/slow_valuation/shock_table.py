"""The 200 figures of the 2027 shock table: the only parameters that the slow valuation borrows from curvecast.

`test_real_runs.py` holds each against the published table.
"""

from functools import cache

import numpy as np

from curvecast.regulation import REGIMES

YEARS_2027 = np.arange(1.0, 51)


@cache
def shock_table(direction):
    """s and b by year, in r (1 + s) + b for `up` and r (1 - s) - b for `down`."""
    sign = 1 if direction == "up" else -1
    at_one, at_two = (REGIMES["solvency2-2027"].shock(YEARS_2027, np.full(50, rate), direction) for rate in (1.0, 2.0))
    slope = at_two - at_one
    return sign * (slope - 1), sign * (at_one - slope)
