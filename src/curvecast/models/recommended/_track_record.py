"""Days and weeks ahead: intervals corrected by their own record of misses, and skewed as far as the errors are."""

from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats, kernel

_MISS_RATES = np.array([0.1, 0.05, 0.01])  # of the central intervals that are tracked
_LEARNING_RATE = 0.001
_OPTIMISM = 0.025  # errors seen in the fit understate later ones by the horizon to this power: 6% at ten steps
_SKEW_HALF_LIFE = 120  # steps
_SYMMETRY_WORTH = 500  # independent outcomes
_LARGEST_ERROR = 4.0  # deviations; one outlier is no evidence of skew


@dataclass(frozen=True, eq=False)
class TrackRecord:
    """Stretches symmetric standardised errors at one horizon. It keeps their order, and so their dependence."""

    sizes: Floats  # (intervals, series): where the symmetric intervals end
    corrected: Floats  # and where they should
    skew: Floats  # (series,): the share by which the variance of rises is larger, and that of falls smaller

    @classmethod
    def of(cls, errors: Floats, pool: Floats, step: int) -> "TrackRecord":
        """From past (origins, series) errors in order of time, and (draws, series) of the symmetric forecast."""
        sizes = np.quantile(pool, 1 - _MISS_RATES / 2, axis=0)
        start = sizes * step**_OPTIMISM
        tracked = _track(np.abs(errors), start, _MISS_RATES, _LEARNING_RATE, step)
        return cls(sizes, np.maximum.accumulate(tracked, axis=0), _skew(errors, step))

    def applied(self, draws: Floats) -> Floats:
        """(..., series) draws, stretched linearly between the intervals' ends and in proportion beyond the last."""
        result = draws.copy()
        for series in np.flatnonzero(self.sizes[-1] > 0):
            ends = np.append(0.0, self.sizes[:, series])
            corrected = np.append(0.0, self.corrected[:, series])
            size = np.abs(draws[..., series])
            sign = np.sign(draws[..., series])
            stretched = np.interp(size, ends, corrected) * np.maximum(size / ends[-1], 1.0)
            result[..., series] = sign * stretched * np.sqrt(1 + sign * self.skew[series])
        return result


@kernel
def _track(sizes: Floats, start: Floats, miss_rates: Floats, learning_rate: float, step: int) -> Floats:
    """Where each interval ends after walking through the (origins, series) sizes of errors.

    A miss widens an interval and a hit narrows it, in the ratio at which the right share of misses leaves it alone.
    Each error meets the interval as it stood `step` origins earlier, when its forecast was made.
    """
    origins, count = sizes.shape
    ends = np.empty_like(start)
    path = np.empty(origins + 1)
    for interval, miss_rate in enumerate(miss_rates):
        gain = learning_rate / miss_rate**0.75 / np.sqrt(step)
        widen = np.exp(gain * (1 - miss_rate))
        narrow = np.exp(-gain * miss_rate)
        for series in range(count):
            path[0] = start[interval, series]
            for origin in range(origins):
                missed = sizes[origin, series] > path[max(origin + 1 - step, 0)]
                path[origin + 1] = path[origin] * (widen if missed else narrow)
            ends[interval, series] = path[origins]
    return ends


def _skew(errors: Floats, step: int) -> Floats:
    """Recent errors' upper less lower semivariance, over their variance; half pooled, and shrunk towards none."""
    if not len(errors):
        return np.zeros(errors.shape[1])
    limit = _LARGEST_ERROR * np.sqrt((errors**2).mean(axis=0))
    errors = errors.clip(-limit, limit)
    weights = 0.5 ** (np.arange(len(errors))[::-1] / _SKEW_HALF_LIFE)
    variance = weights @ errors**2
    own = weights @ (errors * np.abs(errors)) / np.where(variance > 0, variance, np.inf)
    independent = weights.sum() ** 2 / (weights**2).sum() / step
    return np.asarray((own + own.mean()) / 2 * independent / (independent + _SYMMETRY_WORTH))
