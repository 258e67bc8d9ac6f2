"""Quantiles drawn as bands around their median."""

import pandas as pd

from curvecast.report.render._panel import BLUE, Panel
from curvecast.schemas.results import quantile_name

_BANDS = {  # the lower and the upper quantile, and the opacity
    "99% of scenarios": (0.005, 0.995, 0.15),
    "90% of scenarios": (0.05, 0.95, 0.3),
}


def draw_fan(axes: Panel, rows: pd.DataFrame, along: str, scale: float) -> None:
    """The rows' quantiles, times `scale`, against their column `along`."""
    for label, (lower, upper, opacity) in _BANDS.items():
        low = scale * rows[quantile_name(lower)]
        high = scale * rows[quantile_name(upper)]
        axes.band(rows[along], low, high, label, opacity=opacity)
    axes.line(rows[along], scale * rows[quantile_name(0.5)], "Median", colour=BLUE)
