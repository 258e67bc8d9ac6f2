"""How the value at risk of own funds would have fared in the past."""

from functools import partial

import pandas as pd

from curvecast.report.render._blocks import Block, Section
from curvecast.report.render._charts import chart
from curvecast.report.render._formats import Money, day, horizon_words
from curvecast.report.render._panel import INK, RED, Panel
from curvecast.report.render._tables import table
from curvecast.report.sections._wording import money_of
from curvecast.results import RunView
from curvecast.schemas.results import OWN_FUNDS_COVERAGE

_TITLE = "Value at risk backtest"
_METHOD = (
    "Today's balance sheet was valued under the scenarios of each past origin, and under the move that followed. "
    "The p-value is the chance of so many exceedances or more among the independent outcomes, which do not "
    "overlap. Few outcomes can reject a model, but never confirm it. The quantile score is a ratio to the random "
    "walk's on the origins that the models share: under 1 is better. A model that skipped many origins, or "
    "starts much later, has no ratio."
)
_HEADINGS = {
    "model": "Model",
    "level": "Level",
    "mean_value_at_risk": "Mean value at risk",
    "origins": "Origins",
    "exceedances": "Exceeded",
    "expected": "Expected",
    "independent_outcomes": "Indep. outcomes",
    "independent_exceedances": "Of them exceeded",
    "p_value": "p",
    "quantile_score_ratio": "Score ratio",
    "verdict": "Verdict",
}


def own_funds_backtest_section(results: RunView) -> Section:
    if not results.has(OWN_FUNDS_COVERAGE):
        return Section(_TITLE)
    money = money_of(results)
    blocks: list[Block] = [_METHOD]
    for horizon, coverage in results.table(OWN_FUNDS_COVERAGE).rows.groupby("horizon", sort=False):
        origins = results.own_funds_backtest.where(horizon=horizon)["origin"]
        ahead = f"Own funds {horizon_words(horizon)} ahead"
        caption = f"{ahead}, origins from {day(origins.min())} to {day(origins.max())}, {money.unit}"
        blocks.append(table(caption, coverage, OWN_FUNDS_COVERAGE, _HEADINGS, money=money))
        caption = f"{ahead}: the 99.5% value at risk, and the loss that followed"
        blocks.append(chart(caption, partial(_draw, results, horizon, money)))
    return Section(_TITLE, blocks)


def _draw(results: RunView, horizon: str, money: Money, axes: Panel) -> None:
    backtest = results.own_funds_backtest
    record = backtest.where(horizon=horizon)
    for model, own in record.groupby("model", sort=False):
        axes.line(own["origin"], own[backtest.VALUE_AT_RISK] * money.scale, model, width=1.3, dots=len(own) == 1)

    def draw_losses(rows: pd.DataFrame, label: str, colour: str, size: float) -> None:
        axes.dots(rows["origin"], rows["realised_loss"] * money.scale, label, colour=colour, size=size)

    draw_losses(record.drop_duplicates("origin"), "Realised loss", INK, size=3)
    exceedances = backtest.exceedances(results.headline_model, horizon)
    if len(exceedances):
        draw_losses(exceedances, f"Exceeds {results.headline_model}", RED, size=6)
    axes.set(xlabel="Origin", ylabel=f"Loss, {money.unit}")
