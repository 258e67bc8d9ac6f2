"""The history behind the models, and its factors."""

from functools import partial

import numpy as np

from curvecast.report.render._blocks import Block, Section
from curvecast.report.render._charts import chart
from curvecast.report.render._formats import BASIS_POINTS, PERCENT, written
from curvecast.report.render._panel import Panel, colour_number
from curvecast.report.render._tables import whole_table
from curvecast.results import RunView, units
from curvecast.schemas.results import CHANGE_STATISTICS, COMPONENT_LOADINGS, COMPONENTS, FACTORS, HISTORY

_RATES_DRAWN = 3
_FACTORS = ("level", "slope", "curvature")


def history_section(results: RunView) -> Section:
    blocks: list[Block] = []
    if results.has(FACTORS):
        start = results.table(HISTORY).rows["date"].min()
        blocks.append(chart(f"The history from {start:%B %Y}", partial(_draw_history, results), panels=2))
        if results.has(COMPONENTS):
            caption = "Principal components of monthly changes: a move of one standard deviation"
            blocks.append(chart(caption, partial(_draw_components, results)))
    caption = "Changes from one date to the next: moments, and Ljung-Box tests to lag 20"
    blocks.append(whole_table(caption, results.table(CHANGE_STATISTICS).rows, CHANGE_STATISTICS, folded=True))
    return Section("History and factors", blocks)


def _draw_history(results: RunView, rates: Panel, shapes: Panel) -> None:
    history = results.table(HISTORY).rows.set_index("date")
    factors = results.table(FACTORS).rows.set_index("date")
    names = results.table(COMPONENT_LOADINGS).rows["series"] if results.has(COMPONENTS) else history.columns
    for name in _evenly_spaced(list(names), _RATES_DRAWN):
        rates.line(history.index, PERCENT * history[name], name, width=1.2)
    for number, name in enumerate(_FACTORS, _RATES_DRAWN):
        shapes.line(factors.index, PERCENT * factors[name], name.capitalize(), colour=colour_number(number), width=1.2)
    rates.set(title="Month-end rates", ylabel="%")
    shapes.set(title="Nelson-Siegel factors", ylabel="%")


def _evenly_spaced(names: list[str], count: int) -> list[str]:
    places = np.linspace(0, len(names) - 1, count).round().astype(int)
    return [names[place] for place in np.unique(places)]


def _draw_components(results: RunView, axes: Panel) -> None:
    loadings = results.table(COMPONENT_LOADINGS).rows
    for row in results.components.rows.itertuples():
        move = results.components.typical_move(row.component, loadings)
        label = f"{row.component}: {written(row.variance_share, units.SHARE)} of the variance"
        axes.line(loadings["tenor"], BASIS_POINTS * move, label, dots=True)
    axes.set(xlabel="Years", ylabel="bp")
