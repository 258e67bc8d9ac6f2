"""The business plan: on its central path, under each stress, and on the simulated paths."""

from functools import partial

import numpy as np
import pandas as pd

from curvecast.report.render._blocks import Block, Section, Table
from curvecast.report.render._charts import chart
from curvecast.report.render._formats import PERCENT
from curvecast.report.render._panel import BLUE, Panel, colour_number
from curvecast.report.render._tables import Headings, Shown, table
from curvecast.report.sections._plan_paths import simulated_blocks
from curvecast.report.sections._plan_wording import central_path, simplifications
from curvecast.report.sections._ratio_axis import draw_limits
from curvecast.report.sections._wording import money_of
from curvecast.results import Limits, RunView, where
from curvecast.schemas import CENTRAL_PLAN
from curvecast.schemas.results import PLAN, PLAN_CAPITAL, PLAN_CHANGE, PLAN_LIQUIDITY, PROJECTION, SOLVENCY, units

_TITLE = "The business plan"
_SOLVENCY: Headings = {
    "year": "Year",
    "own_funds": "Own funds",
    "risk_margin": "Risk margin",
    "requirement": "SCR",
    "minimum": "MCR",
    "solvency_ratio": "Ratio",
    "dividend": "Dividend",
    "dividend_held_back": "Held back",
}
_CHANGE: Headings = {
    "year": "Year",
    "opening": "Opening",
    "returns": "Returns",
    "rules": "Rules",
    "defaults": "Defaults",
    "stress": "Stress",
    "new_business": "New business",
    "risk_margin": "Risk margin",
    "dividend": "Dividend",
    "closing": "Closing",
}
_LIQUIDITY: Headings = {
    "year": "Year",
    "benefits": "Benefits",
    "dividend": "Dividend",
    "repayment": "Loans repaid",
    "received": "Cash received",
    "liquid_assets": "Liquid assets",
    "cover": "Cover",
    "borrowed": "Borrowed at year end",
}


def plan_section(results: RunView) -> Section:
    if not results.has(SOLVENCY):
        return Section(_TITLE)
    blocks: list[Block] = []
    if results.has(PLAN):
        blocks.append(central_path(results))
        blocks.append(chart("On the central path", partial(_draw, results), panels=3))
        for name, rows in results.table(PLAN).rows.groupby("plan", sort=False):
            blocks += _plan_tables(results, name, rows)
    if results.has(PROJECTION):
        blocks += simulated_blocks(results)
    else:
        blocks.append("There is no projection on simulated paths; the findings say why.")
    if results.has(PLAN) or results.has(PROJECTION):
        blocks += ["The plan assumes, and simplifies:", simplifications(results)]
    return Section(_TITLE, blocks)


def _title(name: str, rows: pd.DataFrame) -> str:
    return "The central plan" if name == CENTRAL_PLAN else f"With “{name}” in year {rows['strikes_in'].iloc[0]}"


def _plan_tables(results: RunView, name: str, rows: pd.DataFrame) -> list[Table]:
    """A stressed plan shows its solvency, and opens the rest on a click."""
    money = money_of(results)
    title = _title(name, rows)
    shown = partial(table, money=money, folded=name != CENTRAL_PLAN)
    change = results.table(PLAN_CHANGE).where(plan=name)
    liquidity = results.table(PLAN_LIQUIDITY).where(plan=name)
    modules = _by_year(results.table(PLAN_CAPITAL).where(plan=name))
    years = {year: Shown(f"Year {year}" if year != "0" else "Today", units.MONEY) for year in modules.columns[1:]}
    return [
        table(f"{title}, {money.unit}", rows, PLAN, _with_figures(_SOLVENCY, rows), money=money),
        shown(f"{title}: the requirement by module", modules, None, {"module": Shown("Module", _module_name), **years}),
        shown(f"{title}: the change in own funds", change, PLAN_CHANGE, _with_figures(_CHANGE, change)),
        shown(f"{title}: cash due, and its cover", liquidity, PLAN_LIQUIDITY, _with_figures(_LIQUIDITY, liquidity)),
    ]


def _with_figures(headings: Headings, rows: pd.DataFrame) -> Headings:
    """Without the columns that hold nothing in any year."""
    return {name: heading for name, heading in headings.items() if rows[name].fillna(0).any()}


def _by_year(charges: pd.DataFrame) -> pd.DataFrame:
    modules = charges.pivot(index="module", columns="year", values="charge").loc[charges["module"].unique()]
    return modules.rename(columns=str).reset_index()


def _module_name(module: str) -> str:
    return module.upper() if module in ("bscr", "scr", "mcr") else module.replace("_", " ").capitalize()


def _draw(results: RunView, own_funds: Panel, requirement: Panel, ratio: Panel) -> None:
    money = money_of(results)
    plans = results.table(PLAN).rows.replace([np.inf, -np.inf], np.nan)
    panels = (
        (own_funds, "own_funds", "Own funds", money.scale, money.unit),
        (requirement, "requirement", "Capital requirement", money.scale, money.unit),
        (ratio, "solvency_ratio", "Solvency ratio", PERCENT, "%"),
    )
    for axes, column, title, scale, unit in panels:
        # Until a stress strikes its plan is the central one, which is drawn last and so stays on top.
        for number, name in reversed(list(enumerate(plans["plan"].unique()))):
            rows = where(plans, plan=name)
            colour = colour_number(number + 1) if number else BLUE  # the palette's second is the limit's
            axes.line(rows["year"], scale * rows[column], name, colour=colour, dots=True)
        axes.set(title=title, xlabel="Years ahead", ylabel=unit, xticks=plans["year"].unique())
    draw_limits(ratio, Limits(results), plans["solvency_ratio"])
