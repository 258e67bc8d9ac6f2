"""Stresses, and what they do to solvency."""

from functools import partial

import pandas as pd

from curvecast.report.render._blocks import Block, Section, Table
from curvecast.report.render._charts import chart
from curvecast.report.render._formats import BASIS_POINTS
from curvecast.report.render._panel import Panel
from curvecast.report.render._tables import Headings, Shown, table
from curvecast.report.sections._stress_details import (
    capitalised,
    reverse_stress_details,
    stress_details,
    unmoved_risks_table,
)
from curvecast.report.sections._stress_wording import StressWording, stress_name
from curvecast.report.sections._wording import money_of
from curvecast.results import RunView, StressMethod
from curvecast.schemas.results import COMPONENT_DEPENDENCE, RATIO_SENSITIVITIES, STRESS_SHOCKS, STRESSES

_MOST_SHOWN = 36
_MOST_DRAWN = 6
_METHOD = (
    "Each stress moves the market at once. The curves are then built anew under the rules in force, and own funds and "
    "the whole requirement are computed again, as a run would on that day. The firm takes no action in response. "
    "Lower values bear lower charges, so the ratio can rise while own funds fall. "
    "The stresses from components move the curve's three main statistical shapes to an extreme of their history, alone "
    "or all together, which is far rarer. A point is a percentage point. The rank finds a stress in the workbook."
)
_COMPONENTS: dict[str, str] = {StressMethod.ICA: "Independent components", StressMethod.PCA: "Principal components"}
_HEADINGS: Headings = {
    "rank": "Rank",
    "origin": Shown("Stress", str),
    "moves": Shown("What moves", str),
    "loss": "Loss",
    "own_funds": "Own funds",
    "requirement": "SCR",
    "solvency_ratio": "Ratio",
}


def stresses_section(results: RunView) -> Section:
    if not results.has(STRESSES):
        return Section("Stresses")
    money = money_of(results)
    ranked = StressWording(results).described(results.stresses.ranked())
    ranked["origin"] = ranked["method"].map(_COMPONENTS).fillna(ranked["name"])
    chosen = ranked[ranked["rank"].isin(results.stresses.worst_and_the_firms_own(count=2)["rank"])].head(_MOST_SHOWN)
    blocks: list[Block] = [
        _METHOD,
        table(f"The two worst of each method, and your own, {money.unit}", chosen, STRESSES, _HEADINGS, money=money),
        *stress_details(results),
        chart("The rates in the worst stress of each method, named by its rank", partial(_draw_worst_moves, results)),
        table(f"All {len(ranked)} stresses, {money.unit}", ranked, STRESSES, _HEADINGS, money=money, folded=True),
    ]
    blocks += reverse_stress_details(results)
    blocks += unmoved_risks_table(results)
    if results.has(COMPONENT_DEPENDENCE):
        blocks.append(_dependence_table(results.table(COMPONENT_DEPENDENCE).rows))
    return Section("Stresses", blocks)


def ratio_sensitivities_section(results: RunView) -> Section:
    title = "Sensitivities of the ratio"
    if not results.has(RATIO_SENSITIVITIES):
        return Section(title)
    money = money_of(results)
    rows = results.table(RATIO_SENSITIVITIES).rows.sort_values("place")
    headings: Headings = {
        "sensitivity": Shown("If", capitalised),
        "own_funds": "Own funds",
        "own_funds_change": "Change",
        "requirement": "Requirement",
        "solvency_ratio": "Solvency ratio",
        "ratio_change": "Change",
    }
    method = (
        "One thing moves at a time, and the requirement is computed again. Each figure in a name is a change from "
        "today. The volatility adjustment does not follow the spreads, nor the symmetric adjustment the shares, and "
        "a lower rating leaves prices as they are."
    )
    caption = f"One move at a time, {money.unit}"
    return Section(title, [method, table(caption, rows, RATIO_SENSITIVITIES, headings, money=money)])


def _draw_worst_moves(results: RunView, axes: Panel) -> None:
    shocks = results.table(STRESS_SHOCKS)
    for stress in results.stresses.worst_of_each_method().head(_MOST_DRAWN).itertuples():
        name = _COMPONENTS.get(stress.method) or stress_name(stress.method, stress.scenario)
        move = shocks.where(method=stress.method, scenario=stress.scenario).sort_values("tenor")
        axes.line(move["tenor"], BASIS_POINTS * move["shock"], f"{stress.rank}. {name}")
    axes.level(0)
    axes.set(xlabel="Years", ylabel="bp")


def _dependence_table(rows: pd.DataFrame) -> Table:
    headings: Headings = {
        "method": Shown("Method", _COMPONENTS.__getitem__),
        "squared_cross_cumulants": "Squared cross-cumulants",
        "largest_correlation_of_sizes": "Largest correlation of sizes",
    }
    caption = "Dependence left between the components; moving them together assumes there is none"
    return table(caption, rows, COMPONENT_DEPENDENCE, headings)
