"""The charts of the HJM model's tables."""

from functools import partial
from typing import Any

import pandas as pd

from curvecast.report.render._blocks import Chart
from curvecast.report.render._charts import chart

_TITLES = {
    "price of risk": "Market prices of risk",
    "components": "Components for 95% of the variance",
    "spread volatility": "Volatility of the spread, bp a year",
    "volatility": "Volatility of forward rates, bp a year",
    "correlation": "Correlation of a short and a long forward",
}
_BASIS_POINTS = 1e4


def hjm_chart(name: str, caption: str, rows: pd.DataFrame) -> Chart | None:
    """The chart of the table of that name, if it has one."""
    if rows.empty:
        return None
    if name == "hjm_volatility_functions":
        return chart(caption, partial(_draw_functions, rows), rows["curve"].nunique(), columns=3)
    if name in ("hjm_through_time", "hjm_volatilities_through_time"):
        return chart(caption, partial(_draw_through_time, rows), rows["measure"].nunique(), columns=4)
    return None


def _draw_functions(rows: pd.DataFrame, *panels: Any) -> None:
    for panel, (curve, functions) in zip(panels, rows.groupby("curve", sort=False), strict=True):
        for component, line in functions.groupby("component"):
            label = f"Component {component}: {line['variance_share'].iloc[0]:.1%}"
            volatility = _BASIS_POINTS * line["volatility"]
            (drawn,) = panel.plot(line["tenor"], volatility, marker=".", label=label)
            _band(panel, line["tenor"], volatility, _BASIS_POINTS * line["standard_error"], drawn.get_color())
        panel.set(title=f"{curve}: forward rates, bp a year", xlabel="Tenor, years")
    for panel in panels[1:]:
        panel.sharey(panels[0])
    panels[0].autoscale(axis="y")


def _draw_through_time(rows: pd.DataFrame, *panels: Any) -> None:
    colours = {name: f"C{number}" for number, name in enumerate(rows["of"].unique())}
    for panel, (measure, lines) in zip(panels, rows.groupby("measure", sort=False), strict=True):
        scale = _BASIS_POINTS if "volatility" in str(measure) else 1
        for name, line in lines.groupby("of", sort=False):
            values = scale * line["value"]
            panel.plot(line["date"], values, color=colours[name], label=name, marker="." if len(line) == 1 else None)
            if "standard_error" in line:
                _band(panel, line["date"], values, scale * line["standard_error"], colours[name])
        panel.set(title=_TITLES[str(measure)])
        panel.tick_params(axis="x", rotation=45)


def _band(panel: Any, along: Any, values: Any, errors: Any, colour: str) -> None:
    panel.fill_between(along, values - errors, values + errors, color=colour, alpha=0.15, linewidth=0)
