"""Tests on one sequence of misses. None of them fails on no misses, one miss or all."""

from functools import lru_cache

import numpy as np
from scipy.special import bdtr, bdtrc, chdtrc, gammaln, ndtr, ndtri, xlogy

from curvecast._numeric import Flags, Floats
from curvecast.backtest._clustering_kernels import clustering_ratios

_DRAWS = 999  # of a simulated null distribution
_USUAL_MISS_RATES = (0.1, 0.05, 0.01)
CLUSTERING_TESTS = ("independence", "conditional_coverage", "weibull")  # in the order of `clustering`'s results


def kupiec(misses: int, trials: int, miss_rate: float) -> tuple[float, float]:
    """Kupiec's test that so many misses in independent trials fit a miss rate, such as 0.01.

    It gives the likelihood ratio and its p-value.
    """
    hits = trials - misses
    ratio = 2 * (xlogy(misses, misses / (trials * miss_rate)) + xlogy(hits, hits / (trials * (1 - miss_rate))))
    ratio = max(float(ratio), 0.0)
    return ratio, float(chdtrc(1, ratio))


def binomial(misses: int, trials: int, miss_rate: float) -> float:
    """The exact two-sided p-value: twice the smaller tail."""
    above = 1 - bdtr(misses - 1, trials, miss_rate) if misses else 1.0
    return float(min(2 * min(bdtr(misses, trials, miss_rate), above), 1.0))


def traffic_light(misses: int, trials: int, miss_rate: float = 0.01) -> str:
    """Basel's zones: yellow from a cumulative probability of 95%, red from 99.99%.

    On few trials one miss takes that probability far past 95%. So a zone also needs a count that a correct model
    reaches no more often than it reaches that zone in Basel's own 250 days: 10.8% for yellow, 0.025% for red.
    """
    if not misses:
        return "green"
    at_most = bdtr(misses, trials, miss_rate)
    at_least = bdtrc(misses - 1, trials, miss_rate)
    for zone, cumulative, basel_misses in (("red", 0.9999, 10), ("yellow", 0.95, 5)):
        if at_most >= cumulative and at_least <= bdtrc(basel_misses - 1, 250, 0.01):
            return zone
    return "green"


def _simulated_p(statistic: Floats, null: Floats) -> Floats:
    return np.asarray(((null >= statistic - 1e-9).sum(axis=0) + 1) / (len(null) + 1))


def clustering(missed: Flags, miss_rate: float) -> tuple[Floats, Floats]:
    """Independence, conditional coverage and the Weibull duration test: their ratios, and their p-values.

    The first is exact and the others simulated: with rare misses and whole days, chi-squared ones are far off.
    """
    ratios = clustering_ratios(np.flatnonzero(missed), len(missed), miss_rate)
    p_values = _simulated_p(ratios, _clustering_null(len(missed), miss_rate))
    p_values[0] = _independence_p(missed)
    return ratios, p_values


def _independence_p(missed: Flags) -> float:
    """Given the count of misses, whatever their rate, the number of their runs is hypergeometric."""
    count = int(missed.sum())
    hits = len(missed) - count
    if count < 2 or not hits:
        return 1.0
    runs = np.arange(1, min(count, hits + 1) + 1)
    runs_seen = int(missed[0] + (missed[1:] & ~missed[:-1]).sum())
    cells = np.array([count - runs, runs, runs, hits + 1 - runs])  # the four transitions, with a hit at either end
    ratios = xlogy(cells, cells).sum(axis=0)
    logs = np.log(runs) - gammaln(cells + 1).sum(axis=0)
    weights = np.exp(logs - logs.max())
    beyond = np.sign(np.round(ratios - ratios[runs_seen - 1], 9))
    return float(weights @ (beyond + 1) / 2 / weights.sum())  # a tie counts half, since the counts are few


@lru_cache(maxsize=512)
def _clustering_null(count: int, miss_rate: float) -> Floats:
    rng = np.random.default_rng(count)
    return np.array(
        [clustering_ratios(np.flatnonzero(rng.random(count) < miss_rate), count, miss_rate) for _ in range(_DRAWS)]
    )


