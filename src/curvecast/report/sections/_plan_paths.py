"""The business plan along the simulated paths: its range of outcomes, and the chances of a breach."""

from functools import partial

from curvecast.report.render._blocks import Block
from curvecast.report.render._charts import chart
from curvecast.report.render._fan_chart import draw_fan
from curvecast.report.render._formats import PERCENT
from curvecast.report.render._panel import Panel
from curvecast.report.render._tables import table
from curvecast.report.sections._ratio_axis import OFF_THE_SCALE, draw_limits
from curvecast.report.sections._wording import money_of
from curvecast.results import Fact, Limits, Measure, RunView
from curvecast.schemas.results import BREACHES, PLAN_BREACHES, quantile_name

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
        rows = projection.where(measure=measure).replace(OFF_THE_SCALE)
        draw_fan(axes, rows, "year", scale)
        axes.set(title=title, xlabel="Years ahead", ylabel=unit, xticks=rows["year"])

    draw_measure(own_funds, Measure.OWN_FUNDS, "Own funds", money.scale, money.unit)
    draw_measure(requirement, Measure.REQUIREMENT, "Capital requirement", money.scale, money.unit)
    draw_measure(ratio, Measure.SOLVENCY_RATIO, "Solvency ratio", PERCENT, "%")
    medians = projection.where(measure=Measure.SOLVENCY_RATIO)[quantile_name(0.5)]
    draw_limits(ratio, Limits(results), medians)
