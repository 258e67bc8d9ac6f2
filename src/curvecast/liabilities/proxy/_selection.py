"""Forward selection of a polynomial's terms on Akaike's criterion. A term may enter only after its lower terms."""

from collections.abc import Callable, Iterator

import numpy as np

from curvecast._numeric import Floats, Ints
from curvecast.liabilities.proxy._polynomial import monomials

Term = tuple[int, ...]  # the power of each factor
Weigh = Callable[[Floats], Floats]  # makes (points, columns) errors independent and of one size; may drop rows

MOST_DEGREE = 8
_PATIENCE = 5  # steps without a gain, since a weak term may open the way to a strong one
_DEPENDENT = 1e-14  # of a term's sum of squares; with less left, the terms before it already span it
_EXACT = 1e-22  # of the values' sum of squares; what is left below it is rounding


def akaike(squares: float, points: int, terms: int) -> float:
    """Akaike's criterion for a sum of squared errors, with the correction for small samples."""
    return float(points * np.log(max(squares, 1e-300) / points) + 2 * terms * points / max(points - terms - 1, 0.5))


def select_terms(factors: Floats, values: Floats, weigh: Weigh, most_terms: int) -> Ints:
    """The (terms, factors) exponents that explain (points,) values at (points, factors), in their order of entry.

    Every factor enters by itself first. Each later step takes the candidate that lowers the weighted sum of squares
    most, and the path is cut where the criterion is least.
    """
    search = _Search(factors, values, weigh)
    rounding = _EXACT * search.squares
    points = search.points
    linear = [tuple(powers) for powers in np.eye(factors.shape[1], dtype=int).tolist()]
    for term in linear:
        search.offer([term])
        search.take_best()
    search.offer([higher for term in linear for higher in search.opened_by(term)])
    kept = len(search.terms)
    least = akaike(search.squares, points, kept)
    while len(search.terms) < min(most_terms, kept + _PATIENCE) and search.squares > rounding:
        if not search.take_best():
            break
        search.offer(list(search.opened_by(search.terms[-1])))
        criterion = akaike(search.squares, points, len(search.terms))
        if criterion < least:
            least = criterion
            kept = len(search.terms)
    return np.array(search.terms[:kept], dtype=np.int64).reshape(kept, factors.shape[1])


class _Search:
    """A QR decomposition that grows by a column a step.

    The values and every candidate are kept orthogonal to the terms taken, so one product prices all candidates.
    """

    def __init__(self, factors: Floats, values: Floats, weigh: Weigh) -> None:
        self.terms: list[Term] = []
        self._factors = factors
        self._weigh = weigh
        self._residuals = weigh(values[:, np.newaxis])[:, 0]
        self.points = len(self._residuals)
        self._basis = np.empty((0, self.points))  # orthonormal rows
        self._candidates: list[Term] = []
        self._remainders = np.empty((0, self.points))  # a row a candidate, of length 1 before any was taken off

    @property
    def squares(self) -> float:
        return float(self._residuals @ self._residuals)

    def opened_by(self, term: Term) -> Iterator[Term]:
        """The terms one degree above this one whose lower terms have all been taken."""
        if sum(term) == MOST_DEGREE:
            return
        taken = set(self.terms)
        for factor in range(len(term)):
            higher = _with_power(term, factor, +1)
            if all(_with_power(higher, other, -1) in taken for other, power in enumerate(higher) if power):
                yield higher

    def offer(self, terms: list[Term]) -> None:
        terms = list(dict.fromkeys(terms))
        if not terms:
            return
        rows = self._weigh(monomials(self._factors, np.array(terms))).T
        rows = rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-300)
        self._candidates += terms
        self._remainders = np.vstack([self._remainders, self._off_basis(rows)])

    def take_best(self) -> bool:
        """Take the candidate that explains most. False if none adds anything."""
        sizes = np.einsum("ij,ij->i", self._remainders, self._remainders)
        usable = np.flatnonzero(sizes > _DEPENDENT)
        if not len(usable):
            return False
        gains = (self._remainders @ self._residuals)[usable] ** 2 / sizes[usable]
        best = int(usable[np.argmax(gains)])
        direction = self._off_basis(self._remainders[best])  # a second pass removes the first one's rounding
        direction /= np.linalg.norm(direction)
        self.terms.append(self._candidates[best])
        self._basis = np.vstack([self._basis, direction])
        self._residuals = self._residuals - direction * (direction @ self._residuals)
        self._remainders -= np.outer(self._remainders @ direction, direction)
        self._remainders[best] = 0.0
        return True

    def _off_basis(self, rows: Floats) -> Floats:
        return np.asarray(rows - (rows @ self._basis.T) @ self._basis)


def _with_power(term: Term, factor: int, change: int) -> Term:
    return (*term[:factor], term[factor] + change, *term[factor + 1 :])
