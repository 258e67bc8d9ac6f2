"""How the value at risk of own funds would have fared in the past."""

from functools import partial
from typing import Any

import pandas as pd

from curvecast.report.render._blocks import Block, Money, Section, Tables, about, day, fixed, share, span, table, where
from curvecast.report.render._charts import chart

_TITLE = "Value at risk backtest"


def own_funds_backtest_section(tables: Tables) -> Section:
    if "own_funds_coverage" not in tables:
        return Section(_TITLE)
    money = Money.of(tables)
    blocks: list[Block] = [
        "Today's balance sheet was valued under the scenarios of each past origin, and under the move that followed. "
        "The p-value is the chance of so many exceedances or more among the independent outcomes, which do not "
        "overlap. Few outcomes can reject a model, but never confirm it. The quantile score is a ratio to the random "
        "walk's on the origins that the models share: under 1 is better. A model that skipped many origins, or "
        "starts much later, has no ratio."
    ]
    for horizon, coverage in tables["own_funds_coverage"].groupby("horizon", sort=False):
        record = where(tables["own_funds_backtest"], horizon=horizon)
        ahead = f"Own funds {span(horizon)} ahead"
        blocks.append(
            table(
                f"{ahead}, origins from {day(record['origin'].min())} to {day(record['origin'].max())}, {money.unit}",
                coverage,
                model=("Model", str),
                level=("Level", share),
                mean_value_at_risk=("Mean value at risk", money),
                origins=("Origins", fixed(0)),
                exceedances=("Exceeded", fixed(0)),
                expected=("Expected", fixed(1)),
                independent_outcomes=("Indep. outcomes", fixed(0)),
                independent_exceedances=("Of them exceeded", fixed(0)),
                p_value=("p", fixed(3)),
                quantile_score_ratio=("Score ratio", fixed(2)),
                verdict=("Verdict", str),
            )
        )
        draw = partial(_draw, record, about(tables)["headline_model"], money)
        blocks.append(chart(f"{ahead}: the 99.5% value at risk, and the loss that followed", draw))
    return Section(_TITLE, blocks)


def _draw(record: pd.DataFrame, headline: str, money: Money, axes: Any) -> None:
    for model, own in record.groupby("model", sort=False):
        axes.plot(own["origin"], own["value_at_risk_0.995"] * money.scale, marker="_", label=model)
    outcomes = record.drop_duplicates("origin")
    losses = outcomes["realised_loss"] * money.scale
    axes.plot(outcomes["origin"], losses, "o", color="#374151", markersize=2.5, label="Realised loss")
    own = where(record, model=headline)
    beyond = own[own["realised_loss"] > own["value_at_risk_0.995"]]
    if len(beyond):
        losses = beyond["realised_loss"] * money.scale
        axes.plot(beyond["origin"], losses, "o", color="#dc2626", markersize=4, label=f"Exceeds {headline}")
    axes.set(xlabel="Origin", ylabel=f"Loss, {money.unit}")
