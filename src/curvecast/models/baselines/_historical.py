"""Unfiltered historical simulation."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from curvecast._numeric import Floats
from curvecast.errors import ModelError
from curvecast.history import History
from curvecast.models.core._interface import FittedModel
from curvecast.models.core._windowed_model import WindowedModel
from curvecast.schemas import Unit


@dataclass(frozen=True, eq=False)
class FittedHistorical(FittedModel):
    """A window of the past, whose stretches are replayed from today's values."""

    past: Floats  # (dates, series) states whose changes are replayed

    def mean(self, steps: int) -> Floats:
        self._starts(steps)  # refuses a horizon that is too long
        # A sum of overlapping changes telescopes to the last few states less the first few.
        sums = (self.past[: -steps - 1 : -1] - self.past[:steps]).cumsum(axis=0)
        return self._from_today(sums / (len(self.past) - np.arange(1, steps + 1))[:, None])

    def simulate(self, steps: int, paths: int, rng: np.random.Generator) -> Floats:
        # Each stretch is replayed equally often, which keeps needless noise out of the tails.
        starts = np.resize(rng.permutation(self._starts(steps)), paths)[:, None]
        return self._from_today(self.past[starts + np.arange(1, steps + 1)] - self.past[starts])

    def marginals(self, step: int, paths: int, rng: np.random.Generator) -> Floats:
        return self._from_today(self.past[step:] - self.past[: self._starts(step)])

    def _starts(self, steps: int) -> int:
        """How many stretches of so many steps the window holds."""
        if len(self.past) <= steps + 1:
            raise ModelError(f"{len(self.past)} observations are too few to replay {steps} steps. Widen the window.")
        return len(self.past) - steps

    def _from_today(self, changes: Floats) -> Floats:
        return self.history.to_levels(self.history.last(1).states[0] + changes)


class Historical(WindowedModel):
    """Replay every past stretch of the horizon's length from today's curve: 1,000 days, or all months.

    Changes keep their size and their trend. `window` sets how many observations are replayed.
    """

    name: ClassVar[str] = "historical"
    separable: ClassVar[bool] = True

    def fit(self, history: History) -> FittedHistorical:
        return FittedHistorical(history, self.recent(history).states)

    def minimum_history(self, unit: Unit, steps: int) -> int:
        return self.window or max(super().minimum_history(unit, steps), 2 * steps)
