"""The region of markets in which the fit of policies is trusted."""

from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats

_LEFT_OUT = 0.002  # of the outer markets, at each edge: too few lie beyond to hold a polynomial down
_LEFT_OUT_OF_ELLIPSOID = 0.01


@dataclass(frozen=True, eq=False)
class Region:
    """A box in the factors, without the corners that an ellipsoid cuts off. Today's market is the origin.

    Attributes:
        lowest: (factors,), none of them positive.
        highest: (factors,), none of them negative.
        to_ball: (factors, factors), which maps the ellipsoid to the ball of radius 1.
    """

    lowest: Floats
    highest: Floats
    to_ball: Floats

    @classmethod
    def around(cls, factors: Floats) -> "Region":
        """The region that holds nearly all of (markets, factors)."""
        lowest, highest = np.quantile(factors, [_LEFT_OUT, 1 - _LEFT_OUT], axis=0)
        whitening = np.linalg.cholesky(np.linalg.inv(factors.T @ factors / len(factors)))
        radius = np.quantile(np.linalg.norm(factors @ whitening, axis=1), 1 - _LEFT_OUT_OF_ELLIPSOID)
        return cls(lowest, highest, whitening / radius)

    def distance(self, factors: Floats) -> Floats:
        """How far each of (markets, factors) lies from today's market, where the region's edge is at 1."""
        in_box = np.maximum(factors / self.highest, factors / self.lowest).max(axis=1)
        return np.asarray(np.maximum(in_box, np.linalg.norm(factors @ self.to_ball, axis=1)))
