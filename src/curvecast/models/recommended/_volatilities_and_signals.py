"""What `recommended` combines: six views of volatility and six signals for the mean, each known at its date."""

from dataclasses import dataclass, replace

import numpy as np

from curvecast._numeric import Dates, Floats, Ints
from curvecast.history import History
from curvecast.models.recommended._filter_kernels import SLOTS, filter_members, season
from curvecast.schemas import Unit

SIGNAL_NAMES = (
    "the last change",
    "the neighbours' last change",
    "momentum",
    "a kink in the curve",
    "the slope, as forwards imply",
    "reversion to the mean, as in dns-ar",
)
_LEVEL_OFFSET, _LEVEL_POWER = 0.02, 0.75


@dataclass(frozen=True)
class Recipe:
    """Where the combination starts, before any outcome is known. Chosen on US and German data up to 2012."""

    half_lives: tuple[float, ...]  # in steps
    prior: tuple[float, ...]
    power: float  # absolute daily changes are steadier than their squares
    knots: tuple[int, ...]  # the horizons at which the weights are learnt
    persistence: float  # variance grows with the horizon to the power 1 + this
    walk_worth: float  # the independent outcomes that the random walk's mean is worth

    @property
    def names(self) -> list[str]:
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
    weekday, week = (dates.astype(np.int64) + 3) % 7, (dates - dates.astype("datetime64[M]")).astype(np.int64) // 7
    return np.column_stack([weekday, 7 + 5 * weekday + week])


@dataclass(frozen=True, eq=False)
class Members:
    """The arrays have a row for each date of the history that was filtered, but its first."""

    recipe: Recipe
    state: tuple[Floats, Floats, Floats]
    last: np.datetime64
    daily: bool
    scales: Floats  # (dates, series, members), to the recipe's power
    signals: Floats  # (dates, series, signals)
    seasons: Floats  # (dates, series)

    @classmethod
    def of(cls, history: History) -> "Members":
        count, none = len(history.series), np.empty(0)
        state = (np.zeros((count, 16)), np.zeros((SLOTS, count)), np.zeros(SLOTS))
        return cls(
            RECIPES[history.unit or "d"], state, history.dates[0], history.unit == "d", none, none, none
        ).continued(history)

    def continued(self, history: History) -> "Members":
        """Over the dates that follow."""
        new, recipe = history.last(int((history.dates >= self.last).sum())), self.recipe
        levels = np.maximum(new.true_values, 0.0)
        heights = np.where(~new.is_rate, 1.0, (levels + _LEVEL_OFFSET) ** _LEVEL_POWER)
        neighbours = np.tile(np.arange(len(new.series)), (2, 1)).T.copy()
        for own in map(new.columns_of, new.curves):
            neighbours[own[1:], 0], neighbours[own[:-1], 1] = own[:-1], own[1:]
        state = (self.state[0].copy(), self.state[1].copy(), self.state[2].copy())
        slots, decays = _slots(new.dates[1:] if self.daily else new.dates[:0]), 0.5 ** (1 / np.array(recipe.half_lives))
        scales, signals, seasons = filter_members(
            np.ascontiguousarray(new.states),
            np.ascontiguousarray(heights),
            neighbours,
            slots,
            decays,
            np.array(recipe.prior),
            recipe.power,
            *state,
        )
        return replace(self, state=state, last=new.dates[-1], scales=scales, signals=signals, seasons=seasons)

    def seasons_ahead(self, steps: int) -> Floats:
        """(steps, series) factors of the coming weekdays."""
        if not self.daily:
            return np.ones((steps, len(self.state[0])))
        days = np.busday_offset(self.last, np.arange(1, steps + 1), roll="backward")
        return np.array([season(self.state[1], self.state[2], slots) for slots in _slots(days)])
