"""What past outcomes say, at each horizon, about how to weigh the members and how wide to be."""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, TypeVar, cast

import numpy as np

from curvecast._numeric import Floats, Ints
from curvecast.models.recommended._track_record import TrackRecord
from curvecast.models.recommended._volatilities_and_signals import Members

_Value = TypeVar("_Value")
_WARM_UP = 24  # dates before the members mean anything
_OUTCOMES = 2000  # the latest so many are learnt from
_WEIGHT_PRIOR = 2.0  # independent outcomes that the recipe's weights are worth
_WIDTH_PRIOR = 40.0  # and the width that one-step changes imply
_CORRELATION_PRIOR = 15.0  # and the correlation of one-step changes
_REPLAY_PRIOR = 100.0  # with so many independent outcomes, half the paths replay them


class Combination:
    """The members' weights, the signals' slopes, and the forecast errors that follow from them, by horizon.

    A `step` is a horizon. Everything is computed for one when it is first asked for, and kept. Series with the same
    number in `groups` lend each other their evidence on how errors grow with the horizon.
    """

    def __init__(self, states: Floats, members: Members, groups: Ints) -> None:
        kept = slice(max(len(states) - 1 - _OUTCOMES, min(_WARM_UP, len(states) // 3)), None)
        self.recipe = members.recipe
        self.states = states[1:][kept]
        self.scales = members.scales[kept]
        self.signals = members.signals[kept]
        self.seasons = members.seasons[kept]
        self.groups = groups
        self._kept: dict[tuple[str, int], Any] = {}

    def _once(self, name: str, step: int, compute: Callable[[], _Value]) -> _Value:
        if (name, step) not in self._kept:
            self._kept[name, step] = compute()
        return cast(_Value, self._kept[name, step])

    def independent(self, step: int) -> float:
        """How many outcomes at this horizon do not overlap."""
        return max(len(self.states) - step, 0) / step

    def weights(self, step: int) -> Floats:
        """(members,): their weights at this horizon, interpolated between those learnt at the recipe's knots."""
        knots = self.recipe.knots
        place = float(np.interp(np.log(step), np.log(knots), range(len(knots))))
        low = self._weights_at(knots[math.floor(place)])
        high = self._weights_at(knots[math.ceil(place)])
        return np.asarray(low + place % 1 * (high - low))

    def _weights_at(self, knot: int) -> Floats:
        return self._once("weights", knot, partial(self._learn_weights, knot))

    def _learn_weights(self, step: int) -> Floats:
        """By the quasi-likelihood of all series together, held near the recipe's."""
        from scipy.optimize import minimize
        from scipy.special import softmax

        prior = np.log(self.recipe.prior)
        power = self.recipe.power
        stride = max(step // 2, 1)
        sizes = np.abs(self._changes(step) / self._season(step))[::stride] ** power
        moving = sizes.any(axis=0)
        if not moving.any():
            return np.exp(prior)
        sizes = sizes[:, moving]
        scales = np.ascontiguousarray(self.scales[:-step:stride, moving])
        sizes = sizes * (scales[..., 0] > 0)
        scales = np.where(scales > 0, scales, 1.0)

        def loss(logs: Floats) -> tuple[float, Floats]:
            weights = softmax(logs)
            combined = scales @ weights
            ratios = sizes / combined
            mean = ratios.mean(axis=0) + 1e-300
            slope = weights * np.tensordot((1 - ratios / mean) / combined, scales, 2) / combined.size
            worth = self.independent(step) / power
            misfit = worth * (np.log(combined).mean() + np.log(mean).mean())
            penalty = _WEIGHT_PRIOR * ((logs - prior) ** 2).sum() / 2
            gradient = worth * (slope - weights * slope.sum()) + _WEIGHT_PRIOR * (logs - prior)
            return float(misfit + penalty), gradient

        best = minimize(loss, prior, jac=True, method="L-BFGS-B", options={"maxiter": 8})
        return np.asarray(softmax(best.x))

    def scale(self, scales: Floats, step: int) -> Floats:
        """(..., series) volatility from (..., series, members)."""
        return np.asarray((scales @ self.weights(step)) ** (1 / self.recipe.power))

    @cached_property
    def _signal_sizes(self) -> Floats:
        return np.asarray(np.sqrt((_over(self.signals, self._usual(self.scales)[..., None]) ** 2).mean(axis=0)))

    def _usual(self, scales: Floats) -> Floats:
        """(..., series) volatility at the recipe's own weights."""
        return np.asarray((scales @ np.array(self.recipe.prior)) ** (1 / self.recipe.power))

    def _standard(self, signals: Floats, scales: Floats) -> Floats:
        """The signals in units of their usual size, within three of them."""
        return _over(signals, self._usual(scales)[..., None] * self._signal_sizes).clip(-3, 3)

    @cached_property
    def _regressors(self) -> tuple[Floats, Floats, Floats]:
        """The (series, signals, dates) standardised signals, their Gram matrices, and the usual volatilities."""
        regressors = np.ascontiguousarray(np.moveaxis(self._standard(self.signals, self.scales), 0, -1))
        return regressors, regressors @ np.swapaxes(regressors, 1, 2), self._usual(self.scales)

    def slopes(self, step: int) -> Floats:
        """(series, signals): a ridge regression that is shrunk hard towards the random walk."""

        def fit() -> Floats:
            regressors, gram, usual = self._regressors
            limit = 4 * np.sqrt(step)
            outcomes = _over(self._changes(step), usual[:-step]).clip(-limit, limit)
            ridge = self.recipe.walk_worth * step * np.eye(gram.shape[1])
            moments = regressors[..., :-step] @ outcomes.T[..., None]
            return np.asarray(np.linalg.solve(gram + ridge, moments)[..., 0])

        return self._once("slopes", step, fit)

    def drift(self, signals: Floats, scales: Floats, steps: int) -> Floats:
        """(steps, series) expected changes, from one date's signals and scales."""
        slopes = self._once("all slopes", steps, lambda: np.array([self.slopes(step) for step in range(1, steps + 1)]))
        return np.asarray((slopes * self._standard(signals, scales)).sum(axis=-1) * self._usual(scales))

    def _changes(self, step: int) -> Floats:
        return self.states[step:] - self.states[:-step]

    def _season(self, step: int) -> Floats:
        """(origins, series): the root of the summed squares of the weekdays' factors over each horizon."""
        sums = (self.seasons**2).cumsum(axis=0)
        return np.asarray(np.sqrt(sums[step:] - sums[:-step]))

    def errors(self, step: int) -> Floats:
        """(origins, series): past forecast errors, each over the volatility that was expected for it."""

        def compute() -> Floats:
            regressors, _, usual = self._regressors
            drift = np.einsum("skt,sk->ts", regressors[..., :-step], self.slopes(step)) * usual[:-step]
            return _over(self._changes(step) - drift, self.scale(self.scales[:-step], step) * self._season(step))

        return self._once("errors", step, compute)

    def width(self, step: int) -> Floats:
        """(series,): the errors' root mean square, shrunk towards what one-step errors imply."""
        implied = np.sqrt((self.errors(1) ** 2).mean(axis=0) * step**self.recipe.persistence)
        if not (count := self.independent(step)):
            return np.asarray(implied)
        seen = _over((self.errors(step) ** 2).mean(axis=0), implied**2)
        pooled = np.empty_like(seen)
        for group in np.unique(self.groups):
            pooled[self.groups == group] = seen[self.groups == group].mean()
        return np.asarray(implied * np.sqrt((_WIDTH_PRIOR + count * (seen + pooled) / 2) / (_WIDTH_PRIOR + count)))

    def correlation(self, step: int) -> Floats:
        """(series, series): that of single steps' changes, moved towards this horizon's as far as its outcomes go.

        Changes count at their full size, since the large ones move the curve as a whole and make the tails.
        """
        single = _correlation(self._changes(1))
        share = self.independent(step) / (self.independent(step) + _CORRELATION_PRIOR)
        return (1 - share) * single + share * _correlation(self._changes(step)) if share else single

    def replayed_share(self, steps: int) -> float:
        """The share of paths that replay a past stretch. It grows with the independent outcomes."""
        return self.independent(steps) / (self.independent(steps) + _REPLAY_PRIOR)

    def draws(self, steps: int, paths: int, rng: np.random.Generator, last_only: bool = False) -> Floats:
        """(paths, steps, series) standardised errors, each whole curve as likely to be mirrored as not.

        Some replay a past stretch. The rest add up single steps, at a width that is itself uncertain: few
        outcomes do not show how far the next can go.
        """
        wanted = [steps] if last_only else list(range(1, steps + 1))
        half = math.ceil(paths / 2)
        replayed = round(half * self.replayed_share(steps))
        single = self.errors(1)
        sums = np.zeros((half - replayed, single.shape[1]))
        unit = _over(single, np.sqrt((single**2).mean(axis=0)))
        freedom = self.independent(steps) + _WIDTH_PRIOR
        doubt = np.sqrt(freedom / rng.chisquare(freedom, (len(sums), 1)))
        starts = np.resize(rng.permutation(max(len(self.states) - steps, 1)), replayed)
        result = np.empty((half, 2, len(wanted), single.shape[1]))
        for step in range(1, steps + 1):
            sums += unit[rng.integers(len(unit), size=len(sums))] * rng.choice((-1.0, 1.0), (len(sums), 1))
            if step in wanted:
                added_up = sums * doubt * self.width(step) / np.sqrt(step)
                result[:, 0, wanted.index(step)] = np.vstack([self.errors(step)[starts], added_up])
        result[:, 1] = -result[:, 0]
        return result[rng.permutation(half)].reshape(2 * half, *result.shape[2:])[:paths]

    def pool(self, step: int) -> Floats:
        """(draws, series), sorted: every past error once each way, and the added-up paths that go with them."""

        def compute() -> Floats:
            outcomes = max(len(self.states) - step, 0)
            pairs = max(round(outcomes / max(self.replayed_share(step), 0.1)), 2000)
            rng = np.random.default_rng(0)  # the draws belong to the fit, so their seed is fixed
            draws = self.draws(step, 2 * pairs, rng, last_only=True)[:, 0]
            return np.sort(draws.T).T

        return self._once("pool", step, compute)

    def track_record(self, step: int) -> TrackRecord:
        """How this horizon's intervals should be corrected for their past misses."""
        return self._once("record", step, lambda: TrackRecord.of(self.errors(step), self.pool(step), step))

    def corrected_pool(self, step: int) -> Floats:
        """`pool`, corrected by this horizon's track record."""
        return self._once("corrected pool", step, lambda: self.track_record(step).applied(self.pool(step)))

    def corrected_draws(self, steps: int, paths: int, rng: np.random.Generator) -> Floats:
        """`draws`, with every step corrected as the last is, in proportion to its width."""
        widths = np.array([self.width(step) for step in range(1, steps + 1)])
        shares = _over(widths, widths[-1])
        return shares * self.track_record(steps).applied(_over(self.draws(steps, paths, rng), shares))


def _correlation(errors: Floats) -> Floats:
    """Around zero, of (origins, series) changes. A series that has never moved is independent."""
    unit = _over(errors, np.sqrt((errors**2).mean(axis=0)))
    correlation = unit.T @ unit / len(unit)
    np.fill_diagonal(correlation, 1.0)
    return np.asarray(correlation)


def _over(values: Floats, scales: Floats) -> Floats:
    """Zero where the scale is: a series that has never moved."""
    return np.asarray(values / np.where(scales > 0, scales, np.inf))
