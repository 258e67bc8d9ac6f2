"""A polynomial fitted by least squares to terms that forward selection chose."""

from collections import defaultdict
from functools import partial

import numpy as np

from curvecast._numeric import Flags, Floats, Ints
from curvecast.liabilities.proxy._polynomial import Polynomial, monomials
from curvecast.liabilities.proxy._selection import Term, Weigh, select_terms

_POINTS_A_TERM = 3
_MOST_TERMS = 150
_FOLDS = 10
_ENOUGH_POINTS = 1000  # with more, the selections hardly differ, and one will do
_LEAST_MISFIT = 0.1  # of the mean variance of the values' own errors


def fit_polynomial(factors: Floats, changes: Floats, standard_errors: Floats | None = None) -> Polynomial:
    """Fit (points,) changes from a base value at (points, factors), which are 0 at the base point.

    With `standard_errors`, points count for less where those are large beside the misfit.
    """
    weigh = partial(np.multiply, 1.0)
    if standard_errors is not None and standard_errors.any():
        residuals = changes - selected_polynomial(factors, changes, weigh)(factors)
        weigh = partial(np.multiply, error_weights(residuals, standard_errors)[:, np.newaxis])
    return averaged_polynomial(factors, changes, weigh)


def least_squares(factors: Floats, changes: Floats, exponents: Ints, weigh: Weigh) -> Polynomial:
    """The polynomial with these (terms, factors) exponents whose weighted errors are least."""
    columns = weigh(np.column_stack([monomials(factors, exponents), changes]))
    lengths = np.linalg.norm(columns[:, :-1], axis=0)
    coefficients = np.linalg.lstsq(columns[:, :-1] / lengths, columns[:, -1], rcond=None)[0] / lengths
    return Polynomial(exponents, coefficients, factors.min(axis=0), factors.max(axis=0))


def selected_polynomial(factors: Floats, changes: Floats, weigh: Weigh, chosen_on: Flags | None = None) -> Polynomial:
    """One forward selection, on all points or those of `chosen_on`, and then least squares on all."""
    rows = np.ones(len(changes), dtype=bool) if chosen_on is None else chosen_on
    most_terms = min(_MOST_TERMS, int(rows.sum()) // _POINTS_A_TERM)
    exponents = select_terms(factors, changes, lambda columns: weigh(columns)[rows], most_terms)
    return least_squares(factors, changes, exponents, weigh)


def averaged_polynomial(factors: Floats, changes: Floats, weigh: Weigh) -> Polynomial:
    """The mean of ten polynomials, each with the terms chosen when a tenth of the points is left out.

    Among hundreds of candidates, some win by chance. Those seldom win twice, so the mean shrinks them.
    """
    if len(changes) > _ENOUGH_POINTS:
        return selected_polynomial(factors, changes, weigh)
    folds = np.arange(len(changes)) % _FOLDS
    means: dict[Term, float] = defaultdict(float)
    for fold in range(_FOLDS):
        fitted = selected_polynomial(factors, changes, weigh, chosen_on=folds != fold)
        for powers, coefficient in zip(fitted.exponents.tolist(), fitted.coefficients, strict=True):
            means[tuple(powers)] += coefficient / _FOLDS
    exponents = np.array(list(means), dtype=np.int64).reshape(len(means), factors.shape[1])
    return Polynomial(exponents, np.array(list(means.values())), factors.min(axis=0), factors.max(axis=0))


def error_weights(residuals: Floats, standard_errors: Floats) -> Floats:
    """One over each point's expected error: its own, and the misfit that a first fit's residuals show beyond that."""
    noise = np.mean(standard_errors**2)
    misfit = max(np.mean(residuals**2) - noise, _LEAST_MISFIT * noise)
    return np.asarray(np.sqrt((noise + misfit) / (standard_errors**2 + misfit)))
