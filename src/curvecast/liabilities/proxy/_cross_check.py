"""The results at the base and the shocks, held against what the other points say of them.

The proxy is made to meet those few results, which set own funds and the charges. So its own errors cannot show that
one of them is wrong.
"""

import numpy as np

from curvecast._numeric import Floats
from curvecast.liabilities.proxy._design import Design, Role
from curvecast.liabilities.proxy._factors import Factors
from curvecast.liabilities.proxy._surface import fit_surface

_TIMES_THE_LARGEST = 2.5  # miss at a validation point
_SHARE_OF_THE_MOVE = 0.05  # from the base, since a shock may reach further than any validation point


def stray_results(design: Design, values: Floats) -> dict[str, float]:
    """By id, how far a result at the base or a shock lies above a fit to the other (points,) values; largest first.

    It holds only those that this fit misses by far more than any validation point. Validation points may be NaN.
    """
    is_unseen = design.has_role(Role.VALIDATION) & np.isfinite(values)
    if not is_unseen.any():
        return {}
    fitted = np.flatnonzero(design.has_role(Role.FIT))
    distances = np.linalg.norm(Factors.found_in(design.points)(design.points.rows(fitted)), axis=1)
    rows = fitted[np.argsort(distances, kind="stable")]  # the nearest stands in for the base
    implied = fit_surface(design.points.rows(rows), values[rows]).at(design.points)
    misses = values - implied
    misses -= np.median(misses[is_unseen])  # the stand-in's own error
    limit = _TIMES_THE_LARGEST * np.abs(misses[is_unseen]).max() + _SHARE_OF_THE_MOVE * np.abs(implied - implied[0])
    is_stray = (design.has_role(Role.BASE) | design.has_role(Role.SHOCK)) & (np.abs(misses) > limit)
    return {design.ids[row]: float(misses[row]) for row in np.argsort(-np.abs(misses)) if is_stray[row]}
