"""Stresses, and what they do to solvency."""

from functools import partial
from typing import Any

import pandas as pd

from curvecast.report.render._blocks import Block, Section, Table
from curvecast.report.render._charts import chart
from curvecast.report.render._formats import BASIS_POINTS
from curvecast.report.render._tables import table
from curvecast.report.sections._wording import money_of
from curvecast.results import RunView
from curvecast.schemas.results import COMPONENT_DEPENDENCE, REVERSE_STRESSES, STRESS_SHOCKS, STRESSES

_MOST_SHOWN = 36
_MOST_DRAWN = 6
_METHOD = (
    "Each stress moves the quotes at once. The curves are then built anew under the rules in force, "
    "and the balance sheet and its charge are recomputed. "
    "A corner moves all three components to their 1% or 99% quantile together, and is far rarer than either."
)
_HEADINGS = {
    "rank": "Rank",
    "method": "Method",
    "scenario": "Scenario",
    "loss": "Loss",
    "own_funds": "Own funds",
    "solvency_ratio": "Solvency ratio",
}


def stresses_section(results: RunView) -> Section:
    if not results.has(STRESSES):
        return Section("Stresses")
    money = money_of(results)
    ranked = results.stresses.ranked()
    chosen = results.stresses.worst_and_the_firms_own(count=2).head(_MOST_SHOWN)
    blocks: list[Block] = [
        _METHOD,
        table(f"The two worst of each method, and your own, {money.unit}", chosen, STRESSES, _HEADINGS, money=money),
        chart("The worst move of each method", partial(_draw_worst_moves, results), legend_columns=3),
        table(f"All {len(ranked)} stresses, {money.unit}", ranked, STRESSES, _HEADINGS, money=money, folded=True),
    ]
    if results.has(REVERSE_STRESSES):
        blocks.append(_reverse_table(results.table(REVERSE_STRESSES).rows))
    if results.has(COMPONENT_DEPENDENCE):
        blocks.append(_dependence_table(results.table(COMPONENT_DEPENDENCE).rows))
    return Section("Stresses", blocks)


def _draw_worst_moves(results: RunView, axes: Any) -> None:
    shocks = results.table(STRESS_SHOCKS)
    for stress in results.stresses.worst_of_each_method().head(_MOST_DRAWN).itertuples():
        move = shocks.where(method=stress.method, scenario=stress.scenario).sort_values("tenor")
        axes.plot(move["tenor"], BASIS_POINTS * move["shock"], label=f"{stress.method}: {stress.scenario}")
    axes.axhline(0, color="#6b7280", linewidth=0.8)
    axes.set(xlabel="Years", ylabel="bp")


def _reverse_table(rows: pd.DataFrame) -> Table:
    headings = {
        "scenario": "To a",
        "standard_deviations": "Standard deviations",
        "exceeded_share": "Past changes that would have",
    }
    return table("Reverse stresses: the most plausible move that gets there", rows, REVERSE_STRESSES, headings)


def _dependence_table(rows: pd.DataFrame) -> Table:
    headings = {
        "method": "Method",
        "squared_cross_cumulants": "Squared cross-cumulants",
        "largest_correlation_of_sizes": "Largest correlation of sizes",
    }
    caption = "Dependence left between the components; corners assume there is none"
    return table(caption, rows, COMPONENT_DEPENDENCE, headings)
