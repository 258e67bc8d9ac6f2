"""Historical simulation, filtered by an exponentially weighted volatility."""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
from pydantic import Field

from curvecast._numeric import Floats
from curvecast.history import History
from curvecast.models.baselines._random_walk import Driftless
from curvecast.models.core._ewma_kernels import ewma_paths, ewma_variances
from curvecast.models.core._windowed_model import since
from curvecast.models.filtered._pareto_tails import FilteredModel

_WARM_UP = 30  # changes whose mean square starts the recursion


@dataclass(frozen=True, eq=False)
class FittedEwma(Driftless):
    """Past shocks, and today's exponentially weighted variance at which they are replayed."""

    shocks: Floats  # (dates, series) standardised changes, centred
    variance: Floats  # (series,) of the next step
    floor: Floats  # (series,) the least variance
    decay: float

    def update(self, history: History) -> Self:
        changes = np.diff(since(history, self.history.dates[-1]).states, axis=0)
        variance = ewma_variances(np.ascontiguousarray(changes), self.variance, self.decay, self.floor)[-1]
        return replace(self, history=history, variance=variance)

    def simulate(self, steps: int, paths: int, rng: np.random.Generator) -> Floats:
        draws = rng.integers(len(self.shocks), size=(paths, steps))
        today = self.history.last(1).states[0].copy()
        return self.history.to_levels(ewma_paths(today, self.variance, self.shocks, draws, self.decay))

    def marginals(self, step: int, paths: int, rng: np.random.Generator) -> Floats:
        if step > 1:
            return super().marginals(step, paths, rng)
        return self.history.to_levels(self.history.last(1).states[0] + np.sqrt(self.variance) * self.shocks)


class EwmaFilteredSimulation(FilteredModel):
    """Resample whole days of changes, each rescaled from its own volatility to the path's.

    The volatility is exponentially weighted by `decay`, and goes on along each path. With `tails="pot"`,
    generalised Pareto tails replace the largest shocks.
    """

    name: ClassVar[str] = "ewma-fhs"
    separable: ClassVar[bool] = True

    decay: float = Field(
        0.94, gt=0, lt=1, description="The weight of the previous variance in each update of the volatility."
    )
    variance_floor: float = Field(
        1e-3,
        ge=0,
        lt=1,
        description="The least variance, as a share of the window's. It matters for rates that stand still.",
    )

    def fit(self, history: History) -> FittedEwma:
        changes = np.ascontiguousarray(np.diff(self.recent(history).states, axis=0))
        squares = changes**2
        floor = self.variance_floor * squares.mean(axis=0)
        earliest = squares[:_WARM_UP]
        start = np.where(earliest.any(axis=0), earliest.mean(axis=0), squares.mean(axis=0))
        variances = ewma_variances(changes, start, self.decay, floor)
        shocks = np.divide(changes, np.sqrt(variances[:-1]), out=np.zeros_like(changes), where=changes != 0)
        return FittedEwma(history, self.pool(shocks), variances[-1], floor, self.decay)
