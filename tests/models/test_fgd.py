import copy
from itertools import islice

import numpy as np
import pytest
from markets import equity_market, price_history, var_error
from scipy.optimize import minimize_scalar
from sklearn.tree import DecisionTreeRegressor

from curvecast.errors import InputError
from curvecast.models import create_model
from curvecast.models.filtered.fgd._descent import Descent, Sample, Term
from curvecast.models.filtered.fgd._learners import tree_learner
from curvecast.models.filtered.fgd._tree_kernels import tree_values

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
        moved.standardise()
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


@pytest.mark.parametrize(
    ("cases", "leaves", "least"), [(301, 2, 40), (302, 5, 10), (403, 8, 1), (120, 6, 40), (50, 3, 40)]
)
def test_trees_are_scikit_learns_on_tied_features_and_targets_of_any_size(cases, leaves, least):
    """The last two cases have too few dates for all their leaves."""
    rng = np.random.default_rng(cases)
    features = np.column_stack([rng.integers(0, [1, 2, 7, 40], (cases, 4)), rng.permutation(cases)]).astype(float)
    targets = (rng.standard_t(3, (cases, 21)) + 30) * np.logspace(-3, 7, 21)
    targets[:, 0] = 0
    fits = tree_learner(leaves, least)(features)(targets)
    for target, tree, fitted in zip(targets.T, fits.models, fits.fitted(), strict=True):
        theirs = DecisionTreeRegressor(max_leaf_nodes=leaves, min_samples_leaf=least, random_state=0)
        np.testing.assert_allclose(fitted, theirs.fit(features, target).predict(features), rtol=1e-12)
        np.testing.assert_array_equal(tree_values(tree, features), fitted)


def test_a_split_wins_by_less_than_single_precision_can_see():
    """The features differ in which of two cases they put first, whose targets differ by 1e-6."""
    target = np.r_[np.ones(49), 0.5, 0.5 + 1e-6, np.zeros(49)]
    first = (np.arange(100) >= 50).astype(float)
    second = first[np.r_[:49, 50, 49, 51:100]]
    fits = tree_learner(2, 1)(np.column_stack([first, second]))(target[:, None])
    assert fits.models[0, 1, 1] == 1


def test_a_series_that_stands_still_changes_no_step():
    moving = sample()
    residuals = np.insert(moving.residuals, 1, 0.0, axis=1)
    with_still = Sample(moving.features, residuals, np.full(residuals.shape, 0.9))
    descent = Descent(tree_learner(3, 40), True, "log", 0.5, np.inf)
    expected, found = ([term.gain for term in islice(descent.terms(each), 6)] for each in (moving, with_still))
    np.testing.assert_allclose(found, expected)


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
