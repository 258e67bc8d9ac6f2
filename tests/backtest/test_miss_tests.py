import numpy as np
import pytest
from scipy.optimize import minimize
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.stats.sandwich_covariance import S_hac_simple

from curvecast.backtest._miss_tests import (
    binomial,
    clustering,
    kupiec,
    ljung_box,
    long_run_variance,
    newey_west,
    shortfall_test,
    split_sample,
    traffic_light,
)


@pytest.mark.parametrize(
    ("misses", "trials", "rate", "ratio"),
    [
        (22, 289, 0.05, 3.605),
        (12, 289, 0.01, 16.24),
        (51, 278, 0.05, 63.87),
        (93, 238, 0.05, 253.6),
        (0, 238, 0.05, 24.42),
    ],
)
def test_kupiec_values_of_sabelli_and_others(misses, trials, rate, ratio):
    assert kupiec(misses, trials, rate)[0] == pytest.approx(ratio, rel=3e-4)
    assert kupiec(22, 289, 0.05)[1] == pytest.approx(0.0576, abs=1e-4)


def test_basel_zones_for_250_days():
    assert [traffic_light(misses, 250) for misses in (0, 4, 5, 9, 10)] == ["green", "green", "yellow", "yellow", "red"]


def test_each_test_rejects_a_true_model_about_as_often_as_its_level():
    rng, p_values = np.random.default_rng(0), []
    for _ in range(1000):
        ranks = rng.random((1000, 10))
        missed, walk = ranks < 0.05, rng.standard_normal(1010).cumsum()
        count, overlapping = int(missed[:, 0].sum()), np.abs(walk[10:] - walk[:-10]) > 1.96 * np.sqrt(10)
        one = [
            kupiec(count, 1000, 0.05)[1],
            binomial(count, 1000, 0.05),
            *clustering(missed[:, 0], 0.05)[1],
            shortfall_test(ranks[:, 0], 0.025)[1],
        ]
        p_values.append(
            [*one, newey_west(overlapping, 0.05, 10)[1], ljung_box(missed.mean(axis=1), 6)[1], split_sample(missed)[1]]
        )
    np.testing.assert_allclose((np.array(p_values) <= 0.05).mean(axis=0), 0.05, atol=0.025)


def test_clustered_misses_at_the_right_rate_are_caught():
    missed = np.arange(1000) % 100 < 5
    assert kupiec(50, 1000, 0.05)[1] > 0.99 and (clustering(missed, 0.05)[1] < 0.01).all()


def test_statistics_agree_with_slow_versions():
    missed = np.random.default_rng(3).random(400) < 0.1
    missed[[0, -1]] = False
    when = np.flatnonzero(missed)
    ended, censored = np.diff(when), np.array([when[0] + 1, 399 - when[-1]])

    def weibull(x):
        a, b = x
        return -(np.log(a**b * b * ended ** (b - 1)) - (a * ended) ** b).sum() + ((a * censored) ** b).sum()

    pairs = np.array([[((missed[:-1] == i) & (missed[1:] == j)).sum() for j in (0, 1)] for i in (0, 1)])
    independence = 2 * (pairs * np.log(pairs * pairs.sum() / np.outer(pairs.sum(1), pairs.sum(0)))).sum()
    duration = 2 * (weibull([0.1, 1.0]) - minimize(weibull, [0.1, 1.0], method="Nelder-Mead", tol=1e-10).fun)
    np.testing.assert_allclose(
        clustering(missed, 0.1)[0], [independence, independence + kupiec(len(when), 400, 0.1)[0], duration], atol=1e-6
    )
    assert ljung_box(1.0 * missed, 6) == pytest.approx(tuple(acorr_ljungbox(1.0 * missed, [6]).iloc[0]))
    assert long_run_variance(missed - 0.1, 4) == pytest.approx(S_hac_simple(missed - 0.1, 4)[0, 0] / 400)


@pytest.mark.parametrize("length", [1, 2, 500])
@pytest.mark.parametrize("which", [[], [0], [-1], slice(None)])
def test_no_misses_one_miss_and_all_misses_give_proper_answers(length, which):
    missed = np.zeros(length, dtype=bool)
    missed[which] = True
    count = int(missed.sum())
    p_values = [
        kupiec(count, length, 0.05)[1],
        binomial(count, length, 0.05),
        *clustering(missed, 0.05)[1],
        newey_west(missed, 0.05, 5)[1],
    ]
    p_values += [ljung_box(1.0 * missed, 6)[1], split_sample(np.tile(missed, (4, 1)).T)[1]]
    assert all(0 <= p <= 1 for p in p_values)
    assert length < 500 or max(p_values[:2]) < 0.001


def test_independence_is_exact_whatever_the_rate():
    """Of the 56 places for three misses in eight days, 6 put them in a row and 20 all apart."""
    assert clustering(np.array([0, 0, 1, 1, 1, 0, 0, 0], bool), 0.01)[1][0] == pytest.approx((6 / 2 + 20) / 56)
    draws = np.random.default_rng(0).random((500, 1000)) < 0.05
    assert np.mean([clustering(missed, 0.01)[1][0] < 0.05 for missed in draws]) < 0.08


def test_ljung_box_by_hand():
    """1, -1, 1, -1 has autocorrelations of -3/4 and 1/2, so Q is 4 x 6 x (9/16 / 3 + 1/4 / 2), on two degrees."""
    assert ljung_box(np.array([1.0, -1, 1, -1]), 2) == pytest.approx((7.5, np.exp(-7.5 / 2)))
