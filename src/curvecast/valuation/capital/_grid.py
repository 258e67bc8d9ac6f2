"""A few points in time that stand for all the dates on which bonds pay."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from curvecast._numeric import Floats, Ints
from curvecast.curves import Curve, ShiftedCurve, curve_nodes

_POINTS = 6  # between two bends
_PLACES = (1 - np.cos(np.pi * (np.arange(_POINTS) + 0.5) / _POINTS)) / 2  # Chebyshev's, from 0 to 1
_TO_WEIGHTS = np.linalg.inv(np.vander(_PLACES, _POINTS))
_AT_ENDS = np.vander([0.0, 1.0], _POINTS) @ _TO_WEIGHTS
_TOLERANCE = 1e-8  # of a discount factor, at the ends of a segment, where the polynomial errs most


@dataclass(frozen=True, eq=False)
class Grid:
    """Six points between each two bends of a curve.

    A move of the curve is smooth between the bends, so a polynomial through six points stands for it, as in
    `Ladder.condensed`. A holding's value is then a weighted sum of the moves at the points.
    """

    today: Curve
    bends: Floats

    @classmethod
    def of(cls, today: Curve, moved: Curve, horizon: float) -> "Grid":
        """For payments up to so many years away."""
        last = np.floor(horizon) + 1
        times = [np.arange(last + 1), curve_nodes(today)]
        while isinstance(moved, ShiftedCurve):
            times.append(moved.nodes)
            moved = moved.base
        bends = np.unique(np.concatenate([*times, curve_nodes(moved)]).round(9))
        return cls(today, bends[bends <= last])

    @cached_property
    def points(self) -> Floats:
        """Rising times in years."""
        return np.ravel(self.bends[:-1, None] + np.diff(self.bends)[:, None] * _PLACES)

    def moves(self, moved: Curve) -> Floats | None:
        """(points, 1 or scenarios): discount factors over today's. None if the curve also bends elsewhere."""
        at_points = self._ratios(moved, self.points)
        at_bends = self._ratios(moved, self.bends)
        interpolated = _AT_ENDS @ at_points.reshape(len(self.bends) - 1, _POINTS, -1)
        errors = interpolated / np.stack([at_bends[:-1], at_bends[1:]], axis=1) - 1
        return None if (np.abs(errors) > _TOLERANCE).any() else at_points

    def share_out(self, first: Ints, times: Floats, present_values: Floats) -> Floats:
        """(holdings, the points up to their last payment): their payments' present values, shared among the points."""
        segment = np.searchsorted(self.bends[1:-1], times)
        place_in_segment = (times - self.bends[segment]) / np.diff(self.bends)[segment]
        shares = np.vander(place_in_segment, _POINTS) @ _TO_WEIGHTS * present_values[:, None]
        count = len(first) - 1
        width = _POINTS * (segment.max() + 1)
        holding = np.repeat(np.arange(count), np.diff(first))
        cells = (holding * width + segment * _POINTS)[:, None] + np.arange(_POINTS)
        return np.bincount(cells.ravel(), shares.ravel(), count * width).reshape(count, width).astype(np.float64)

    def _ratios(self, moved: Curve, times: Floats) -> Floats:
        ratios = np.exp(moved.log_discount(times) - self.today.log_discount(times))
        return np.ascontiguousarray(np.atleast_2d(ratios).T)
