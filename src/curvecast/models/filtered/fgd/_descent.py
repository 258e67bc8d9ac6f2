"""Componentwise functional gradient descent on conditional means and variances (Audrino and Trojani, 1.2)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np

from curvecast._numeric import Floats
from curvecast.models.filtered.fgd._line_search_kernels import LOG_VARIANCE, MEAN, VARIANCE, line_search
from curvecast.models.filtered.fgd._tree_kernels import grow_trees, tree_values

VarianceStep = Literal["log", "signed", "non-negative"]
# Given (cases, features), a learner fits each row of (targets, cases): the fitted values, and the fits.
Learner = Callable[[Floats], Callable[[Floats], tuple[Floats, Any]]]
_RIDGE = 1e-7  # keeps the correlation invertible where tenors move as one; a larger one passes its bias off as skill
_FLOOR = 0.1  # the share of a variance that a signed step must leave


def tree_learner(leaves: int, least: int) -> Learner:
    """Regression trees of so many leaves, each with `least` cases or more."""

    def prepare(features: Floats) -> Callable[[Floats], tuple[Floats, Any]]:
        order = np.ascontiguousarray(np.argsort(features, axis=0, kind="stable").T)
        ordered = np.ascontiguousarray(np.take_along_axis(features.T, order, axis=1))

        def fit(targets: Floats) -> tuple[Floats, Any]:
            trees, fitted = grow_trees(order, ordered, targets, leaves, least)
            return fitted, trees

        return fit

    return prepare


def regressor_learner(regressor: Any) -> Learner:
    """A copy of a scikit-learn regressor for each target."""
    from sklearn.base import clone

    def fit(features: Floats, targets: Floats) -> tuple[Floats, Any]:
        fits = [clone(regressor).fit(features, target) for target in targets]
        return np.array([item.predict(features) for item in fits], dtype=np.float64), fits

    return lambda features: partial(fit, features)


@dataclass(frozen=True, eq=False)
class Term:
    """One step of the descent."""

    column: int
    target: Literal["mean"] | VarianceStep
    length: float
    fit: Any  # a tree's array, or a scikit-learn regressor
    gain: float  # in log likelihood, before shrinkage

    def apply(self, features: Floats, drift: Floats, variance: Floats) -> None:
        """Add this step to the (cases, series) drift or variance, in place."""
        is_tree = isinstance(self.fit, np.ndarray)
        step = self.length * (tree_values(self.fit, features) if is_tree else self.fit.predict(features))
        if self.target == "mean":
            drift[:, self.column] += step
        elif self.target == "log":
            variance[:, self.column] *= np.exp(step)
        else:
            own = variance[:, self.column]
            own[:] = np.maximum(own + step, own * (_FLOOR if self.target == "signed" else 1.0))


@dataclass(eq=False)
class Sample:
    """What the starting model leaves to explain, as corrected so far. The arrays have a row per date."""

    features: Floats
    residuals: Floats
    variance: Floats

    def __post_init__(self) -> None:
        self.drift = np.zeros_like(self.residuals)
        self.variance = self.variance.copy()

    def rows(self, rows: slice) -> "Sample":
        return Sample(self.features[rows], self.residuals[rows], self.variance[rows])

    def add(self, term: Term) -> None:
        term.apply(self.features, self.drift, self.variance)

    @property
    def shocks(self) -> Floats:
        """(dates, series): the residuals, standardised by the corrected mean and variance."""
        return (self.residuals - self.drift) / np.sqrt(self.variance)

    def precision(self) -> Floats:
        """The inverse of the shocks' correlation, which is (1.4) rescaled to a unit diagonal."""
        moments = self.shocks.T @ self.shocks
        sizes = np.sqrt(np.maximum(np.diag(moments), 1e-300))
        correlation = (1 - _RIDGE) * moments / np.outer(sizes, sizes)
        np.fill_diagonal(correlation, 1.0)
        return np.asarray(np.linalg.inv(correlation))

    def loss(self, precision: Floats, freedom: float) -> float:
        """(1.3) summed over the dates, or its Student-t counterpart, without constants."""
        form = ((self.shocks @ precision) * self.shocks).sum(axis=1)
        fit = form if freedom == np.inf else (freedom + len(precision)) * np.log1p(form / (freedom - 2))
        return float(np.log(self.variance).sum() + fit.sum() - len(form) * np.linalg.slogdet(precision)[1]) / 2

    def descents(self, precision: Floats, freedom: float) -> tuple[Floats, Floats]:
        """Minus the loss's gradients by the mean, (1.5), and by the log variance: (1.6) times the variance."""
        shocks = self.shocks
        pulls = shocks @ precision
        if freedom != np.inf:
            pulls *= (freedom + len(precision)) / (freedom - 2 + (pulls * shocks).sum(axis=1, keepdims=True))
        return pulls / np.sqrt(self.variance), (pulls * shocks - 1) / 2


