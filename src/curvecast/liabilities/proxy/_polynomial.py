"""A polynomial in a few factors that is nought at their origin, and stays tame outside the points that it has seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Flags, Floats, Ints, kernel

_ROUNDING = 1e-6  # of the box's width; a point this close to the edge is on it


@kernel
def monomials(factors: Floats, exponents: Ints) -> Floats:
    """The (points, terms) values of terms with (terms, factors) exponents, at (points, factors)."""
    by_factor = np.ascontiguousarray(factors.T)
    values = np.ones((len(exponents), len(factors)))
    for term in range(len(exponents)):
        for factor in range(len(by_factor)):
            for _ in range(exponents[term, factor]):
                for point in range(len(factors)):
                    values[term, point] *= by_factor[factor, point]
    return values.T


@dataclass(frozen=True, eq=False)
class Polynomial:
    """A sum of products of powers inside a box, continued in a straight line outside it.

    High powers explode beyond the points that they were fitted to. So a point outside is valued from the nearest
    point of the box, with the slope that the polynomial has there.

    Attributes:
        exponents: (terms, factors). There is no constant term.
        coefficients: (terms,).
        lowest: (factors,), one corner of the box.
        highest: (factors,), the opposite corner.
    """

    exponents: Ints
    coefficients: Floats
    lowest: Floats
    highest: Floats

    def __call__(self, factors: Floats) -> Floats:
        """The (points,) values at (points, factors)."""
        nearest = np.clip(factors, self.lowest, self.highest)
        values = monomials(nearest, self.exponents) @ self.coefficients
        beyond = factors - nearest
        for factor in np.flatnonzero((np.abs(beyond) > 0).any(axis=0)):
            rows = np.flatnonzero(beyond[:, factor])
            values[rows] += beyond[rows, factor] * self._slope(nearest[rows], int(factor))
        return np.asarray(values)

    def is_outside(self, factors: Floats) -> Flags:
        """(points, factors): where a point lies beyond the box."""
        margin = _ROUNDING * (self.highest - self.lowest)
        return np.asarray((factors < self.lowest - margin) | (factors > self.highest + margin))

    def term_names(self, factor_names: Sequence[str]) -> list[str]:
        """Each term in words, such as `rates 1^2 x shares`."""
        return [
            " x ".join(
                name if power == 1 else f"{name}^{power}"
                for name, power in zip(factor_names, powers, strict=True)
                if power
            )
            for powers in self.exponents
        ]

    def _slope(self, factors: Floats, factor: int) -> Floats:
        has_factor = self.exponents[:, factor] > 0
        lowered = self.exponents[has_factor]
        weights = self.coefficients[has_factor] * lowered[:, factor]
        lowered[:, factor] -= 1
        return np.asarray(monomials(factors, lowered) @ weights)
