"""The compiled one-pass filter behind `recommended`: each member's volatility and each signal, date by date."""

import numpy as np

from curvecast._numeric import Floats, Ints, kernel

MEMBERS, SIGNALS, SLOTS = 6, 6, 42  # slots: seven weekdays, then each weekday in each week of a month


@kernel
def season(sums: Floats, counts: Floats, slots: Ints) -> Floats:
    """Each series' usual size of move on such a day: the weekday's, times that of its place in the month."""
    return np.asarray((sums[slots[0]] + 30) / (counts[slots[0]] + 30) * (sums[slots[1]] + 15) / (counts[slots[1]] + 15))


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

    `state` (series, 16), `sums` and `counts` carry on from earlier dates, and are changed. `heights` is what a
    change is proportional to under the level member; `neighbours` are the tenors on either side. Without
    `slots` there are no seasons.
    """
    dates, count = len(levels) - 1, levels.shape[1]
    members, signals, seasons = (
        np.empty((dates, count, MEMBERS)),
        np.empty((dates, count, SIGNALS)),
        np.ones((dates, count)),
    )
    sizes = np.empty(count)
    for t in range(dates):
        change = levels[t + 1] - levels[t]
        if len(slots):
            seasons[t] = season(sums, counts, slots[t])
            for j in range(count):
                usual = state[j, 14] ** (1 / power)
                sizes[j] = min(abs(change[j]) / usual, 5.0) if usual > 0 else 1.0
                state[j, 15] += (sizes[j] - state[j, 15]) / (state[j, 6] + 1)
                sizes[j] = sizes[j] / state[j, 15] if state[j, 15] > 0 else 1.0
            pooled = (sizes + sizes.mean()) / 2
            sums[slots[t, 1]] += pooled * (counts[slots[t, 0]] + 30) / (sums[slots[t, 0]] + 30)
            sums[slots[t, 0]] += pooled
            counts[slots[t, 0]] += 1
            counts[slots[t, 1]] += 1
        for j in range(count):
            own = state[j]
            own[6] += 1
            size, fresh = (abs(change[j]) / seasons[t, j]) ** power, 1 / own[6]
            for k in range(4):
                own[k] += max(1 - decays[k], fresh) * (size - own[k])
            own[4] += fresh * (size - own[4])
            own[5] += fresh * (size / heights[t, j] ** power - own[5])
            own[14] = 0.0
            for k in range(MEMBERS):
                members[t, j, k] = max(own[k] * (heights[t + 1, j] ** power if k == 5 else 1.0), 0.02**power * own[4])
                own[14] += prior[k] * members[t, j, k]
            level, shorter, longer = levels[t + 1, j], neighbours[j, 0], neighbours[j, 1]
            kink, slope = level - (levels[t + 1, shorter] + levels[t + 1, longer]) / 2, levels[t + 1, longer] - level
            own[7] += 0.03 * (change[j] - own[7])
            own[8] += max(0.1, fresh) * (kink - own[8])
            own[9] += max(0.002, fresh) * (slope - own[9])
            own[10] += fresh * (level - own[10])
            beside = (change[shorter] + change[longer]) / 2
            for k, value in enumerate((change[j], beside, own[7], kink - own[8], slope - own[9], own[10] - level)):
                signals[t, j, k] = value
    return members, signals, seasons
