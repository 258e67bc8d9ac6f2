"""The tables with which fitted models explain themselves, users' own models included."""

import pandas as pd

from curvecast.report.render._blocks import Block, Section
from curvecast.report.render._formats import horizon_words
from curvecast.report.render._tables import whole_table
from curvecast.report.sections._hjm_charts import hjm_chart
from curvecast.results import RunView
from curvecast.schemas.results import (
    MODEL_CONSTANT_CORRELATION,
    MODEL_FGD_DRIVERS,
    MODEL_GARCH,
    MODEL_HJM_PARAMETERS,
    MODEL_HJM_THROUGH_TIME,
    MODEL_HJM_VOLATILITIES_THROUGH_TIME,
    MODEL_HJM_VOLATILITY_FUNCTIONS,
    MODEL_RECIPE,
    MODEL_TABLE_PREFIX,
    MODEL_TUNING,
    declaration_of,
)

_MOST_OPEN_ROWS = 10
_CAPTIONS = {
    MODEL_GARCH.name: "AR orders and GARCH parameters, on standardised changes",
    MODEL_CONSTANT_CORRELATION.name: "Tse's test: a small p-value says that correlations move",
    MODEL_HJM_PARAMETERS.name: "Estimates a year, with bootstrap standard errors",
    MODEL_HJM_THROUGH_TIME.name: "Rolling fits",
    MODEL_HJM_VOLATILITY_FUNCTIONS.name: (
        "Volatility functions, with their shares of the variance and one standard error"
    ),
    MODEL_HJM_VOLATILITIES_THROUGH_TIME.name: "Rolling volatilities and correlations, with one standard error",
    MODEL_TUNING.name: "Settings chosen from earlier outcomes",
    MODEL_RECIPE.name: "What it is made of, and why",
    MODEL_FGD_DRIVERS.name: "Which series drive which",
}


def details_section(results: RunView) -> Section:
    blocks: list[Block] = []
    for name, rows in results.tables.items():
        if name.startswith(MODEL_TABLE_PREFIX):
            blocks += _by_model_and_horizon(name, rows)
    return Section("Model details", blocks)


def _by_model_and_horizon(name: str, rows: pd.DataFrame) -> list[Block]:
    declared = declaration_of(name, rows)
    subject = name.removeprefix(MODEL_TABLE_PREFIX).replace("_", " ")
    if declared:
        subject = _CAPTIONS.get(name, subject)
    blocks: list[Block] = []
    for (model, horizon), own in rows.groupby(["model", "horizon"], sort=False):
        caption = f"{model}, {horizon_words(horizon)}: {subject}"
        if declared and (drawn := hjm_chart(declared, caption, own)):
            blocks.append(drawn)
        else:
            shown = own.drop(columns=["model", "horizon"])
            blocks.append(whole_table(caption, shown, declared, folded=len(shown) > _MOST_OPEN_ROWS))
    return blocks
