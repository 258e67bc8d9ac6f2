"""The compiled one-pass filter behind `recommended`: each member's volatility and each signal, date by date."""

import numpy as np

from curvecast._numeric import Floats, Ints, kernel

MEMBERS = 6
SIGNALS = 6
SLOTS = 42  # seven weekdays, then each weekday in each week of a month

# What is kept of each series, by column. The first six are the members: four recent sizes of change, then these two.
_RECENT = 4
_LONG_RUN = 4
_BY_LEVEL = 5
_DATES = 6  # seen so far
_MOMENTUM = 7
_MEAN_KINK = 8
_MEAN_SLOPE = 9
_MEAN_LEVEL = 10
_USUAL_SCALE = 11  # the members at their prior weights
_MEAN_SURPRISE = 12  # a change's size over the usual one
AVERAGES = 13


@kernel
def season(sums: Floats, counts: Floats, slots: Ints) -> Floats:
    """Each series' usual size of move on such a day: the weekday's, times that of its place in the month."""
    weekday, place = slots
    sizes = np.empty(sums.shape[1])
    for j in range(len(sizes)):
        sizes[j] = (sums[weekday, j] + 30) / (counts[weekday] + 30) * (sums[place, j] + 15) / (counts[place] + 15)
    return sizes


@kernel
def _learn_season(change: Floats, slots: Ints, power: float, state: Floats, sums: Floats, counts: Floats) -> None:
    """Add one day's sizes of change, relative to the usual ones, to the sums of its two slots."""
    sizes = np.empty(len(change))
    for j in range(len(change)):
        usual = state[j, _USUAL_SCALE] ** (1 / power)
        surprise = min(abs(change[j]) / usual, 5.0) if usual > 0 else 1.0
        state[j, _MEAN_SURPRISE] += (surprise - state[j, _MEAN_SURPRISE]) / (state[j, _DATES] + 1)
        sizes[j] = surprise / state[j, _MEAN_SURPRISE] if state[j, _MEAN_SURPRISE] > 0 else 1.0
    mean_size = sizes.mean()
    weekday, place = slots
    for j in range(len(change)):
        pooled = (sizes[j] + mean_size) / 2
        sums[place, j] += pooled * (counts[weekday] + 30) / (sums[weekday, j] + 30)
        sums[weekday, j] += pooled
    counts[weekday] += 1
    counts[place] += 1


@kernel
def filter_members(
    levels: Floats,
    heights: Floats,
    neighbours: Ints,
    slots: Ints,
    decays: Floats,
    prior: Floats,
    power: float,
    state: Floats,
    sums: Floats,
    counts: Floats,
) -> tuple[Floats, Floats, Floats]:
    """For each date after the first: members' scales to the `power`, signals, and that day's seasonal factor.

    `state` (series, AVERAGES), `sums` and `counts` carry on from earlier dates, and are changed. `heights` is what a
    change is proportional to under the level member; `neighbours` are the tenors on either side. Without
    `slots` there are no seasons.
    """
    dates = len(levels) - 1
    count = levels.shape[1]
    members = np.empty((dates, count, MEMBERS))
    signals = np.empty((dates, count, SIGNALS))
    seasons = np.empty((dates, count))
    change = np.empty(count)
    for t in range(dates):
        for j in range(count):
            change[j] = levels[t + 1, j] - levels[t, j]
            seasons[t, j] = 1.0
        if len(slots):
            usual = season(sums, counts, slots[t])
            for j in range(count):
                seasons[t, j] = usual[j]
            _learn_season(change, slots[t], power, state, sums, counts)
        for j in range(count):
            own = state[j]
            own[_DATES] += 1
            fresh = 1 / own[_DATES]  # this date's weight in a plain mean

            size = (abs(change[j]) / seasons[t, j]) ** power
            for k in range(_RECENT):
                own[k] += max(1 - decays[k], fresh) * (size - own[k])
            own[_LONG_RUN] += fresh * (size - own[_LONG_RUN])
            own[_BY_LEVEL] += fresh * (size / heights[t, j] ** power - own[_BY_LEVEL])
            least = 0.02**power * own[_LONG_RUN]
            own[_USUAL_SCALE] = 0.0
            for k in range(MEMBERS):
                height = heights[t + 1, j] ** power if k == _BY_LEVEL else 1.0
                members[t, j, k] = max(own[k] * height, least)
                own[_USUAL_SCALE] += prior[k] * members[t, j, k]

            level = levels[t + 1, j]
            shorter = neighbours[j, 0]
            longer = neighbours[j, 1]
            kink = level - (levels[t + 1, shorter] + levels[t + 1, longer]) / 2
            slope = levels[t + 1, longer] - level
            own[_MOMENTUM] += 0.03 * (change[j] - own[_MOMENTUM])
            own[_MEAN_KINK] += max(0.1, fresh) * (kink - own[_MEAN_KINK])
            own[_MEAN_SLOPE] += max(0.002, fresh) * (slope - own[_MEAN_SLOPE])
            own[_MEAN_LEVEL] += fresh * (level - own[_MEAN_LEVEL])
            signals[t, j, 0] = change[j]
            signals[t, j, 1] = (change[shorter] + change[longer]) / 2
            signals[t, j, 2] = own[_MOMENTUM]
            signals[t, j, 3] = kink - own[_MEAN_KINK]
            signals[t, j, 4] = slope - own[_MEAN_SLOPE]
            signals[t, j, 5] = own[_MEAN_LEVEL] - level
    return members, signals, seasons
