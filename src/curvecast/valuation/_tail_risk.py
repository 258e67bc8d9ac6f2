"""Tail measures of simulated losses."""

from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.models import sorted_quantiles


class TailRisk(NamedTuple):
    """The tail of a distribution of losses at one level, in the losses' unit."""

    value_at_risk: float
    expected_shortfall: float
    standard_error: float  # of the value at risk, from the number of scenarios alone


def tail_risk(losses: Floats, level: float) -> TailRisk:
    """The loss exceeded with probability 1 - level, and the mean of that worst share of the (scenarios,) losses."""
    ordered = np.sort(losses)
    count = len(ordered)
    # The rank of a sample quantile is binomial, so one standard error is this far along the ranks.
    reach = np.sqrt(level * (1 - level) / count)
    low, value_at_risk, high = sorted_quantiles(ordered, (max(level - reach, 0.0), level, min(level + reach, 1.0)))
    part_in_tail = np.clip(np.arange(1, count + 1) - level * count, 0.0, 1.0)
    expected_shortfall = part_in_tail @ ordered / part_in_tail.sum()
    return TailRisk(float(value_at_risk), float(expected_shortfall), float(high - low) / 2)
