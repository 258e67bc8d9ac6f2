"""Rate changes over months and years: falls shrink with the level of rates, and rises do not.

Each side is half a Student t with a width of its own. The constants come from 12-month changes in eight countries'
government yields, 2022 included; docs/methods.md has the evidence.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from curvecast._numeric import Flags, Floats
from curvecast.history import History
from curvecast.schemas import STEPS_A_YEAR, Unit

FREEDOM = 12  # degrees, of the Student t
_PRIOR = 0.012  # the deviation of a year's change in the 5-year rate, anywhere
_PRIOR_YEARS = 15  # of a market's own history, that the prior is worth
_PRIOR_TAPER = 0.1  # it falls with the tenor to this power, from 1 to 30 years
_RECENT_SHARE = 0.25  # of the variance
_RECENT_HALF_LIFE = 0.75  # years
_GROWTH_WITHIN_A_YEAR = 1.135  # variance grows with time to this power: a year's is 1.4 times twelve months'
_GROWTH_BEYOND = 0.87  # and five years' is 4.1 times one year's
_KNEE = -0.005  # below this rate, falls shrink no further with the level, and the soft floor begins
_ROOM = 0.015  # from the knee down to the floor
_USUAL_RATE = 0.05  # at which the prior's falls are as wide as its rises
_GRID = 4001  # so that the reported quantiles fall on its points


@dataclass(frozen=True, eq=False)
class TwoPiece:
    """The deviations of one year's rises and falls from today's rates; the arrays are (series,)."""

    today: Floats
    applies: Flags  # to rates that have ever moved
    rise: Floats
    fall: Floats
    own_share: float  # of the long-run variance; the rest is the prior's

    @classmethod
    def of(cls, history: History) -> "TwoPiece":
        """From month ends, or from quarter ends where the history has no more."""
        unit: Unit = "q" if history.unit == "q" else "m"
        sampled = history.sampled(unit)
        rates = sampled.states
        levels = np.where(sampled.is_price, rates, sampled.true_values)  # a splice moves `rates` before a hole
        year = STEPS_A_YEAR[unit]
        is_rate = history.is_rate
        tenors = np.clip(np.where(is_rate, history.tenors, 1.0), 1, 30)
        prior = _PRIOR * (tenors / 5) ** -_PRIOR_TAPER
        outcomes = max(len(rates) - year, 0)
        return cls(
            today=rates[-1],
            applies=is_rate & (np.ptp(history.states, axis=0) > 0),
            rise=_yearly_deviation(rates, np.ones_like(rates), year, prior),
            fall=_yearly_deviation(rates, _room_to_fall(levels), year, prior),
            own_share=outcomes / (outcomes + _PRIOR_YEARS * year),
        )

    def deviations(self, years: Floats, learnt: Floats) -> tuple[Floats, Floats]:
        """(horizons, series) for rises and for falls, so many years ahead.

        `learnt` are the deviations that past errors give, alike on both sides. They rule the first weeks, and give way
        evenly over the first year; what is no rate keeps them.
        """
        growth = years ** np.where(years <= 1, _GROWTH_WITHIN_A_YEAR, _GROWTH_BEYOND)
        share = np.outer(np.minimum(years, 1.0), self.applies)
        kept = (1 - share) * learnt**2
        rise = np.sqrt(kept + share * np.outer(growth, self.rise**2))
        fall = np.sqrt(kept + share * np.outer(growth, self.fall**2))
        return rise, fall

    def floored(self, rates: Floats) -> Floats:
        """(..., series) rates that bend, below the knee or today's rate if that is lower, towards a floor."""
        knee = np.where(self.applies, np.minimum(self.today, _KNEE), -np.inf)
        is_below = rates < knee
        depth = (knee - rates)[is_below]
        bent = rates.copy()
        bent[is_below] += depth + _ROOM * np.expm1(-depth / _ROOM)
        return bent


def _room_to_fall(rates: Floats) -> Floats:
    """What falls are proportional to: the distance to the floor, as a share of the usual rate's."""
    floor = _KNEE - _ROOM
    return (np.maximum(rates, _KNEE) - floor) / (_USUAL_RATE - floor)


def _yearly_deviation(rates: Floats, heights: Floats, year: int, prior: Floats) -> Floats:
    """Of the next `year` steps' change, if changes are proportional to these (dates, series) heights.

    A past change is measured against its higher end. Against its start, a rise from below zero would count as
    evidence of falls several times its size.
    """
    yearly = (rates[year:] - rates[:-year]) / np.maximum(heights[year:], heights[:-year])
    prior_outcomes = _PRIOR_YEARS * year
    long_run = ((yearly**2).sum(axis=0) + prior_outcomes * prior**2) / (len(yearly) + prior_outcomes)
    steps = np.diff(rates, axis=0) / np.maximum(heights[1:], heights[:-1])
    weights = 0.5 ** (np.arange(len(steps))[::-1] / (_RECENT_HALF_LIFE * year))
    recent = weights @ steps**2 / weights.sum() * year**_GROWTH_WITHIN_A_YEAR
    return np.asarray(heights[-1] * np.sqrt((1 - _RECENT_SHARE) * long_run + _RECENT_SHARE * recent))


def student_paths(correlation: Floats, steps: int, paths: int, rng: np.random.Generator) -> Floats:
    """(paths, steps, series) of correlated walks, scaled so that each step is a Student t of variance 1.

    One draw widens a whole path, so that all tenors and years reach their tails together. Paths come in mirrored pairs.
    """
    sizes, directions = np.linalg.eigh(correlation)
    # The symmetric root does not depend on the signs or the order that the solver gives its vectors.
    root = (directions * np.sqrt(np.maximum(sizes, 0.0))) @ directions.T
    pairs = math.ceil(paths / 2)
    walks = (rng.standard_normal((pairs * steps, len(root))) @ root).reshape(pairs, steps, -1).cumsum(axis=1)
    walks /= np.sqrt(np.arange(1, steps + 1))[:, None]
    walks *= np.sqrt((FREEDOM - 2) / rng.chisquare(FREEDOM, (pairs, 1, 1)))
    return np.stack([walks, -walks], axis=1).reshape(2 * pairs, steps, -1)[:paths]


@cache
def student_quantiles() -> Floats:
    """Equally likely values of the Student t of variance 1, in rising order."""
    from scipy.special import stdtrit

    half_step = 0.5 / _GRID
    levels = np.clip(np.linspace(0, 1, _GRID), half_step, 1 - half_step)
    return np.asarray(stdtrit(FREEDOM, levels) * np.sqrt((FREEDOM - 2) / FREEDOM))
