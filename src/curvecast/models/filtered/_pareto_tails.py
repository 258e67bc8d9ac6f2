"""Peaks over threshold: generalised Pareto tails in place of the few largest shocks."""

from typing import Literal

import numpy as np
from pydantic import Field

from curvecast._numeric import Floats
from curvecast.models.core._windowed_model import WindowedModel

_COPIES = 10  # of each day, spread evenly over its slice of the tail
_HEAVIEST = 0.45  # shape; from 0.5 the variance is infinite


class FilteredModel(WindowedModel):
    """A model that resamples whole days of standardised shocks."""

    tails: Literal["empirical", "pot"] = Field(
        "empirical",
        description=(
            "Whether extreme shocks are resampled as they were (`empirical`), or come from a distribution "
            "fitted to the peaks over a threshold (`pot`)."
        ),
    )
    tail_share: float = Field(
        0.1, gt=0, le=0.25, description="The share of the shocks on each side that `pot` treats as the tail."
    )

    def pool(self, shocks: Floats) -> Floats:
        """The rows to draw from, centred so that the window's trend does not become a forecast."""
        shocks = pareto_tails(shocks, self.tail_share) if self.tails == "pot" else shocks
        return np.ascontiguousarray(shocks - shocks.mean(axis=0))


def pareto_fit(excesses: Floats) -> tuple[Floats, Floats]:
    """Shape and scale by probability-weighted moments, of (count, series) excesses in falling order."""
    mean = excesses.mean(axis=0)
    weighted = (np.arange(len(excesses)) + 0.35) / len(excesses) @ excesses / len(excesses)
    ratio = np.divide(mean, mean - 2 * weighted, out=np.full_like(mean, 2.0), where=mean > 2 * weighted)
    shape = np.minimum(2 - ratio, _HEAVIEST)
    return shape, mean * (1 - shape)


def pareto_tails(shocks: Floats, share: float) -> Floats:
    """Copies of the (dates, series) shocks, with a fitted tail in place of this share of them on each side.

    Each shock keeps its rank in its series, so days keep their dependence.
    """
    from scipy.special import exprel

    count = max(int(share * len(shocks)), 2)
    columns = np.arange(shocks.shape[1])
    pool = np.tile(shocks, (_COPIES, 1, 1))
    ranks = np.arange(count) + (np.arange(_COPIES)[:, None] + 0.5) / _COPIES  # (copies, count), from the extreme
    depth = -np.log(ranks / count)[..., None]
    for sign in (1, -1):
        rows = np.argsort(-sign * shocks, axis=0, kind="stable")[: count + 1]
        peaks = sign * shocks[rows, columns]
        threshold = peaks[-1]
        shape, scale = pareto_fit(peaks[:-1] - threshold)
        pool[:, rows[:-1], columns] = sign * (threshold + scale * depth * exprel(shape * depth))
    return pool.reshape(-1, len(columns))
