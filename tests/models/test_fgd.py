import copy

import numpy as np
import pytest
from markets import equity_market, price_history, var_error
from scipy.optimize import minimize_scalar

from curvecast.errors import InputError
from curvecast.models import create_model
from curvecast.models.filtered.fgd._descent import Descent, Sample, Term, tree_learner

TREES = {
    "learner": "sklearn.tree.DecisionTreeRegressor",
    "learner_settings": {"max_leaf_nodes": "3", "min_samples_leaf": "40"},
}


def sample():
    returns = equity_market(1, 400, (1, 2, 1))[0]
    return Sample(returns[:-1], returns[1:] + 0.8 * (returns[:-1, :1] > 0), np.full((399, 4), 0.9))


@pytest.mark.parametrize("freedom", [np.inf, 5.0])
def test_gradients_agree_with_finite_differences(freedom):
    base = sample()
    precision = base.precision()
    for name, descent in zip(("drift", "variance"), base.descents(precision, freedom), strict=True):
        moved = copy.deepcopy(base)
        getattr(moved, name)[7, 2] += 1e-6 * (0.9 if name == "variance" else 1)
        assert (base.loss(precision, freedom) - moved.loss(precision, freedom)) / 1e-6 == pytest.approx(
            descent[7, 2], abs=1e-4
        )


@pytest.mark.parametrize("freedom", [np.inf, 5.0])
@pytest.mark.parametrize("step", ["log", "signed", "non-negative"])
def test_each_step_is_as_long_as_the_full_loss_wants(step, freedom):
    current = sample()
    terms = Descent(tree_learner(3, 40), True, step, 1.0, freedom).terms(current)
    for _ in range(5):
        before = copy.deepcopy(current)
        term = next(terms)

        def loss(length, before=before, term=term):
            trial = copy.deepcopy(before)
            trial.add(Term(term.column, term.target, length, term.fit, 0))
            return trial.loss(before.precision(), freedom)

        assert term.length == pytest.approx(minimize_scalar(loss, bounds=(0, 2 * term.length)).x, rel=1e-3)
        assert term.gain == pytest.approx(loss(0) - loss(term.length))


@pytest.mark.parametrize("form", ["yield", "equity"])
def test_the_kernels_grow_scikit_learns_trees(form):
    history = price_history(equity_market(2, 500, (1, 2, 1))[0])
    ours, theirs = (create_model("fgd", form=form, steps=6, **learner).fit(history) for learner in ({}, TREES))
    np.testing.assert_allclose(ours.shocks, theirs.shocks, atol=1e-8)
    np.testing.assert_allclose(ours.marginals(1, 0, None), theirs.marginals(1, 0, None))


def test_fgd_cuts_the_var_error_of_garch_by_12_percent_on_the_equity_papers_market():
    garch, fgd = (np.mean([var_error(create_model(name), seed) for seed in range(8)]) for name in ("ccc-garch", "fgd"))
    assert fgd < 0.88 * garch


def test_the_report_can_say_which_series_drives_which():
    returns = np.random.default_rng(0).standard_normal((1000, 3))
    returns[1:, 2] *= np.where(returns[:-1, 0] > 0.5, 2.5, 1)
    top = create_model("fgd").fit(price_history(returns)).describe()["fgd_drivers"].iloc[0]
    assert list(top[:3]) == ["s2", "variance", "s0 change, lag 1"]


def test_a_learner_must_be_a_regressor():
    with pytest.raises(InputError, match="no scikit-learn regressor"):
        create_model("fgd", learner="collections.Counter")
