"""Componentwise functional gradient descent on conditional means and variances (Audrino and Trojani, 1.2)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from curvecast._numeric import Floats
from curvecast.models.filtered.fgd._learners import Fits, Learner
from curvecast.models.filtered.fgd._line_search_kernels import (
    LOG_VARIANCE,
    MEAN,
    VARIANCE,
    gaussian_log_search,
    line_search,
)
from curvecast.models.filtered.fgd._tree_kernels import tree_values

VarianceStep = Literal["log", "signed", "non-negative"]
_RIDGE = 1e-7  # keeps the correlation invertible where tenors move as one; a larger one passes its bias off as skill
_FLOOR = 0.1  # the share of a variance that a signed step must leave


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
        self.shocks = np.empty_like(self.variance)
        self.standardise()

    def standardise(self, series: int | slice = slice(None)) -> None:
        """Renew these series' shocks: the residuals, standardised by the corrected mean and variance."""
        surprises = self.residuals[:, series] - self.drift[:, series]
        self.shocks[:, series] = surprises / np.sqrt(self.variance[:, series])
        self._precision: Floats | None = None

    def rows(self, rows: slice) -> "Sample":
        return Sample(self.features[rows], self.residuals[rows], self.variance[rows])

    def add(self, term: Term) -> None:
        term.apply(self.features, self.drift, self.variance)
        self.standardise(term.column)

    def precision(self) -> Floats:
        """The inverse of the shocks' correlation, which is (1.4) rescaled to a unit diagonal."""
        if self._precision is None:
            moments = self.shocks.T @ self.shocks
            sizes = np.sqrt(np.maximum(moments.diagonal(), 1e-300))
            correlation = (1 - _RIDGE) * moments / (sizes[:, None] * sizes)
            np.fill_diagonal(correlation, 1.0)
            self._precision = np.asarray(np.linalg.inv(correlation), dtype=np.float64)
        return self._precision

    def loss(self, precision: Floats, freedom: float) -> float:
        """(1.3) summed over the dates, or its Student-t counterpart, without constants."""
        form = np.vecdot(self.shocks @ precision, self.shocks)
        fit = form if freedom == np.inf else (freedom + len(precision)) * np.log1p(form / (freedom - 2))
        return float(np.log(self.variance).sum() + fit.sum() - len(form) * np.linalg.slogdet(precision)[1]) / 2

    def descents(self, precision: Floats, freedom: float) -> tuple[Floats, Floats]:
        """Minus the loss's gradients by the mean, (1.5), and by the log variance: (1.6) times the variance."""
        shocks = self.shocks
        pulls = shocks @ precision
        if freedom != np.inf:
            pulls *= (freedom + len(precision)) / (freedom - 2 + np.vecdot(pulls, shocks)[:, None])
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
        is_moving = sample.residuals.any(axis=0)
        columns = np.flatnonzero(is_moving)
        kinds = [LOG_VARIANCE if self.variance_step == "log" else VARIANCE]
        if self.boost_mean:
            kinds.append(MEAN)
        candidates = [(kind, int(column)) for kind in kinds for column in columns]
        while candidates:
            precision = sample.precision()
            by_mean, by_log = sample.descents(precision, self.freedom)
            by_variance = by_log if self.variance_step == "log" else by_log / sample.variance
            gradients = np.hstack([by_variance, by_mean]) if self.boost_mean else by_variance
            fits = fit(gradients if is_moving.all() else gradients.compress(np.tile(is_moving, len(kinds)), axis=1))
            if self.variance_step == "non-negative":
                fits.levels[: len(columns)] = np.maximum(fits.levels[: len(columns)], 0.0)
            searches = self._line_searches(sample, precision, candidates, fits)
            best = int(np.argmax([gain for _, gain in searches]))
            length, gain = searches[best]
            kind, column = candidates[best]
            if gain < 1e-6:
                return
            chosen = fits.models[best].copy() if isinstance(fits.models, np.ndarray) else fits.models[best]
            term = Term(column, "mean" if kind == MEAN else self.variance_step, self.shrinkage * length, chosen, gain)
            sample.add(term)
            yield term

    def _line_searches(
        self, sample: Sample, precision: Floats, candidates: list[tuple[int, int]], fits: Fits
    ) -> list[tuple[float, float]]:
        """For each candidate, a kind of step and a series: the best multiple of its fit, and the gain."""
        pulls = sample.shocks @ precision
        if self.freedom == np.inf and self.variance_step == "log":
            return _gaussian_searches(sample, precision, pulls, candidates, fits)
        form = np.vecdot(pulls, sample.shocks)
        steps = fits.fitted()
        shocks, variances, pulls = (np.ascontiguousarray(each.T) for each in (sample.shocks, sample.variance, pulls))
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


def _gaussian_searches(
    sample: Sample, precision: Floats, pulls: Floats, candidates: list[tuple[int, int]], fits: Fits
) -> list[tuple[float, float]]:
    """The line searches of log variances, and then of any means, in which the Gaussian loss is a parabola."""
    sums = np.zeros((fits.levels.size, 3))
    searches = [
        gaussian_log_search(fits.levels, fits.level_of, target, i, sample.shocks, pulls, precision[i, i], sums)
        for target, (kind, i) in enumerate(candidates)
        if kind == LOG_VARIANCE
    ]
    if columns := [column for kind, column in candidates if kind == MEAN]:
        moves = fits.fitted(slice(len(searches), None)) / np.sqrt(sample.variance.T[columns])
        falls = np.maximum(np.vecdot(moves, pulls.T[columns]), 0.0)
        bends = precision.diagonal()[columns] * np.vecdot(moves, moves)
        lengths = np.divide(falls, bends, out=np.zeros_like(falls), where=bends > 0)
        searches += zip(lengths.tolist(), (lengths * falls / 2).tolist(), strict=True)
    return searches
