"""What fits the gradients: our own regression trees, or any scikit-learn regressor."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from curvecast._numeric import Flags, Floats
from curvecast.models.filtered.fgd._tree_kernels import Indices, best_splits, centre_leaves, rough_gains, split_leaves

_NEAR_BEST = 0.999  # of a leaf's best rough gain; single precision errs by far less


class Fits(NamedTuple):
    """A fit to each target. Its fitted values are few for a tree, so each is held once, as a level."""

    models: Any  # by target: a tree's array, or a scikit-learn regressor
    levels: Floats  # (targets, levels)
    level_of: Indices  # (cases, targets): each case's place in the flattened levels

    def fitted(self, targets: slice = slice(None)) -> Floats:
        """(targets, cases): the fitted values."""
        return self.levels.take(self.level_of.T[targets])


# Given (cases, features), a learner fits each column of (cases, targets).
Learner = Callable[[Floats], Callable[[Floats], Fits]]


def tree_learner(leaves: int, least: int) -> Learner:
    """Regression trees of so many leaves, each with `least` cases or more."""
    return lambda features: _TreeGrower(features, leaves, least).grow


def regressor_learner(regressor: Any) -> Learner:
    """A copy of a scikit-learn regressor for each target."""
    from sklearn.base import clone

    def fit(features: Floats, targets: Floats) -> Fits:
        models = [clone(regressor).fit(features, target) for target in np.ascontiguousarray(targets.T)]
        return case_by_case(models, np.array([model.predict(features) for model in models], dtype=np.float64))

    return lambda features: partial(fit, features)


def case_by_case(models: Any, fitted: Floats) -> Fits:
    """The fits whose (targets, cases) fitted values are each a level of their own."""
    places = np.arange(fitted.size, dtype=np.uint32).reshape(fitted.shape)
    return Fits(models, fitted, np.ascontiguousarray(places.T))


def split_features(tree: Floats) -> list[int]:
    """The feature of each split. A row whose parent is -1 is the root, or a leaf that was never grown."""
    parents, features, _, _ = tree.T
    return [int(feature) for feature in features[parents >= 0]]


class _TreeGrower:
    """Grows trees best leaf first, on (cases, features) that are sorted once. `_tree_kernels` describes the arrays."""

    def __init__(self, features: Floats, leaves: int, least: int) -> None:
        self.features = np.ascontiguousarray(features)
        self.leaves = leaves
        self.least = float(least)
        cases, count = features.shape
        by_feature = np.ascontiguousarray(features.T)
        self.order = np.zeros((count, cases + -cases % 4), np.uint32)
        self.order[:, :cases] = np.argsort(by_feature)
        self.rises = np.zeros(self.order.shape, np.float32)
        self.rises[:, : cases - 1] = np.diff(np.sort(by_feature)) > 0

    def grow(self, targets: Floats) -> Fits:
        """A tree for each column of (cases, targets)."""
        cases, count = targets.shape
        roots = self.leaves * np.arange(count, dtype=np.uint32)
        leaf = roots[None].repeat(cases, axis=0)
        means = np.zeros(count * self.leaves)
        means[roots] = np.ones(cases) @ targets / cases
        sizes = np.zeros_like(means)
        sizes[roots] = cases
        splits = np.zeros((len(means), 3))  # each leaf's best gain, feature and threshold
        trees = np.zeros((count, self.leaves, 4))
        trees[..., 0] = -1

        searched = roots
        for grown in range(1, self.leaves):
            is_promising = self._promising(targets, leaf, searched, means, sizes)
            best_splits(
                self.order,
                self.rises,
                self.features,
                targets,
                leaf,
                searched,
                self.leaves,
                means,
                sizes,
                is_promising,
                self.least,
                splits,
            )
            parents = splits[:, 0].reshape(count, self.leaves).argmax(axis=1)
            growing = np.flatnonzero(splits[roots + parents, 0])
            divided = (roots + parents)[growing]
            trees[growing, grown, 0] = parents[growing]
            trees[growing, grown, 1:3] = splits[divided, 1:]
            split_leaves(self.features, targets, trees, grown, leaf, means, sizes)
            searched = np.concatenate([divided, roots[growing] + grown]).astype(np.uint32)

        levels = means.reshape(count, self.leaves)
        trees[..., 3] = levels
        return Fits(trees, levels, leaf)

    def _promising(self, targets: Floats, leaf: Indices, searched: Indices, means: Floats, sizes: Floats) -> Flags:
        """(features, searched leaves): whether a quick search in single precision finds the feature among the best."""
        centred = np.empty((len(targets), len(searched)), np.float32)
        centre_leaves(targets, leaf, searched, searched // self.leaves, means[searched], centred)
        work = np.zeros((len(self.order), 3, len(searched)), np.float32)
        rough_gains(self.order, self.rises, centred, sizes[searched].astype(np.float32), self.least, work)
        gains = work[:, 0]
        return np.asarray(gains > _NEAR_BEST * gains.max(axis=0))
