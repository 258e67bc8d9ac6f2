"""The charts of the HJM model's tables."""

from functools import partial

import pandas as pd

from curvecast.report.render._blocks import Chart
from curvecast.report.render._charts import chart
from curvecast.report.render._formats import BASIS_POINTS
from curvecast.report.render._panel import Panel, colour_number
from curvecast.report.render._scales import Scale
from curvecast.results import error_band
from curvecast.schemas.results import (
    MODEL_HJM_THROUGH_TIME,
    MODEL_HJM_VOLATILITIES_THROUGH_TIME,
    MODEL_HJM_VOLATILITY_FUNCTIONS,
    ResultTable,
)

_PANELS = {  # by measure: the title, and the scale that gives its unit
    "price of risk": ("Market prices of risk", 1),
    "components": ("Components for 95% of the variance", 1),
    "spread volatility": ("Volatility of the spread, bp a year", BASIS_POINTS),
    "volatility": ("Volatility of forward rates, bp a year", BASIS_POINTS),
    "correlation": ("Correlation of a short and a long forward", 1),
}


def hjm_chart(declared: ResultTable, caption: str, rows: pd.DataFrame) -> Chart | None:
    """The chart of that table, if it has one."""
    if declared is MODEL_HJM_VOLATILITY_FUNCTIONS:
        return chart(caption, partial(_draw_functions, rows), panels=rows["curve"].nunique())
    if declared in (MODEL_HJM_THROUGH_TIME, MODEL_HJM_VOLATILITIES_THROUGH_TIME):
        return chart(caption, partial(_draw_through_time, rows), panels=rows["measure"].nunique())
    return None


def _draw_functions(rows: pd.DataFrame, *panels: Panel) -> None:
    for panel, (curve, functions) in zip(panels, rows.groupby("curve", sort=False), strict=True):
        for (component, share), line in functions.groupby(["component", "variance_share"], dropna=False):
            label = f"Component {component}: {share:.1%}"
            colour = panel.line(line["tenor"], BASIS_POINTS * line["volatility"], label, dots=True)
            band = error_band(line["volatility"], line["standard_error"])
            _draw_band(panel, line["tenor"], band, BASIS_POINTS, colour)
        panel.set(title=f"{curve}: forward rates, bp a year", xlabel="Tenor, years")
    shared = Scale(min(panel.y_scale.low for panel in panels), max(panel.y_scale.high for panel in panels))
    for panel in panels:
        panel.y_limits = shared


def _draw_through_time(rows: pd.DataFrame, *panels: Panel) -> None:
    colours = {name: colour_number(number) for number, name in enumerate(rows["of"].unique())}
    for panel, (measure, lines) in zip(panels, rows.groupby("measure", sort=False), strict=True):
        title, scale = _PANELS[measure]
        for name, line in lines.groupby("of", sort=False):
            panel.line(line["date"], scale * line["value"], name, colour=colours[name], dots=len(line) == 1)
            if "standard_error" in line:
                band = error_band(line["value"], line["standard_error"])
                _draw_band(panel, line["date"], band, scale, colours[name])
        panel.set(title=title)


def _draw_band(panel: Panel, along: pd.Series, band: tuple[pd.Series, pd.Series], scale: float, colour: str) -> None:
    low, high = band
    panel.band(along, scale * low, scale * high, colour=colour, opacity=0.15)
