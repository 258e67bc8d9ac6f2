"""RiskMetrics."""

from typing import ClassVar

import numpy as np
from pydantic import Field

from curvecast.history import History
from curvecast.models.baselines._random_walk import FittedWalk
from curvecast.models.core._windowed_model import WindowedModel


class RiskMetrics(WindowedModel):
    """A Gaussian random walk with an exponentially weighted covariance, scaled by the square root of time.

    `decay` is the weight of each change, as a share of the next one's.
    """

    name: ClassVar[str] = "riskmetrics"
    separable: ClassVar[bool] = True

    decay: float | None = Field(
        None,
        gt=0,
        lt=1,
        description=(
            "The weight of the previous covariance. By default it is 0.94 for days, and 0.97 for longer steps."
        ),
    )

    def fit(self, history: History) -> FittedWalk:
        changes = np.diff(self.recent(history).states, axis=0)
        usual_decay = 0.94 if history.unit == "d" else 0.97
        ages = np.arange(len(changes))[::-1]
        weights = (self.decay or usual_decay) ** ages
        return FittedWalk(history, changes.T * (weights / weights.sum()) @ changes)
