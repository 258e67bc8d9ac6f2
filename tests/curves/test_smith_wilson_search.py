"""The compiled fit and search, against EIOPA's matrix formulas and a walk along alpha."""

import numpy as np
import pytest

from curvecast.curves import Quotes, smith_wilson
from curvecast.errors import InputError

TENORS = np.array([1, 2, 3, 5, 7, 10, 12, 15, 20.0])
UFR = 0.033


def wilson(t, u, alpha):
    low, high = np.minimum.outer(t, u), np.maximum.outer(t, u)
    return alpha * low - np.exp(-alpha * high) * np.sinh(alpha * low)


def slow_discount(quotes, alpha, tenors):
    w, u = np.log1p(UFR), quotes.times
    q = (quotes.cash_flows() * np.exp(-w * u)).T
    b = np.linalg.solve(q.T @ wilson(u, u, alpha) @ q, 1 - q.sum(axis=0))
    return np.exp(-w * tenors) * (1 + wilson(tenors, u, alpha) @ q @ b)


def converges(quotes, millionths):
    before, after = slow_discount(quotes, millionths / 1e6, np.array([59.999, 60.001]))
    return after > 0 and abs(np.log(before / after) / 0.002 - np.log1p(UFR)) <= 1e-4


def slow_alpha(quotes):
    found = next(step for step in range(50_000, 2_000_000, 1000) if converges(quotes, step))
    for stride in (100, 10, 1):
        start = max(found - 10 * stride, 50_000)
        found = next(step for step in range(start, found + 1, stride) if converges(quotes, step))
    return found / 1e6


def scenarios(count, quote, compounding):
    """Negative, inverted, kinked and steep curves, and many whose last forward is near the UFR."""
    rng = np.random.default_rng(1)
    level = np.where(np.arange(count) % 2, rng.uniform(-0.01, 0.07, count), rng.normal(UFR, 0.001, count))
    slope = rng.normal(0, 0.006, count) * (np.arange(count) % 2)
    rates = level[:, None] + np.outer(slope, TENORS / 20) + rng.normal(0, 0.0004, (count, len(TENORS)))
    return Quotes.of(TENORS, rates, quote, compounding)


@pytest.mark.parametrize("convention", [("swap", "annual"), ("par", "semiannual"), ("zero", "continuous")])
def test_each_scenario_gets_the_least_alpha_that_converges(convention):
    batch = scenarios(40, *convention)
    curve = smith_wilson(batch, UFR)
    tenors = np.array([0, 0.3, 1, 2.5, 19, 20, 21, 22, 23, 60, 150, 7.25])
    assert 0 < (curve.alpha == 0.05).sum() < 20
    for rates, alpha, discount in zip(batch.rates, curve.alpha, curve.discount(tenors), strict=True):
        quotes = Quotes(batch.instruments, rates)
        assert alpha == slow_alpha(quotes) == smith_wilson(quotes, UFR).alpha
        np.testing.assert_allclose(discount, slow_discount(quotes, alpha, tenors), rtol=1e-8)


def test_a_negative_discount_factor_is_no_number_in_a_batch_and_an_error_alone():
    rates = np.array([np.full(9, 0.03), [*np.full(8, 0.03), 0.06]])
    batch = Quotes.of(TENORS, rates, "zero", "continuous")
    assert slow_discount(Quotes(batch.instruments, rates[1]), 0.05, np.array([60.0])) < 0
    assert np.isnan(smith_wilson(batch, UFR, 0.05).discount(60)[:, 0]).tolist() == [False, True]
    assert (smith_wilson(batch, UFR).discount(np.arange(151)) > 0).all()
    with pytest.raises(InputError, match="negative discount factor at 60 years"):
        smith_wilson(Quotes(batch.instruments, rates[1]), UFR, 0.05).discount(60)
