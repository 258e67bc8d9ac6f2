"""Quantiles drawn as bands around their median."""

from typing import Any

import pandas as pd

from curvecast.schemas.results import quantile_name

_BANDS = {  # the lower and the upper quantile, and the opacity
    "99% of scenarios": (0.005, 0.995, 0.15),
    "90% of scenarios": (0.05, 0.95, 0.3),
}


def draw_fan(axes: Any, rows: pd.DataFrame, along: str, scale: float) -> None:
    """The rows' quantiles, times `scale`, against their column `along`."""
    for label, (lower, upper, opacity) in _BANDS.items():
        low = scale * rows[quantile_name(lower)]
        high = scale * rows[quantile_name(upper)]
        axes.fill_between(rows[along], low, high, color="C0", alpha=opacity, linewidth=0, label=label)
    axes.plot(rows[along], scale * rows[quantile_name(0.5)], color="C0", label="Median")
