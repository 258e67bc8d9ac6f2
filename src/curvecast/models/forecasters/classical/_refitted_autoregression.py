"""The thesis's simulation of the functional components: refit them to resampled histories (Moudiki, 2.4.3)."""

from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats
from curvecast.models.forecasters._dynamics import Autoregression


@dataclass(frozen=True, eq=False)
class RefittedAutoregression(Autoregression):
    """Each path is the point forecast of an AR(1) fitted anew, to the scores plus resampled residuals.

    Whole dates of residuals are drawn. No shock comes after the origin, so the paths show the error of estimation
    alone. The mean stays that of the first fit.
    """

    def paths(self, past: Floats, shocks: Floats, rng: np.random.Generator) -> Floats:
        count = shocks.shape[1]
        centre = past.mean(axis=0)

        def pseudo_value(scores: Floats) -> Floats:
            return np.asarray(scores - centre + self.innovations[rng.integers(len(self.innovations), size=count)])

        # The regressions' sums are gathered date by date: whole histories for every path would not fit in memory.
        moments = np.zeros((4, *shocks.shape[1:]))
        level = pseudo_value(past[0])
        for scores in past[1:]:
            before = level
            level = pseudo_value(scores)
            moments += np.stack([before, level, before**2, before * level])
        mean_before, mean_after, mean_square, mean_product = moments / (len(past) - 1)
        variance = mean_square - mean_before**2
        covariance = mean_product - mean_before * mean_after
        slope = np.divide(covariance, variance, out=np.zeros_like(variance), where=variance > 1e-24)
        intercept = mean_after - slope * mean_before

        paths = np.empty_like(shocks)
        for step in range(len(shocks)):
            level = intercept + slope * level
            paths[step] = centre + level
        return paths
