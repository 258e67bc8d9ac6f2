"""The business plan along the simulated paths: its range of outcomes, and the chances of a breach."""

from functools import partial

import numpy as np

from curvecast.report.render._blocks import Block
from curvecast.report.render._charts import chart
from curvecast.report.render._fan_chart import draw_fan
from curvecast.report.render._formats import PERCENT
from curvecast.report.render._panel import RED, Panel
from curvecast.report.render._scales import Scale
from curvecast.report.render._tables import table
from curvecast.report.sections._wording import money_of
from curvecast.results import Fact, Measure, RunView
from curvecast.schemas.results import BREACHES, PLAN_BREACHES

_OFF_THE_SCALE = 1e3  # where an infinite ratio is drawn
_MEDIANS_SHOWN = 3  # the ratio's axis reaches so many times the highest median
_LOWEST_TOP = 150  # of that axis, in percent
_CHANCES = {
    "threshold": "Level",
    "year": "Year",
    "at_year_end_share": "At that year end",
    "by_year_end_share": "At any year end so far",
    "standard_error": "Monte Carlo error",
}


def simulated_blocks(results: RunView) -> list[Block]:
    """The fan charts, and the chances of a breach without and with each stress."""
    paths = int(results.facts[Fact.PROJECTION_PATHS])
    blocks: list[Block] = [
        chart(f"Over the plan, on {paths:,} paths of {results.headline_model}", partial(_draw, results), panels=3),
        table("The chance that own funds fall below", results.breaches.rows, BREACHES, _CHANCES),
    ]
    if results.has(PLAN_BREACHES):
        rows = results.table(PLAN_BREACHES).where(year=results.breaches.plan_years)
        headings = {"plan": "Stress", **_CHANCES, "paths": "Paths"}
        blocks.append(table("The same, if a stress strikes on top of those paths", rows, PLAN_BREACHES, headings))
    return blocks


def _draw(results: RunView, own_funds: Panel, requirement: Panel, ratio: Panel) -> None:
    money = money_of(results)
    projection = results.projection

    def draw_measure(axes: Panel, measure: Measure, title: str, scale: float, unit: str) -> None:
        rows = projection.where(measure=measure).replace({np.inf: _OFF_THE_SCALE, -np.inf: -_OFF_THE_SCALE})
        draw_fan(axes, rows, "year", scale)
        axes.set(title=title, xlabel="Years ahead", ylabel=unit, xticks=rows["year"])

    draw_measure(own_funds, Measure.OWN_FUNDS, "Own funds", money.scale, money.unit)
    draw_measure(requirement, Measure.REQUIREMENT, "Capital requirement", money.scale, money.unit)
    draw_measure(ratio, Measure.SOLVENCY_RATIO, "Solvency ratio", PERCENT, "%")
    ratio.level(PERCENT, "100%", colour=RED, dashes="dashed")
    _limit_axis(ratio, min(projection.highest_median(Measure.SOLVENCY_RATIO), _OFF_THE_SCALE))


def _limit_axis(axes: Panel, highest_median: float) -> None:
    """A charge near zero sends the ratio off any scale."""
    if highest_median > 0:
        reach = _MEDIANS_SHOWN * PERCENT * highest_median
        axes.y_limits = Scale(max(axes.y_scale.low, -reach), min(axes.y_scale.high, max(reach, _LOWEST_TOP)))
