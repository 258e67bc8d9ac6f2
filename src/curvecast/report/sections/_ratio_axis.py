"""The axis of a solvency ratio over the plan, and the limits that are drawn across it."""

import numpy as np
import pandas as pd

from curvecast.report.render._formats import PERCENT, capitalised
from curvecast.report.render._panel import INK, ORANGE, Panel
from curvecast.report.render._scales import Scale
from curvecast.report.sections._ratio_wording import level_name
from curvecast.results import Limits

OFF_THE_SCALE = {np.inf: 1e6, -np.inf: -1e6}  # where an infinite ratio is drawn
_REACH = 1.5  # the axis ends at so many times the highest of the main ratios and the limits
_MARGIN = 1.05


def draw_limits(axes: Panel, limits: Limits, main_ratios: pd.Series) -> None:
    """Draw the limits on a panel of ratios in percent, and fit its axis to them and to the `main_ratios`.

    A requirement near zero sends the ratio off any scale, so a band may be cut off. The axis starts at 0, unless a
    main ratio is lower.
    """
    for level, colour in zip(limits.levels, (INK, ORANGE), strict=False):
        axes.level(PERCENT * level.ratio, capitalised(level_name(level)), colour=colour, dashes="dashed")
    kept = [0.0, *(level.ratio for level in limits.levels), *main_ratios[np.isfinite(main_ratios)]]
    highest = PERCENT * max(kept)
    top = min(_REACH * highest, max(axes.y_scale.high, _MARGIN * highest))
    axes.y_limits = Scale(_MARGIN * PERCENT * min(kept), top)
