"""How curves roll down with time: one rule for all of them, so that the roll makes no basis.

Every matrix here acts on continuous zero rates. What is interpolated is g(x) = x Y(x), minus the logarithm of a
bond's price, so that a curve is never differenced twice.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from curvecast._numeric import Floats

_SAME_TENOR = 1e-6  # years


def log_discount_matrix(tenors: Floats, points: Floats) -> Floats:
    """(points, tenors): g at the points. It is a Bessel spline through (0, 0), with a flat last forward."""
    nodes = np.concatenate([[0.0], tenors])
    values = np.vstack([np.zeros(len(tenors)), np.diag(tenors)])
    slopes = np.gradient(values, nodes, axis=0, edge_order=2 if len(tenors) > 1 else 1)
    # The parabola's slope at the last node would feed the curve's own bend back into it at every step.
    slopes[-1] = (values[-1] - values[-2]) / (nodes[-1] - nodes[-2])
    within = CubicHermiteSpline(nodes, values, slopes)(np.minimum(points, nodes[-1]))
    return np.asarray(within + np.outer(np.maximum(points - nodes[-1], 0.0), slopes[-1]))


def zero_matrix(tenors: Floats, points: Floats) -> Floats:
    """(points, tenors): the zero rates at the points."""
    return np.asarray(log_discount_matrix(tenors, points) / points[:, None])


def roll_down(tenors: Floats, step: float) -> Floats:
    """(tenors, tenors): the change in zero rates if the forwards come true, so that x Y(x) is g(x + step) - g(step)."""
    rolled = log_discount_matrix(tenors, tenors + step) - log_discount_matrix(tenors, np.array([step]))
    return np.asarray(rolled / tenors[:, None] - np.eye(len(tenors)))


@dataclass(frozen=True, eq=False)
class Basis:
    """A tenor curve as the discount curve plus a spread.

    The spread is read where both curves have a tenor. Elsewhere it would hold the spline's error, which the roll
    would carry to the other tenors as basis risk. Only curves that share no tenor are compared by interpolation.
    """

    anchors: Floats  # the tenors at which the spread is read
    spread: Floats  # (anchors, series)
    from_anchors: Floats  # (tenors, anchors)
    from_discount: Floats  # (tenors, discount tenors)

    @classmethod
    def of(cls, discount_tenors: Floats, discount_rates: Floats, tenors: Floats, rates: Floats) -> "Basis":
        """`discount_rates` and `rates` are (that curve's tenors, series), and pick it out of a history's row."""
        is_anchor = np.abs(np.subtract.outer(tenors, discount_tenors)).min(axis=1) < _SAME_TENOR
        if not is_anchor.any():
            is_anchor[:] = True
        anchors = tenors[is_anchor]
        from_discount = zero_matrix(discount_tenors, tenors)
        spread = (rates - from_discount @ discount_rates)[is_anchor]
        return cls(anchors, spread, zero_matrix(anchors, tenors), from_discount)

    def roll_down(self, discount_roll: Floats, step: float) -> Floats:
        """(tenors, series): the discount curve's roll, which is (discount tenors, series), plus the spread's."""
        spread_roll = roll_down(self.anchors, step) @ self.spread
        return np.asarray(self.from_discount @ discount_roll + self.from_anchors @ spread_roll)
