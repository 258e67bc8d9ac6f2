"""The one interface of every model."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast._parallel import ParallelMap
from curvecast.errors import InputError
from curvecast.history import History
from curvecast.models.core._checked_forecasts import checked_mean, path_chunks
from curvecast.models.core._history_argument import convert_history_argument, history_to_fit, history_to_update
from curvecast.schemas import Settings, Unit

_CHUNK_VALUES = 4_000_000
# The least history that a model asks for unless it says otherwise.
_USUAL_MINIMUM: dict[Unit, int] = {"d": 250, "w": 104, "m": 60, "q": 24}


@dataclass(frozen=True, eq=False)
class FittedModel(ABC):
    """A fit: the parameters, and the history from whose last date the forecasts start.

    A step is one row of that history: a trading day, a week, a month or a quarter. Results are levels: continuous
    zero rates in decimals, and prices. `mean_frame` and `paths_frame` give them as labelled tables. `mean`,
    `simulate` and `marginals` give arrays, with the history's series on the last axis.
    """

    history: History

    def __init_subclass__(cls) -> None:
        # `dataclass` would print every array, unless the class has a `__repr__` of its own.
        super().__init_subclass__()
        cls.__repr__ = cls.__repr__  # type: ignore[method-assign]
        convert_history_argument(cls, "update", _history_to_update)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.history!r})"

    def update(self, history: History) -> Self:
        """The same parameters, moved on to the end of a longer history of the same series.

        A caller may pass a DataFrame, as to `Model.fit`. It holds the dates of the fit, and the new ones after them.
        """
        return replace(self, history=history)

    @abstractmethod
    def mean(self, steps: int) -> Floats:
        """(steps, series): the point forecast for each step ahead."""

    @abstractmethod
    def simulate(self, steps: int, paths: int, rng: np.random.Generator) -> Floats:
        """(paths, steps, series), using no randomness but `rng`."""

    def mean_frame(self, steps: int) -> pd.DataFrame:
        """The point forecast as a table: a row for each `step` ahead, from 1, and a column for each series.

        A forecast that explodes raises `ModelError`.

        >>> from curvecast.models import RandomWalk
        >>> month_ends = pd.to_datetime(["2024-01-31", "2024-02-29", "2024-03-31"])
        >>> rates = pd.DataFrame({"1Y": [0.020, 0.022, 0.021], "10Y": [0.030, 0.031, 0.033]}, month_ends)
        >>> RandomWalk().fit(rates).mean_frame(2)  # doctest: +NORMALIZE_WHITESPACE
                 1Y    10Y
        step
        1     0.021  0.033
        2     0.021  0.033
        """
        _check_count(steps, "mean_frame, steps")
        rows = pd.RangeIndex(1, steps + 1, name="step")
        return pd.DataFrame(checked_mean(self, steps), rows, self.history.names)

    def paths_frame(self, steps: int, paths: int = 1000, seed: int | np.random.Generator = 0) -> pd.DataFrame:
        """Simulated paths as a table: a row for each `path` and `step`, both from 1, and a column for each series.

        `seed` is a whole number, which always gives the same paths, or a generator to draw from. Paths that explode
        raise `ModelError`.

        >>> from curvecast.models import RandomWalk
        >>> month_ends = pd.to_datetime(["2024-01-31", "2024-02-29", "2024-03-31"])
        >>> rates = pd.DataFrame({"1Y": [0.020, 0.022, 0.021], "10Y": [0.030, 0.031, 0.033]}, month_ends)
        >>> paths = RandomWalk().fit(rates).paths_frame(steps=12, paths=5000)
        >>> in_a_year = paths.xs(12, level="step")
        >>> in_a_year.quantile([0.005, 0.995]).round(2)
                 1Y   10Y
        0.005  0.01  0.02
        0.995  0.04  0.05
        """
        _check_count(steps, "paths_frame, steps")
        _check_count(paths, "paths_frame, paths")
        if not (isinstance(seed, np.random.Generator) or (isinstance(seed, Integral) and seed >= 0)):
            raise InputError(f"paths_frame, seed: {seed!r} is no seed. Give a whole number from 0, or a generator.")
        levels = np.concatenate(list(path_chunks(self, steps, paths, np.random.default_rng(seed))))
        rows = pd.MultiIndex.from_product([range(1, paths + 1), range(1, steps + 1)], names=["path", "step"])
        return pd.DataFrame(levels.reshape(len(rows), -1), rows, self.history.names)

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
    """A model is its settings. It sees only the history handed to `fit`, so it cannot look ahead.

    A subclass sets `name`, declares its settings as pydantic fields, and writes `fit` for a `History`. It then takes
    a DataFrame too. Its repr shows the settings that differ from their defaults.

    >>> from curvecast.models import EwmaFilteredSimulation
    >>> EwmaFilteredSimulation(decay=0.97, tails="empirical")
    EwmaFilteredSimulation(decay=0.97)
    """

    name: ClassVar[str]
    units: ClassVar[tuple[Unit, ...]] = ("d", "w", "m", "q")  # the steps that it is made for
    separable: ClassVar[bool] = False  # whether each series' marginals ignore the other series

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        convert_history_argument(cls, "fit", _history_to_fit)

    def __repr_args__(self) -> list[tuple[str | None, Any]]:
        changed = self.model_dump(exclude_defaults=True)
        return [(name, value) for name, value in super().__repr_args__() if name in changed]

    def __str__(self) -> str:
        return repr(self)

    @abstractmethod
    def fit(self, history: History) -> FittedModel:
        """Fit to a history without gaps, as `History.until` gives it. Raise `ModelError` if that fails.

        A caller may pass a DataFrame instead: dates down, tenors across (`3M`, `10Y`), and continuous zero rates in
        decimals. The step between its dates is the step of the forecasts.
        """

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


def _history_to_fit(model: Model, rates: object) -> History:
    return history_to_fit(rates, f"{type(model).__name__}.fit")


def _history_to_update(fitted: FittedModel, rates: object) -> History:
    return history_to_update(rates, fitted.history, f"{type(fitted).__name__}.update")


def _check_count(count: object, place: str) -> None:
    if not (isinstance(count, Integral) and int(count) >= 1):
        raise InputError(f"{place}: {count!r} is no count. Give a whole number from 1, such as 12.")


# With these converted, a subclass that only inherits one gets no copy, which would hide that of a second parent.
convert_history_argument(Model, "fit", _history_to_fit)
convert_history_argument(FittedModel, "update", _history_to_update)
