import numpy as np
import pytest
from arch.bootstrap import MCS
from scipy.stats import ttest_1samp

from curvecast.backtest._comparison import confidence_set, diebold_mariano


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
