"""Correlations between named risks, and the square-root formula that aggregates their charges."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from curvecast._numeric import Floats


@dataclass(frozen=True)
class Correlations:
    """A correlation matrix, stated pair by pair. Every pair is stated, also those that are zero."""

    pairs: tuple[tuple[str, str, float], ...]  # one risk, another, and their correlation

    def between(self, risk: str, other: str) -> float:
        """The correlation of two different risks, in either order."""
        for first, second, correlation in self.pairs:
            if {first, second} == {risk, other}:
                return correlation
        raise KeyError(f"no correlation is stated between {risk} and {other}")

    def aggregate(self, charges: Mapping[str, Floats]) -> Floats:
        """The diversified charge: the square root of the sum of correlation x charge x charge over all risks.

        `charges` are by the risk's name. Each is one amount, or one for each scenario.
        """
        squares = sum(charge**2 for charge in charges.values())
        cross_terms = sum(
            self.between(risk, other) * charges[risk] * charges[other] for risk, other in combinations(charges, 2)
        )
        # Charges that offset each other exactly can leave a rounding error below zero.
        return np.asarray(np.sqrt(np.maximum(squares + 2 * cross_terms, 0.0)))

    def slopes(self, charges: Mapping[str, Floats]) -> dict[str, Floats]:
        """By risk, what one more unit of its charge adds to the diversified one; nothing where that is zero."""
        total = self.aggregate(charges)
        divisor = np.where(total == 0, np.inf, total)
        return {
            risk: (own + sum(self.between(risk, other) * charges[other] for other in charges if other != risk))
            / divisor
            for risk, own in charges.items()
        }

    def is_possible(self, risks: Sequence[str]) -> bool:
        """Whether random variables can have these correlations: the matrix has no negative eigenvalue."""
        matrix = [[1.0 if risk == other else self.between(risk, other) for other in risks] for risk in risks]
        return bool(np.linalg.eigvalsh(matrix)[0] > -1e-12)

    def renamed(self, old: str, new: str) -> "Correlations":
        """The same matrix, with one risk under another name."""
        names = {old: new}
        return Correlations(
            tuple((names.get(risk, risk), names.get(other, other), value) for risk, other, value in self.pairs)
        )
