"""The one interface of every model."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast._parallel import ParallelMap
from curvecast.history import History
from curvecast.schemas import Settings, Unit

_CHUNK_VALUES = 4_000_000
# The least history that a model asks for unless it says otherwise.
_USUAL_MINIMUM: dict[Unit, int] = {"d": 250, "w": 104, "m": 60, "q": 24}


@dataclass(frozen=True, eq=False)
class FittedModel(ABC):
    """Parameters, and the history from whose last date the forecasts start.

    A step is one row of that history: a trading day, a week, a month or a quarter. Results are
    levels, with the history's series on the last axis.
    """

    history: History

    def __init_subclass__(cls) -> None:
        # `dataclass` would print every array, unless the class has a `__repr__` of its own.
        super().__init_subclass__()
        cls.__repr__ = cls.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.history!r})"

    def update(self, history: History) -> Self:
        """The same parameters, moved on to the end of a longer history of the same series."""
        return replace(self, history=history)

    @abstractmethod
    def mean(self, steps: int) -> Floats:
        """(steps, series): the point forecast for each step ahead."""

    @abstractmethod
    def simulate(self, steps: int, paths: int, rng: np.random.Generator) -> Floats:
        """(paths, steps, series), using no randomness but `rng`."""

    def marginals(self, step: int, paths: int, rng: np.random.Generator) -> Floats:
        """(draws, series): equally likely values of each series at one step. A row need not be a scenario.

        Override it where the distribution is known without simulation.
        """
        return np.concatenate([chunk[:, -1].copy() for chunk in self.in_chunks(step, paths, rng)])

    def in_chunks(self, steps: int, paths: int, rng: np.random.Generator) -> Iterator[Floats]:
        """`simulate`, some paths at a time, so that any number fits in memory."""
        size = max(_CHUNK_VALUES // (steps * len(self.history.series)), 1)
        return (self.simulate(steps, min(size, paths - done), rng) for done in range(0, paths, size))

    def describe(self, steps: int = 1) -> dict[str, pd.DataFrame]:
        """Tables, by name, that explain this fit in the report, for a forecast of so many steps."""
        return {}


class Model(Settings, ABC):
    """A model is its settings. It sees only the history handed to `fit`, so it cannot look ahead."""

    name: ClassVar[str]
    units: ClassVar[tuple[Unit, ...]] = ("d", "w", "m", "q")  # the steps that it is made for
    separable: ClassVar[bool] = False  # whether each series' marginals ignore the other series

    @abstractmethod
    def fit(self, history: History) -> FittedModel:
        """Fit to a history without gaps, as `History.until` gives it. Raise `ModelError` if that fails."""

    def minimum_history(self, unit: Unit, steps: int) -> int:
        """The fewest observations from which the model forecasts that many steps."""
        return _USUAL_MINIMUM[unit]

    def refit_interval(self, unit: Unit) -> int:
        """Weekdays, weeks or months between fits; in between, a fit is only updated."""
        return 1

    def with_indices(self, indices: Mapping[str, float]) -> Self:
        """This model, told the period of each projection curve's index, in years. Few models need to know."""
        return self

    def check_curves(self, history: History) -> None:
        """Raise `InputError` if a setting names a curve that the history lacks. A run asks before any fit."""

    def study(self, history: History, spread: ParallelMap) -> dict[str, pd.DataFrame]:
        """Tables for the report that take many fits, such as standard errors. `spread` shares them out."""
        return {}
