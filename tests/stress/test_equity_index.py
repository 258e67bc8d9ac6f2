"""The risk-neutral set's equity index, and the draws that serve every curve."""

import numpy as np
import pytest

from curvecast.curves import Quotes, bootstrap, smith_wilson
from curvecast.risk_neutral import HullWhitePaths, martingale_table, yearly_draws

FLAT = bootstrap(Quotes.of([50], [0.03], "zero", "continuous"))
CURVE = smith_wilson(Quotes.of([1, 5, 10, 20], [-0.004, 0.001, 0.008, 0.012]), 0.033)
TENORS = np.array([1.0, 10.0])


def rng(seed=0):
    return np.random.default_rng(seed)


@pytest.mark.parametrize("times", [np.array([0.0, 10.0]), np.arange(11.0)], ids=["one step", "yearly"])
@pytest.mark.parametrize(("correlation", "expected"), [(-0.2, 6.365004), (0.0, 7.090603), (0.2, 7.790534)])
def test_a_maturity_guarantee_is_blacks_put_on_the_forward(correlation, expected, times):
    """Spot and strike 100, T = 10, v = 15%, a = 0.05, sigma = 1%, flat 3%. The expected values are Black's formula
    with variance v^2 T + (sigma/a)^2 (T - 2 B + (1 - exp(-2 a T)) / (2 a)) + 2 rho v (sigma/a) (T - B).
    """
    chunks = HullWhitePaths(FLAT, 0.05, 0.01, 0.15, correlation).simulate(times, TENORS[:1], 300_000, rng())
    puts = np.concatenate([100 * paths.deflator[:, -1] * np.maximum(1 - paths.equity[:, -1], 0) for paths in chunks])
    pairs = puts.reshape(-1, 2).mean(axis=1)
    error = pairs.std() / np.sqrt(len(pairs))
    assert error < 0.025
    assert pairs.mean() == pytest.approx(expected, abs=3 * error)


def test_a_seeds_rates_are_those_of_the_first_release():
    """Printed by the code before it had an equity index."""
    (paths,) = HullWhitePaths(FLAT, 0.05, 0.01, 0.15, 0.3).simulate(np.arange(4.0), TENORS, 4, rng(7))
    released = [0.9233947723411473, 0.9038362776679727, 0.9137253502932446, 0.9134010494324555]
    np.testing.assert_allclose(paths.deflator[:, -1], released, rtol=1e-12)


def test_yearly_draws_are_the_exported_paths_on_any_curve():
    times = np.arange(21.0)
    draws = yearly_draws(0.05, 0.01, 0.15, -0.3, 20, 6, rng())
    (paths,) = HullWhitePaths(CURVE, 0.05, 0.01, 0.15, -0.3).simulate(times, TENORS, 6, rng())
    log_forward = CURVE.log_discount(times + 10) - CURVE.log_discount(times)
    np.testing.assert_allclose(CURVE.discount(times) * np.exp(draws.log_deflator), paths.deflator, rtol=1e-12)
    np.testing.assert_allclose(np.exp(draws.log_deflated_equity), paths.deflator * paths.equity, rtol=1e-12)
    np.testing.assert_allclose(log_forward + draws.log_bond(10), -10 * paths.zeros[..., 1], atol=1e-12)


def test_paths_do_not_depend_on_how_many_are_drawn_at_a_time(monkeypatch):
    model = HullWhitePaths(CURVE, 0.05, 0.01, 0.15, 0.3)
    (whole,) = model.simulate(np.arange(6.0), TENORS, 10, rng())
    monkeypatch.setattr("curvecast.risk_neutral._hull_white._CHUNK_VALUES", 1)
    pieces = [paths.equity for paths in model.simulate(np.arange(6.0), TENORS, 10, rng())]
    assert len(pieces) == 5
    np.testing.assert_array_equal(np.concatenate(pieces), whole.equity)


def test_without_volatility_the_index_earns_the_forward_rates():
    times = np.arange(31.0)
    (paths,) = HullWhitePaths(CURVE, 0.05, 0.0, 0.0, 0.5).simulate(times, TENORS, 2, rng())
    np.testing.assert_allclose(paths.equity[1], 1 / CURVE.discount(times), rtol=1e-13)


@pytest.mark.parametrize("correlation", [-1.0, 0.4])
def test_the_index_keeps_its_volatility_when_rates_have_none(correlation):
    """The log of the deflated index is normal with variance v^2 T, however fast rates revert."""
    draws = yearly_draws(0.8, 0.0, 0.2, correlation, 4, 100_000, rng())
    assert not draws.log_deflator.any()
    assert draws.log_deflated_equity[:, 4].std() == pytest.approx(0.4, rel=0.01)


def test_martingale_tests_pass_the_index_and_catch_one_that_drifts():
    (paths,) = HullWhitePaths(CURVE, 0.05, 0.009, 0.18, 0.2).simulate(np.arange(21.0), TENORS, 20_000, rng())
    tests = martingale_table(CURVE, [paths]).query("asset == 'equity'")
    np.testing.assert_allclose(tests["ratio"], (paths.equity * paths.deflator).mean(axis=0)[1:])
    assert 0.2 < tests["standard_errors_off"].abs().max() < 3

    paths.equity[:] *= np.exp(0.005 * paths.times)
    assert martingale_table(CURVE, [paths]).query("asset == 'equity'")["standard_errors_off"].min() > 5
