"""The polynomial and its selection, against slow least squares and three internal models' results."""

from itertools import combinations_with_replacement

import numpy as np
import pandas as pd
import pytest

from curvecast.liabilities.proxy import Polynomial, fit_polynomial
from curvecast.liabilities.proxy._fit import least_squares
from curvecast.liabilities.proxy._polynomial import monomials
from curvecast.liabilities.proxy._selection import select_terms


def unweighted(columns):
    return columns


def slow_monomials(factors, exponents):
    return np.prod(factors[:, np.newaxis] ** np.array(exponents), axis=2)


def slow_selection(factors, values, steps):
    """Refits every candidate whose lower terms are all in."""
    unit = np.eye(factors.shape[1], dtype=int)
    terms = [tuple(row) for row in unit]

    def squares(term):
        return np.linalg.lstsq(slow_monomials(factors, [*terms, term]), values, rcond=None)[1][0]

    for _ in range(steps):
        higher = {tuple(term + step) for term in terms for step in unit} - set(terms)
        allowed = [term for term in higher if all(tuple(term - step) in terms for step in unit if step @ term)]
        terms.append(min(allowed, key=squares))
    return terms


@pytest.mark.parametrize("seed", range(3))
def test_the_updated_decomposition_selects_what_refitting_every_candidate_does(seed):
    rng = np.random.default_rng(seed)
    factors = rng.uniform(-1, 1, (200, 4))
    values = np.exp(factors[:, 0] - factors[:, 1] * factors[:, 2]) - 1 + rng.normal(0, 0.01, 200)
    selected = select_terms(factors, values, unweighted, most_terms=16)
    assert len(selected) > 12
    assert list(map(tuple, selected)) == slow_selection(factors, values, len(selected) - 4)
    np.testing.assert_allclose(monomials(factors, selected), slow_monomials(factors, selected))


def test_a_known_polynomial_is_found_and_noise_adds_little():
    rng = np.random.default_rng(0)
    factors = rng.uniform(-1, 1, (240, 5))
    unseen = rng.uniform(-0.9, 0.9, (240, 5))

    def truth(x):
        return x[:, 0] - 2 * x[:, 0] ** 2 + x[:, 0] ** 3 + 0.5 * x[:, 1] * x[:, 4]

    np.testing.assert_allclose(fit_polynomial(factors, truth(factors))(unseen), truth(unseen), atol=1e-9)
    noisy = fit_polynomial(factors, truth(factors) + rng.normal(0, 0.1, 240))
    assert np.std(noisy(unseen) - truth(unseen)) < 0.04
    assert noisy(np.zeros((1, 5))) == 0


def test_points_with_large_standard_errors_count_for_less():
    rng = np.random.default_rng(1)
    factors = rng.uniform(-1, 1, (200, 3))
    errors = np.where(np.arange(200) % 3, 1.0, 0.01)
    truth = factors[:, 0] + factors[:, 1] ** 2
    values = truth + errors * rng.standard_normal(200)
    weighted, plain = (np.std(fit_polynomial(factors, values, given)(factors) - truth) for given in (errors, None))
    assert weighted < 0.6 * plain


def test_outside_its_box_a_polynomial_follows_its_tangent():
    """x^5 + x y on the unit square: at (1, 0.5) it is 1.5, with slopes of 5.5 and 1."""
    polynomial = Polynomial(np.array([[5, 0], [1, 1]]), np.ones(2), -np.ones(2), np.ones(2))
    points = np.array([[1.0, 0.5], [3.0, 0.5], [3.0, 2.0], [np.nan, 0.0]])
    np.testing.assert_allclose(polynomial(points), [1.5, 1.5 + 2 * 5.5, 2 + 2 * 6 + 1, np.nan])
    assert polynomial.is_outside(points).tolist() == [[False, False], [True, False], [True, True], [False, False]]


# The Deutsche Aktuarvereinigung's three portfolios, fitted on 256 points and tested on nested ones. By portfolio and
# degree: the terms, the RMSE in sample, the nested mean absolute error, and the error in the mean tail loss. These come
# from plain least squares outside this project, as do the tail errors of one selection of 60 terms.
LEAST_SQUARES = {
    (1, 1): (14, 0.13804, 0.06292, 0.175),
    (1, 2): (105, 0.04148, 0.14582, 0.440),
    (2, 1): (14, 0.03311, 0.01873, 0.067),
    (2, 2): (105, 0.01412, 0.02359, 0.163),
    (3, 1): (13, 0.05013, 0.03909, -0.253),
    (3, 2): (91, 0.01630, 0.02916, -0.106),
}
ONE_SELECTION = {1: 0.146, 2: 0.036, 3: -0.084}


def columns_of(data, portfolio, name):
    return pd.read_csv(data / f"proxy/Portfolio{portfolio}/{name}.csv").iloc[:, 1:].to_numpy().squeeze()


def tail_error(fitted_own_funds, own_funds):
    return np.mean(1 - fitted_own_funds) / np.mean(1 - own_funds) - 1


@pytest.mark.parametrize(("portfolio", "degree"), LEAST_SQUARES)
def test_least_squares_on_three_internal_models(data, portfolio, degree):
    factors, values, nested, truth = (
        columns_of(data, portfolio, f"{kind}_{part}")
        for kind in ("validation", "nested")
        for part in ("input", "result")
    )
    count = factors.shape[1]
    powers = [term for order in range(degree + 1) for term in combinations_with_replacement(range(count), order)]
    exponents = np.array([np.bincount(np.array(term, dtype=int), minlength=count) for term in powers])
    fit = least_squares(factors, values, exponents, unweighted)
    fitted = monomials(nested, exponents) @ fit.coefficients  # without the straight line outside the box

    terms, in_sample, mean_error, in_tail = LEAST_SQUARES[portfolio, degree]
    assert len(exponents) == terms
    assert np.sqrt(np.mean((fit(factors) - values) ** 2)) == pytest.approx(in_sample, abs=5e-6)
    assert np.abs(fitted - truth).mean() == pytest.approx(mean_error, abs=5e-6)
    assert tail_error(fitted, truth) == pytest.approx(in_tail, abs=5e-4)


@pytest.mark.parametrize("portfolio", ONE_SELECTION)
def test_the_mean_of_ten_selections_beats_one_in_the_tail(data, portfolio):
    factors = columns_of(data, portfolio, "validation_input")
    changes = columns_of(data, portfolio, "validation_result") - 1
    fit = fit_polynomial(factors, changes, columns_of(data, portfolio, "stderror_validation"))
    error = tail_error(
        1 + fit(columns_of(data, portfolio, "nested_input")), columns_of(data, portfolio, "nested_result")
    )
    print(f"portfolio {portfolio}: {error:+.1%}")
    assert abs(error) < abs(ONE_SELECTION[portfolio])
