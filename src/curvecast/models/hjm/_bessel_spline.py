"""The Bessel cubic spline as matrices: its slope at a node is that of the parabola through three nodes."""

from typing import Any

import numpy as np

from curvecast._numeric import Floats


def slope_matrix(nodes: Floats) -> Floats:
    """The derivative at the nodes, from the values there. It needs three nodes."""
    return np.asarray(np.gradient(np.eye(len(nodes)), nodes, axis=0, edge_order=2))


def _spline(nodes: Floats) -> Any:
    from scipy.interpolate import CubicHermiteSpline

    return CubicHermiteSpline(nodes, np.eye(len(nodes)), slope_matrix(nodes))


def value_matrix(nodes: Floats, points: Floats) -> Floats:
    """(points, nodes): the spline at the points, from its values at the nodes. It is flat outside them."""
    return np.asarray(_spline(nodes)(np.clip(points, nodes[0], nodes[-1])))


def integral_matrix(nodes: Floats, ends: Floats) -> Floats:
    """(ends, nodes): the spline's integral from 0 to each end. It is flat outside the nodes."""
    matrix = np.asarray(_spline(nodes).antiderivative()(np.clip(ends, nodes[0], nodes[-1])))
    matrix[:, 0] += np.minimum(ends, nodes[0])
    matrix[:, -1] += np.maximum(ends - nodes[-1], 0.0)
    return matrix
