"""Tail measures of simulated losses."""

from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.models import sorted_quantiles


class TailRisk(NamedTuple):
    value_at_risk: float
    expected_shortfall: float
    standard_error: float  # of the value at risk, from the number of scenarios alone


def tail_risk(losses: Floats, level: float) -> TailRisk:
    """The loss exceeded with probability 1 - level, and the mean of that worst share of the scenarios."""
    ordered = np.sort(losses)
    # The rank of a sample quantile is binomial, so one standard error is this far along the ranks.
    reach = np.sqrt(level * (1 - level) / len(ordered))
    low, value, high = sorted_quantiles(ordered, (max(level - reach, 0.0), level, min(level + reach, 1.0)))
    weights = np.clip(np.arange(1, len(ordered) + 1) - level * len(ordered), 0.0, 1.0)
    return TailRisk(float(value), float(weights @ ordered / weights.sum()), float(high - low) / 2)
