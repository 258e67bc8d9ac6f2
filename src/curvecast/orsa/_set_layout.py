"""Paths of any model, laid out as another system wants them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.orsa._results import labelled
from curvecast.schemas import ScenarioLayout

_PIECE_VALUES = 250_000  # as text, a number takes some twenty times its own memory
_KEY_COLUMNS = ("model", "horizon", "path", "step", "time", "series")


@dataclass(frozen=True)
class SetSeries:
    """One series of a scenario set. Its `kind` decides which conventions apply to it."""

    name: str
    kind: Literal["zero rate", "price", "other"]
    meaning: str


@dataclass(frozen=True, eq=False)
class SetLayout:
    """How a set's levels become the rows of a file.

    Attributes:
        settings: The user's choices.
        place: Their key in the configuration, for messages.
        series: In the order of the last axis of the levels.
        time_name: The heading of the times, where they run down.
        times: From 0, as far as the longest paths run.
        usually_has_time_zero: What holds if the settings do not say.
    """

    settings: ScenarioLayout
    place: str
    series: Sequence[SetSeries]
    time_name: str
    times: np.ndarray
    usually_has_time_zero: bool

    def __post_init__(self) -> None:
        ours = [series.name for series in self.series]
        for name, new_name in self.settings.names.items():
            if name not in ours:
                raise InputError(f"{self.place}.names: the set has no series '{name}'. Choose from {', '.join(ours)}.")
            if [*self.names, *_KEY_COLUMNS].count(new_name) > 1:
                raise InputError(
                    f"{self.place}.names: '{new_name}' already names a series or a column. Give {name} another name."
                )

    @property
    def names(self) -> list[str]:
        """The series as the file calls them."""
        return [self.settings.names.get(series.name, series.name) for series in self.series]

    @property
    def has_time_zero(self) -> bool:
        return self.usually_has_time_zero if self.settings.time_zero is None else self.settings.time_zero

    def rows(self, paths: int, steps: int) -> int:
        """How many rows so many paths of so many steps take."""
        return paths * (len(self.series) if self.settings.time == "across" else steps + self.has_time_zero)

    def pieces(self, chunks: Iterable[Floats], **labels: str) -> Iterator[pd.DataFrame]:
        """From (paths, times, series) levels that begin at time 0. `labels` are columns that come before `path`."""
        lay_out = self._across if self.settings.time == "across" else self._down
        done = 0
        for chunk in chunks:
            size = max(_PIECE_VALUES // (len(self.times) * len(self.series)), 1)
            for first in range(0, len(chunk), size):
                values = self._in_conventions(chunk[first : first + size])
                numbers = done + 1 + np.arange(len(values))
                yield labelled(lay_out(values, numbers), **labels)
                done += len(values)

    def conventions(self, about: Mapping[str, object]) -> pd.DataFrame:
        """`topic, item, value`: what is said `about` the set, then its layout, then each series."""
        shape = f"a row for each path and {self.time_name}, and a column for each series"
        if self.settings.time == "across":
            shape = f"a row for each path and series, and a column for each {self.time_name}"
        layout = {
            "shape": f"time {self.settings.time}: {shape}",
            "time zero": "included" if self.has_time_zero else "not included",
            "units": "rates, spreads and returns are decimals: 0.03 is 3%",
        }
        kinds = {series.kind for series in self.series}
        if "zero rate" in kinds:
            layout["compounding of zero rates"] = self.settings.zero_rates
        if "price" in kinds:
            layout["assets"] = "indices: the level at that time"
        if "price" in kinds and self.settings.assets == "returns":
            layout["assets"] = "returns: the level over that a step before, less 1; not annualised, and empty at time 0"
        meanings = {name: series.meaning for name, series in zip(self.names, self.series, strict=True)}
        topics: dict[str, Mapping[str, object]] = {"set": about, "layout": layout, "series": meanings}
        rows = [(topic, item, value) for topic, items in topics.items() for item, value in items.items()]
        return pd.DataFrame(rows, columns=["topic", "item", "value"])

    @property
    def _written_times(self) -> np.ndarray:
        return self.times if self.has_time_zero else self.times[1:]

    def _in_conventions(self, levels: Floats) -> Floats:
        values = levels.copy()
        kinds = np.array([series.kind for series in self.series])
        if self.settings.zero_rates == "annual":
            values[..., kinds == "zero rate"] = np.expm1(levels[..., kinds == "zero rate"])
        if self.settings.assets == "returns":
            prices = levels[..., kinds == "price"]
            values[:, 1:, kinds == "price"] = prices[:, 1:] / prices[:, :-1] - 1
            values[:, 0, kinds == "price"] = np.nan
        return values if self.has_time_zero else values[:, 1:]

    def _down(self, values: Floats, numbers: np.ndarray) -> pd.DataFrame:
        times = self._written_times[: values.shape[1]]
        keys = {"path": np.repeat(numbers, len(times)), self.time_name: np.tile(times, len(numbers))}
        table = pd.DataFrame(values.reshape(-1, len(self.series)), columns=self.names)
        return labelled(table, **keys)

    def _across(self, values: Floats, numbers: np.ndarray) -> pd.DataFrame:
        """Paths that end before the last time leave the rest of their row empty."""
        headings = [f"{time:.10g}" for time in self._written_times]
        rows = np.full((len(numbers) * len(self.series), len(headings)), np.nan)
        rows[:, : values.shape[1]] = values.transpose(0, 2, 1).reshape(len(rows), -1)
        keys = {"path": np.repeat(numbers, len(self.series)), "series": self.names * len(numbers)}
        return labelled(pd.DataFrame(rows, columns=headings), **keys)
