"""The Nelson-Siegel and Svensson forms."""

import numpy as np

from curvecast._numeric import Floats

DIEBOLD_LI_DECAY = 0.0609 * 12  # a year; puts the curvature's peak near 30 months


def loadings(tenors: Floats, decay: float | Floats, second_decay: float | Floats | None = None) -> Floats:
    """How much each factor adds to the zero rate at each tenor, of the shape (..., tenors, factors).

    The factors are level, slope and curvature, and Svensson's second curvature if it has a decay. A decay is per
    year, the inverse of the time constant tau. Arrays of decays give the leading axes.
    """

    def slope_and_curvature(rate: float | Floats) -> tuple[Floats, Floats]:
        scaled = np.multiply.outer(rate, np.maximum(tenors, 1e-12))
        slope = -np.expm1(-scaled) / scaled
        return slope, slope - np.exp(-scaled)

    slope, curvature = slope_and_curvature(decay)
    columns = [np.ones_like(slope), slope, curvature]
    if second_decay is not None:
        columns.append(slope_and_curvature(second_decay)[1])
    return np.stack(columns, axis=-1)
