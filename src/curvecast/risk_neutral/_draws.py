"""The random part of Hull-White rates and of a correlated equity index. It is the same on every curve."""

from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import ShortRateModel


@dataclass(frozen=True, eq=False)
class Noise:
    """What chance does on some paths. The arrays are (paths, times), and neighbours are antithetic."""

    deviation: Floats  # x: the short rate less its mean
    integral: Floats  # of x, from time 0
    log_deflated_equity: Floats  # the log of the deflator times an index that starts at 1


class NoiseSource:
    """Draws paths with exact steps, so that no figure depends on the length of a step.

    The index has a stream of its own, so the rates of a seed are the same with it or without. Paths are the same
    however many are drawn at a time.
    """

    def __init__(
        self,
        mean_reversion: float,
        volatility: float,
        equity_volatility: float,
        equity_correlation: float,
        rng: np.random.Generator,
    ) -> None:
        self._mean_reversion = mean_reversion
        self._volatility = volatility
        self._equity_volatility = equity_volatility
        self._equity_correlation = equity_correlation
        self._rate_rng = rng
        (self._equity_rng,) = rng.spawn(1)

    def draw(self, times: Floats, pairs: int) -> Noise:
        """The next antithetic pairs of paths, at rising times from 0."""
        model = at_unit_volatility(self._mean_reversion)
        steps = np.diff(times)
        fade = np.exp(-self._mean_reversion * steps)
        carry = model.duration(steps)
        # The Cholesky factor of one step's x and its integral.
        own = np.sqrt(model.duration(2 * steps) / 2)
        shared = carry**2 / 2 / own
        rest = np.sqrt(np.maximum(2 * model.convexity(steps) - shared**2, 0.0))

        normals = self._rate_rng.standard_normal((pairs, len(steps), 2))
        draws = self._volatility * normals
        x = np.zeros((pairs, len(times)))
        integral = np.zeros_like(x)
        for k in range(len(steps)):
            common, separate = draws[:, k].T
            integral[:, k + 1] = integral[:, k] + carry[k] * x[:, k] + shared[k] * common + rest[k] * separate
            x[:, k + 1] = fade[k] * x[:, k] + own[k] * common

        # As dx = -a x dt + dW, a step of W is the noise in x plus a times the noise in its integral.
        rate_motion = (own + self._mean_reversion * shared) * normals[..., 0]
        rate_motion += self._mean_reversion * rest * normals[..., 1]
        equity_noise = self._equity_volatility * self._equity_motion(rate_motion, steps)
        return Noise(
            deviation=_with_antithetic(x),
            integral=_with_antithetic(integral),
            log_deflated_equity=_with_antithetic(equity_noise) - self._equity_volatility**2 * times / 2,
        )

    def _equity_motion(self, rate_motion: Floats, steps: Floats) -> Floats:
        """The index's Brownian motion, (pairs, times), from the (pairs, steps) increments of the rates'."""
        unrelated = np.sqrt(steps) * self._equity_rng.standard_normal(rate_motion.shape)
        increments = self._equity_correlation * rate_motion + np.sqrt(1 - self._equity_correlation**2) * unrelated
        return np.pad(increments.cumsum(axis=1), [(0, 0), (1, 0)])


@dataclass(frozen=True, eq=False)
class YearlyDraws:
    """A risk-neutral set at whole years from 0, apart from the curve, so that one set serves every scenario.

    The arrays are (paths, years + 1), and neighbours are antithetic. On a curve with discount factors P, the deflator
    is P(t) exp(`log_deflator`), and the equity index is exp(`log_deflated_equity`) over the deflator.
    """

    mean_reversion: float
    volatility: float
    deviation: Floats  # x: the short rate less its mean
    log_deflator: Floats  # less the curve's log discount factor; its exponential has a mean of 1
    log_deflated_equity: Floats  # its exponential has a mean of 1

    def log_bond(self, tenor: float) -> Floats:
        """At each year t, the log price of a zero bond of that term, less the curve's log of P(t + tenor) / P(t)."""
        model = at_unit_volatility(self.mean_reversion)
        years = np.arange(self.deviation.shape[1], dtype=float)
        term = np.array([float(tenor)])
        convexity = model.convexity(years) + model.convexity(term) - model.convexity(years + term)
        return np.asarray(self.volatility**2 * convexity - model.duration(term) * self.deviation)


def yearly_draws(
    mean_reversion: float,
    volatility: float,
    equity_volatility: float,
    equity_correlation: float,
    years: int,
    paths: int,
    rng: np.random.Generator,
) -> YearlyDraws:
    """An even number of paths in yearly steps: those that `HullWhitePaths` gives with the same generator.

    `volatility` is that of the short rate, and `equity_volatility` that of the index's log, both in decimals a year.
    `equity_correlation` is between the Brownian motions of the two.
    """
    if paths % 2:
        raise ValueError(f"Paths come in antithetic pairs, and {paths} is odd. Ask for {paths + 1}.")
    times = np.arange(years + 1, dtype=float)
    source = NoiseSource(mean_reversion, volatility, equity_volatility, equity_correlation, rng)
    noise = source.draw(times, paths // 2)
    convexity = volatility**2 * at_unit_volatility(mean_reversion).convexity(times)
    return YearlyDraws(
        mean_reversion=mean_reversion,
        volatility=volatility,
        deviation=noise.deviation,
        log_deflator=-noise.integral - convexity,
        log_deflated_equity=noise.log_deflated_equity,
    )


def at_unit_volatility(mean_reversion: float) -> ShortRateModel:
    """Hull-White with a volatility of 1, whose convexity scales with the square of any other, zero included."""
    return ShortRateModel("hull-white", mean_reversion, 1.0)


def _with_antithetic(paths: Floats) -> Floats:
    """Each row of (pairs, times), followed by its negative."""
    return np.stack([paths, -paths], axis=1).reshape(-1, paths.shape[1])
