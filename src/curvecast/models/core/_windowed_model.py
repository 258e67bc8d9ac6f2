"""How much of a history a model looks at."""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np
from pydantic import Field

from curvecast.history import History
from curvecast.models.core._interface import Model
from curvecast.schemas import Unit


class WindowedModel(Model):
    """A model that is fitted to the latest observations."""

    usual_windows: ClassVar[Mapping[Unit, int]] = {"d": 1000}  # all the history for a unit not named

    window: int | None = Field(
        None,
        ge=3,
        description="The number of past observations that the model is fitted to. The default depends on the step.",
    )
    expanding: bool = Field(
        False, description="Whether the model is fitted to the whole history, instead of to a rolling window."
    )

    def recent(self, history: History) -> History:
        """The part of the history that the model is fitted to."""
        if self.expanding:
            return history
        return history.last(self.window or self.usual_windows.get(history.unit or "d"))

    def minimum_history(self, unit: Unit, steps: int) -> int:
        return self.window or super().minimum_history(unit, steps)


def since(history: History, first: np.datetime64) -> History:
    """The part of a history from a date on, that date included."""
    return history.last(int((history.dates >= first).sum()))
