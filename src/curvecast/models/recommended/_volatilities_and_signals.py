"""What `recommended` combines: six views of volatility and six signals for the mean, each known at its date."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Dates, Floats, Ints
from curvecast.history import History
from curvecast.models.core._windowed_model import since
from curvecast.models.recommended._filter_kernels import AVERAGES, SLOTS, filter_members, season
from curvecast.schemas import Unit

SIGNAL_NAMES = (
    "the last change",
    "the neighbours' last change",
    "momentum",
    "a kink in the curve",
    "the slope, as forwards imply",
    "reversion to the mean, as in dns-ar",
)
_LEVEL_OFFSET = 0.02
_LEVEL_POWER = 0.75


@dataclass(frozen=True)
class Recipe:
    """Where the combination starts, before any outcome is known. Chosen on US and German data up to 2012."""

    half_lives: tuple[float, ...]  # in steps
    prior: tuple[float, ...]  # each member's weight
    power: float  # absolute daily changes are steadier than their squares
    knots: tuple[int, ...]  # the horizons at which the weights are learnt
    persistence: float  # variance grows with the horizon to the power 1 + this
    walk_worth: float  # the independent outcomes that the random walk's mean is worth

    @property
    def names(self) -> list[str]:
        """Each member, as the report describes it."""
        averages = [
            f"recent volatility, as in ewma-fhs, with a half-life of {steps:g} steps" for steps in self.half_lives
        ]
        return [
            *averages,
            "the whole history's volatility, as in historical",
            "the whole history's, scaled to today's level of rates",
        ]


RECIPES: dict[Unit, Recipe] = {
    "d": Recipe((3, 14, 70, 350), (0.28, 0.38, 0.2, 0.08, 0.02, 0.04), 1.0, (1, 4, 10, 40), 0.0, 200),
    "w": Recipe((3, 10, 40, 150), (0.15, 0.3, 0.25, 0.1, 0.05, 0.15), 1.0, (1, 4, 13, 52), 0.05, 400),
    "m": Recipe((3, 6, 18, 60), (0.05, 0.15, 0.05, 0.05, 0.3, 0.4), 2.0, (1, 3, 12, 36), 0.135, 1000),
    "q": Recipe((2, 4, 8, 20), (0.05, 0.1, 0.05, 0.1, 0.3, 0.4), 2.0, (1, 4, 12), 0.1, 500),
}


def _slots(dates: Dates) -> Ints:
    """(dates, 2): the seasonal slots of each date's weekday, and of that weekday in its week of the month."""
    weekday = (dates.astype(np.int64) + 3) % 7  # day 0 was a Thursday
    week = (dates - dates.astype("datetime64[M]")).astype(np.int64) // 7
    return np.column_stack([weekday, 7 + 5 * weekday + week])


def _neighbours(history: History) -> Ints:
    """(series, 2): the columns of the next shorter and the next longer tenor; a series' own where there is none."""
    shorter = np.arange(len(history.series))
    longer = shorter.copy()
    for curve in history.curves:
        columns = history.columns_of(curve)
        shorter[columns[1:]] = columns[:-1]
        longer[columns[:-1]] = columns[1:]
    return np.column_stack([shorter, longer])


class FilterState(NamedTuple):
    """What the filter carries from one date to the next."""

    averages: Floats  # (series, AVERAGES)
    season_sums: Floats  # (SLOTS, series)
    season_counts: Floats  # (SLOTS,)


@dataclass(frozen=True, eq=False)
class Members:
    """The six views of volatility, which are the members of the combination, and the six signals, through time.

    The arrays have a row for each date of the history that was filtered, but its first.
    """

    recipe: Recipe
    state: FilterState
    last: np.datetime64  # the latest date that was filtered
    daily: bool  # only days have seasons
    scales: Floats  # (dates, series, members), to the recipe's power
    signals: Floats  # (dates, series, signals)
    seasons: Floats  # (dates, series)

    @classmethod
    def of(cls, history: History) -> "Members":
        """Filtered over a whole history."""
        count = len(history.series)
        state = FilterState(np.zeros((count, AVERAGES)), np.zeros((SLOTS, count)), np.zeros(SLOTS))
        recipe = RECIPES[history.unit or "d"]
        empty = np.empty(0)
        start = cls(recipe, state, history.dates[0], history.unit == "d", empty, empty, empty)
        return start.continued(history)

    def continued(self, history: History) -> "Members":
        """Filtered on, over the dates of a longer history that follow `last`."""
        new = since(history, self.last)
        levels = np.maximum(new.true_values, 0.0)
        heights = np.where(new.is_rate, (levels + _LEVEL_OFFSET) ** _LEVEL_POWER, 1.0)
        seasonal_dates = new.dates[1:] if self.daily else new.dates[:0]
        decays = 0.5 ** (1 / np.array(self.recipe.half_lives))
        state = FilterState(*(array.copy() for array in self.state))
        scales, signals, seasons = filter_members(
            np.ascontiguousarray(new.states),
            np.ascontiguousarray(heights),
            _neighbours(new),
            _slots(seasonal_dates),
            decays,
            np.array(self.recipe.prior),
            self.recipe.power,
            *state,
        )
        return replace(self, state=state, last=new.dates[-1], scales=scales, signals=signals, seasons=seasons)

    def seasons_ahead(self, steps: int) -> Floats:
        """(steps, series) factors of the coming weekdays."""
        if not self.daily:
            return np.ones((steps, len(self.state.averages)))
        days = np.busday_offset(self.last, np.arange(1, steps + 1), roll="backward")
        return np.array([season(self.state.season_sums, self.state.season_counts, slots) for slots in _slots(days)])