def long_run_variance(values: Floats, lags: int) -> Floats:
    """Newey and West's, along the last axis, about zero: Bartlett's weights are those of moving sums."""
    running_sums = np.pad(values, [(0, 0)] * (values.ndim - 1) + [(lags + 1, lags)]).cumsum(axis=-1)
    moving_sums = running_sums[..., lags + 1 :] - running_sums[..., : -lags - 1]
    return np.asarray((moving_sums**2).sum(axis=-1) / ((lags + 1) * values.shape[-1]))


def _count_statistic(missed: Flags, miss_rate: float, steps: int) -> Floats:
    excess = np.asarray(missed - miss_rate)
    variance = np.maximum(long_run_variance(excess, steps - 1), miss_rate * (1 - miss_rate))
    return np.asarray(excess.sum(axis=-1) / np.sqrt(missed.shape[-1] * variance))


def newey_west(missed: Flags, miss_rate: float, steps: int) -> tuple[float, float]:
    """The count of misses of overlapping outcomes in standard errors at lag h - 1, and its p-value.

    The p-value is simulated on a random walk's overlapping changes, since that lag understates the error.
    """
    statistic = _count_statistic(missed, miss_rate, steps)
    miss_rates = _USUAL_MISS_RATES if miss_rate in _USUAL_MISS_RATES else (miss_rate,)
    null = _count_nulls(len(missed), steps, miss_rates)[miss_rate]
    too_many = float(_simulated_p(statistic, null))
    too_few = float(_simulated_p(-statistic, -null))
    return float(statistic), min(2 * min(too_many, too_few), 1.0)


@lru_cache(maxsize=256)
def _count_nulls(count: int, steps: int, miss_rates: tuple[float, ...]) -> dict[float, Floats]:
    """By miss rate, draws of `_count_statistic` under a correct model. The miss rates share their random walks."""
    rng = np.random.default_rng(count)
    parts = []
    for _ in range(40 if count < 1500 else 20):
        walk = rng.standard_normal((50, count + steps)).cumsum(axis=1)
        sizes = np.abs(walk[:, steps:] - walk[:, :-steps]) / np.sqrt(steps)
        parts.append([_count_statistic(sizes > -ndtri(rate / 2), rate, steps) for rate in miss_rates])
    return dict(zip(miss_rates, np.concatenate(parts, axis=1), strict=True))


def shortfall_test(ranks: Floats, tail: float) -> tuple[float, float]:
    """Du and Escanciano's test of expected shortfall, from where the outcomes fell in their forecasts.

    A positive statistic means that the low tail was understated. The p-value is two-sided.
    """
    depth = np.maximum(tail - ranks, 0.0) / tail
    statistic = (depth.mean() - tail / 2) / np.sqrt(tail * (1 / 3 - tail / 4) / len(ranks))
    return float(statistic), float(2 * ndtr(-abs(statistic)))


def ljung_box(values: Floats, lags: int) -> tuple[float, float]:
    """Ljung and Box's statistic for autocorrelation up to so many lags, and its p-value.

    A short sequence is tested to the lags that it has. A constant one shows no autocorrelation.
    """
    from statsmodels.tsa.stattools import acf, q_stat  # it takes a second to load

    lags = min(lags, len(values) - 1)
    if lags < 1 or not (values - values.mean()).any():
        return 0.0, 1.0
    # `acorr_ljungbox` gives the same without the Fourier transform, in a time that grows with the length squared.
    autocorrelations = acf(values, nlags=lags, fft=True)[1:]
    statistics, p_values = q_stat(autocorrelations, len(values))
    return float(statistics[-1]), float(p_values[-1])


def split_sample(missed: Flags) -> tuple[float, float]:
    """Across (origins, series): the slope of each series' misses in the first half on those in the second."""
    from scipy.special import stdtr

    counts = [half.sum(axis=0) for half in np.array_split(missed, 2)]
    first = counts[0] - counts[0].mean()
    second = counts[1] - counts[1].mean()
    if len(first) < 3 or not (first.any() and second.any()):
        return 0.0, 1.0
    slope = first @ second / (second @ second)
    error = np.sqrt(((first - slope * second) ** 2).sum() / (len(first) - 2) / (second @ second))
    return float(slope), float(2 * stdtr(len(first) - 2, -abs(slope) / max(error, 1e-300)))
