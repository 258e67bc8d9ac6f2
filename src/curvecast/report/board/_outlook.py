"""The business plan, in one chart and one table."""

import math
from functools import partial

import pandas as pd

from curvecast.report.render._blocks import Block, Note, Section, Table
from curvecast.report.render._charts import chart
from curvecast.report.render._formats import PERCENT, cut_short, written
from curvecast.report.render._panel import BLUE, RED, Panel
from curvecast.report.render._tables import Headings, Shown, table
from curvecast.report.sections._ratio_axis import OFF_THE_SCALE, draw_limits
from curvecast.report.sections._ratio_wording import level_name, ratio_beside
from curvecast.report.sections._wording import money_of
from curvecast.results import Fact, Limits, Measure, RunView, Threshold, units
from curvecast.schemas import CENTRAL_PLAN
from curvecast.schemas.results import BREACHES, PLAN, PROJECTION, RISKS_LEFT_OUT, SOLVENCY, quantile_name

_CHART = "The plan"
_FIGURES = "The plan in figures"
_MOST_YEARS = 5  # after today, in the table
_LONGEST_NAME = 30


def outlook_section(results: RunView) -> Section:
    if not (results.has(SOLVENCY) and (results.has(PLAN) or results.has(PROJECTION))):
        return Section(_CHART, ["This run has no plan."])
    drawn = chart("The solvency ratio at each year end, %", partial(_draw, results))
    return Section(_CHART, [drawn], is_half=True)


def outlook_figures_section(results: RunView) -> Section:
    blocks: list[Block] = []
    if results.has(PLAN):
        blocks.append(_central_table(results))
    if results.has(BREACHES):
        blocks.append(_chances(results))
    if blocks:
        blocks.append(Note(_assumptions(results)))
    return Section(_FIGURES, blocks, is_half=True)


def _draw(results: RunView, axes: Panel) -> None:
    lines: list[pd.Series] = []  # of ratios, by year
    if results.has(PROJECTION):
        paths = results.projection.where(measure=Measure.SOLVENCY_RATIO).sort_values("year").set_index("year")
        low, high = (PERCENT * paths[quantile_name(level)].replace(OFF_THE_SCALE) for level in (0.05, 0.95))
        axes.band(paths.index, low, high, "90% of simulated markets")
        lines.append(paths[quantile_name(0.5)])
        if not results.has(PLAN):
            axes.line(paths.index, PERCENT * lines[-1], "Median")
    if results.has(PLAN):
        plans = {CENTRAL_PLAN: ("Central plan", BLUE)}
        stressed = results.plan.rows.query("plan != @CENTRAL_PLAN and year >= strikes_in")
        for name in stressed.nsmallest(1, "solvency_ratio")["plan"]:
            plans = {name: (f"With “{cut_short(name, _LONGEST_NAME)}”", RED), **plans}
        for name, (label, colour) in plans.items():
            lines.append(results.plan.where(plan=name).set_index("year")["solvency_ratio"].sort_index())
            axes.line(lines[-1].index, PERCENT * lines[-1], label, colour=colour, dots=True)
    axes.set(xlabel="Years ahead", xticks=lines[-1].index)
    draw_limits(axes, Limits(results), pd.concat(lines))


def _central_table(results: RunView) -> Table:
    """Of a long plan, only some years: today and the last are among them."""
    central = results.plan.central
    last = central["year"].max()
    is_shown = (central["year"] % math.ceil(last / _MOST_YEARS) == 0) | (central["year"] == last)
    money = money_of(results)
    headings: Headings = {
        "when": Shown(money.unit, lambda year: f"Year {year}" if year != "0" else "Today"),
        "own_funds": "Own funds",
        "requirement": "SCR",
        "solvency_ratio": Shown("Ratio", partial(ratio_beside, limits=Limits(results))),
    }
    return table("", central.assign(when=central["year"].astype(str))[is_shown], PLAN, headings, money=money)


def _chances(results: RunView) -> str:
    years = results.breaches.plan_years

    def chance(threshold: str) -> str:
        share = results.breaches.at(threshold, year=years)["by_year_end_share"]
        return "under 0.1%" if share < 0.001 else written(share, units.SHARE)

    text = f"The chance of a ratio below 100% at some year end of the {years}-year plan is {chance(Threshold.SCR)}."
    for level in Limits(results).levels[1:]:
        text += f" Below {level_name(level)}, it is {chance(level.threshold)}."
    return text


def _assumptions(results: RunView) -> str:
    items = results.facts.get(Fact.PLAN_ITEMS, "").split(", ")
    business = "The business runs off"
    if "new_business" in items:
        business = "New business is written"
    elif results.facts.get(Fact.BUSINESS) == "constant":
        business = "The business stays as it is"
    sentences = [f"{business}, {'with' if 'dividends' in items else 'without'} dividends."]
    if results.has(PROJECTION) and (year := results.projection.year_of_2027_rules):
        sentences.append(f"The 2027 rules apply from year {year}.")
    if results.has(RISKS_LEFT_OUT) and len(results.table(RISKS_LEFT_OUT).rows):
        sentences.append("Some market risks are not simulated, so the chances and the band are too small.")
    return " ".join(sentences)