@dataclass(frozen=True)
class Descent:
    """The settings of the descent, which adds one step at a time to the series and moment that gain most."""

    learner: Learner
    boost_mean: bool
    variance_step: VarianceStep
    shrinkage: float
    freedom: float  # infinite for the Gaussian loss

    def terms(self, sample: Sample) -> Iterator[Term]:
        """Step after step, each already added to the sample, until none helps."""
        fit = self.learner(sample.features)
        columns = np.flatnonzero(sample.residuals.any(axis=0))
        kinds = [LOG_VARIANCE if self.variance_step == "log" else VARIANCE]
        if self.boost_mean:
            kinds.append(MEAN)
        candidates = [(kind, int(column)) for kind in kinds for column in columns]
        while candidates:
            precision = sample.precision()
            by_mean, by_log = sample.descents(precision, self.freedom)
            gradients = {MEAN: by_mean, LOG_VARIANCE: by_log, VARIANCE: by_log / sample.variance}
            targets = np.hstack([gradients[kind][:, columns] for kind in kinds]).T
            steps, fits = fit(np.ascontiguousarray(targets))
            if self.variance_step == "non-negative":
                steps[: len(columns)] = np.maximum(steps[: len(columns)], 0.0)
            searches = self._line_searches(sample, precision, candidates, steps)
            best = int(np.argmax([gain for _, gain in searches]))
            length, gain = searches[best]
            kind, column = candidates[best]
            if gain < 1e-6:
                return
            chosen = fits[best].copy() if isinstance(fits, np.ndarray) else fits[best]
            term = Term(column, "mean" if kind == MEAN else self.variance_step, self.shrinkage * length, chosen, gain)
            sample.add(term)
            yield term

    def _line_searches(
        self, sample: Sample, precision: Floats, candidates: list[tuple[int, int]], steps: Floats
    ) -> list[tuple[float, float]]:
        """For each candidate, a kind of step and a series: the best multiple of its row of `steps`, and the gain."""
        shocks = np.ascontiguousarray(sample.shocks.T)
        variances = np.ascontiguousarray(sample.variance.T)
        pulls = precision @ shocks
        form = (pulls * shocks).sum(axis=0)
        count = len(precision)
        return [
            line_search(kind, step, shocks[i], variances[i], pulls[i], form, precision[i, i], self.freedom, count)
            for (kind, i), step in zip(candidates, steps, strict=True)
        ]

    def best_count(self, sample: Sample, most: int, patience: int) -> int:
        """The number of steps, learnt on the first 70% of the dates, that best explains the last 30%."""
        cut = round(0.7 * len(sample.features))
        train = sample.rows(slice(cut))
        test = sample.rows(slice(cut, None))
        losses = [test.loss(train.precision(), self.freedom)]
        for term in self.terms(train):
            test.add(term)
            losses.append(test.loss(train.precision(), self.freedom))
            if len(losses) > min(most, int(np.argmin(losses)) + patience):
                break
        return int(np.argmin(losses))
