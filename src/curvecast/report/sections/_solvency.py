"""Overall solvency needs: today, and over the business plan."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from curvecast.report.render._blocks import Block, Section, Table
from curvecast.report.render._charts import chart
from curvecast.report.render._fan_chart import draw_fan
from curvecast.report.render._formats import PERCENT
from curvecast.report.render._tables import Headings, table
from curvecast.report.sections._wording import RULES_COLUMN, money_of
from curvecast.results import Fact, Measure, RunView
from curvecast.schemas.results import BREACHES, PROJECTION, SOLVENCY

_TITLE = "Solvency needs"
_OFF_THE_SCALE = 1e3  # where an infinite ratio is drawn
_MEDIANS_SHOWN = 3  # the ratio's axis reaches so many times the highest median
_LOWEST_TOP = 150  # of that axis, in percent
_BUSINESS = {
    "run-off": "Positions run off, and no business is written.",
    "constant": "Each year end the firm trades back to today's positions, with no profit on new business.",
}


def solvency_section(results: RunView) -> Section:
    if not results.has(SOLVENCY):
        return Section(_TITLE)
    blocks: list[Block] = []
    if lacking := results.facts.get(Fact.REQUIREMENT_LACKS):
        blocks.append(
            f"The requirement lacks these modules, which are neither given nor can be computed: {lacking}. "
            "For a firm that bears those risks, every ratio here is too high."
        )
    blocks.append(_today_table(results))
    if not results.has(PROJECTION):
        return Section(_TITLE, [*blocks, "There is no projection; the findings say why."])
    paths = int(results.facts[Fact.PROJECTION_PATHS])
    blocks += [
        chart(f"Over the plan, on {paths:,} paths of {results.headline_model}", partial(_draw, results), panels=3),
        _breaches_table(results.breaches.rows),
        "The projection simplifies:",
        _simplifications(results),
    ]
    return Section(_TITLE, blocks)


def _today_table(results: RunView) -> Table:
    money = money_of(results)
    headings: Headings = {
        "regime": RULES_COLUMN,
        "risk_margin": "Risk margin",
        "own_funds": "Own funds",
        "charge": "Interest-rate charge",
        "requirement": "Capital requirement",
        "solvency_ratio": "Solvency ratio",
    }
    return table(f"Today, {money.unit}", results.solvency.rows, SOLVENCY, headings, money=money)


def _breaches_table(breaches: pd.DataFrame) -> Table:
    headings = {
        "threshold": "Level",
        "year": "Year",
        "at_year_end_share": "At that year end",
        "by_year_end_share": "At any year end so far",
        "standard_error": "Monte Carlo error",
    }
    return table("The chance that own funds fall below", breaches, BREACHES, headings)


def _simplifications(results: RunView) -> list[str]:
    year = results.projection.year_of_2027_rules
    change_of_rules = "" if year is None else f" The 2027 rules apply from year {year}."
    return [
        f"{_BUSINESS[results.facts[Fact.BUSINESS]]} Net cash buys, or a shortfall sells, "
        f"{results.facts[Fact.REINVESTMENT]}-year zero bonds at each year end.",
        "Cash flows do not depend on rates: there are no lapses, profit sharing, dividends, taxes or "
        "management actions.",
        "Assets earn their spread and never default. A floating period is fixed when it begins, at a "
        "rate between those of the year ends around that day.",
        "The other risks' charges and the minimum requirement stay as they are today. The risk margin "
        "is not shocked, and all own funds count as eligible.",
        "The UFR, CRA and VA stay as they are today. Smith-Wilson's alpha is searched at each year end, "
        f"unless it is set.{change_of_rules}",
        "Solvency is checked at year ends only.",
    ]


def _draw(results: RunView, own_funds: Any, charge: Any, ratio: Any) -> None:
    money = money_of(results)
    projection = results.projection

    def draw_measure(axes: Any, measure: Measure, title: str, scale: float, unit: str) -> None:
        rows = projection.where(measure=measure).replace({np.inf: _OFF_THE_SCALE, -np.inf: -_OFF_THE_SCALE})
        draw_fan(axes, rows, "year", scale)
        axes.set(title=title, xlabel="Years ahead", ylabel=unit, xticks=rows["year"])

    draw_measure(own_funds, Measure.OWN_FUNDS, "Own funds", money.scale, money.unit)
    draw_measure(charge, Measure.CHARGE, "Interest-rate charge", money.scale, money.unit)
    draw_measure(ratio, Measure.SOLVENCY_RATIO, "Solvency ratio", PERCENT, "%")
    ratio.axhline(PERCENT, color="C3", linewidth=1, label="100%")
    _limit_axis(ratio, min(projection.highest_median(Measure.SOLVENCY_RATIO), _OFF_THE_SCALE))


def _limit_axis(axes: Any, highest_median: float) -> None:
    """A charge near zero sends the ratio off any scale."""
    if highest_median > 0:
        reach = _MEDIANS_SHOWN * PERCENT * highest_median
        bottom, top = axes.get_ylim()
        axes.set_ylim(max(bottom, -reach), min(top, max(reach, _LOWEST_TOP)))
