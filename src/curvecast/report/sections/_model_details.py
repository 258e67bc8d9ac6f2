"""The tables with which fitted models explain themselves, users' own models included."""

from typing import Any

import pandas as pd

from curvecast.report.render._blocks import Block, Section, Tables, day, span, table
from curvecast.report.sections._hjm_charts import hjm_chart

_PREFIX = "model_"
_MOST_ROWS = 60
_CAPTIONS = {
    "garch": "AR orders and GARCH parameters, on standardised changes",
    "constant_correlation": "Tse's test: a small p-value says that correlations move",
    "hjm_parameters": "Estimates a year, with bootstrap standard errors",
    "hjm_through_time": "Rolling fits",
    "hjm_volatility_functions": "Volatility functions, with their shares of the variance and one standard error",
    "hjm_volatilities_through_time": "Rolling volatilities and correlations, with one standard error",
    "tuning": "Settings chosen from earlier outcomes",
    "recipe": "What it is made of, and why",
    "fgd_drivers": "Which series drive which",
}


def any_value(value: Any) -> str:
    if isinstance(value, pd.Timestamp):
        return day(value)
    return f"{value:z.4g}".replace("-", "\N{MINUS SIGN}") if isinstance(value, float) else str(value)


def plain_table(caption: str, frame: pd.DataFrame, folded: bool = True) -> Block:
    shown = frame.dropna(axis=1, how="all").head(_MOST_ROWS)
    more = (
        f" (the first {_MOST_ROWS} of {len(frame):,} rows; all are in the workbook)" if len(frame) > _MOST_ROWS else ""
    )
    columns = {f"c{i}": (str(name).replace("_", " ").capitalize(), any_value) for i, name in enumerate(shown)}
    return table(caption + more, shown.set_axis(list(columns), axis=1), folded, **columns)


def details_section(tables: Tables) -> Section:
    blocks: list[Block] = []
    for name in (name.removeprefix(_PREFIX) for name in tables if name.startswith(_PREFIX)):
        for (model, horizon), rows in tables[_PREFIX + name].groupby(["model", "horizon"], sort=False):
            caption = f"{model}, {span(horizon)}: {_CAPTIONS.get(name, name.replace('_', ' '))}"
            if drawn := hjm_chart(name, caption, rows):
                blocks.append(drawn)
            else:
                blocks.append(plain_table(caption, rows.drop(columns=["model", "horizon"]), len(rows) > 10))
    return Section("Model details", blocks)
