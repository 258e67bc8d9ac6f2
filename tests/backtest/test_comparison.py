import numpy as np
import pytest
from arch.bootstrap import MCS
from scipy.stats import binom, ttest_1samp

from curvecast.backtest._comparison import confidence_set, confidence_set_p, diebold_mariano
from curvecast.backtest._miss_tests import traffic_light


def test_one_step_diebold_mariano_is_the_t_test():
    gaps = np.random.default_rng(0).normal(0.2, 1, 50)
    assert diebold_mariano(gaps, 1) == pytest.approx(tuple(ttest_1samp(gaps, 0)))


def test_diebold_mariano_keeps_its_level_on_overlapping_errors():
    walks = np.random.default_rng(0).standard_normal((1000, 306)).cumsum(axis=1)
    assert np.mean([diebold_mariano(walk[6:] - walk[:-6], 6)[1] < 0.05 for walk in walks]) == pytest.approx(
        0.05, abs=0.025
    )


def test_the_confidence_set_agrees_with_arch():
    losses = np.random.default_rng(1).standard_normal((400, 5)) + np.array([0, 0.03, 0.1, 0.2, 0.6])
    theirs = MCS(losses, 0.1, 3000, 8, "max", "circular", seed=0)
    theirs.compute()
    np.testing.assert_allclose(confidence_set(losses, 8), theirs.pvalues.sort_index()["Pvalue"], atol=0.05)


FEW_OUTCOMES = [(72, 12), (120, 12), (360, 12), (216, 36), (360, 36)]


def overlapping_losses(rng, origins, steps, models):
    """Of equally good models: each is the sum of `steps` independent shocks."""
    walks = rng.standard_normal((origins + steps, models)).cumsum(axis=0)
    return walks[steps:] - walks[:-steps]


@pytest.mark.parametrize(("origins", "steps"), FEW_OUTCOMES)
def test_diebold_mariano_keeps_its_level_on_few_outcomes(origins, steps):
    gaps = overlapping_losses(np.random.default_rng(2), origins, steps, 1500).T
    assert 0.025 < np.mean([diebold_mariano(row, steps)[1] < 0.05 for row in gaps]) < 0.065


@pytest.mark.parametrize("models", [2, 5])
@pytest.mark.parametrize(("origins", "steps"), FEW_OUTCOMES)
def test_the_confidence_set_keeps_its_level_on_few_outcomes(origins, steps, models):
    rng = np.random.default_rng(3)
    samples = (overlapping_losses(rng, origins, steps, models) for _ in range(300))
    dropped = np.mean([confidence_set_p(losses, steps).min() < 0.1 for losses in samples])
    assert dropped == pytest.approx(0.1, abs=0.05)  # three standard errors


def test_a_much_worse_model_is_still_found_on_ten_outcomes_and_five_get_no_verdict():
    losses = overlapping_losses(np.random.default_rng(4), 120, 12, 2) + np.array([0, 10])
    gaps = losses[:, 1] - losses[:, 0]
    assert confidence_set_p(losses, 12)[1] < 0.1
    assert diebold_mariano(gaps, 12)[1] < 0.05
    assert np.isnan([*confidence_set_p(losses[:60], 12), *diebold_mariano(gaps[:60], 12)]).all()


def test_the_basel_light_raises_no_more_false_alarms_than_in_its_own_250_days():
    """The Basel Committee's framework of 1996, table 1: a correct model has 5 or more exceptions 10.8% of the time."""
    for trials in range(1, 251):
        alarms = [misses for misses in range(min(trials, 15) + 1) if traffic_light(misses, trials) != "green"]
        assert binom.pmf(alarms, trials, 0.01).sum() < 0.108
    assert [traffic_light(misses, 30) for misses in (1, 2, 3, 4)] == ["green", "yellow", "yellow", "red"]
