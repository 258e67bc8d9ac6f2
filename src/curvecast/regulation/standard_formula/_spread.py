"""The spread module's factors (Delegated Regulation 2015/35, articles 176 and 180)."""

from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats

SHORTEST_DURATION = 1.0
_WORST_ROW = 5  # steps 5 and 6 share it
_WORST_COVERED_STEP = 1


class SpreadBands(NamedTuple):
    """One row of the spread table. Each field has the shape (bands,)."""

    starts: Floats  # years of modified duration; a band runs up to and including the next one's start
    intercepts: Floats  # the factor at the band's start
    slopes: Floats  # what each further year of duration adds

    def factor(self, durations: Floats | float) -> Floats:
        """The share of its value that a holding loses, for modified durations in years of any shape."""
        durations = np.maximum(durations, SHORTEST_DURATION)
        band = np.searchsorted(self.starts, durations, side="left") - 1
        return np.asarray(np.minimum(self.intercepts[band] + self.slopes[band] * (durations - self.starts[band]), 1.0))


def spread_row(holding_class: str, step: float) -> str | None:
    """The name of the row for a class and credit quality step (NaN if unrated); None where nothing is charged.

    The law provides nothing special for unrated governments, nor for covered bonds below step 1.
    """
    if holding_class == "eea-government":
        return None
    if np.isnan(step):
        return "spread.corporate.unrated"
    is_special = holding_class == "other-government" or (holding_class == "covered" and step <= _WORST_COVERED_STEP)
    return f"spread.{holding_class if is_special else 'corporate'}.{min(int(step), _WORST_ROW)}"
