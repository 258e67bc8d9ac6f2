"""What drives the figures: the month's causes, single rates, and maturity buckets."""

from functools import partial

import numpy as np
import pandas as pd

from curvecast.report.render._blocks import Block, Section, Table
from curvecast.report.render._charts import chart
from curvecast.report.render._formats import Money, capitalised, horizon_words
from curvecast.report.render._panel import GREY, Panel
from curvecast.report.render._tables import Headings, Shown, table
from curvecast.report.sections._wording import money_of
from curvecast.results import Fact, Origin, RunView, units, where
from curvecast.schemas.results import CONTRIBUTIONS, KEY_RATES, MOVEMENT, RISK_SPLIT


def drivers_section(results: RunView) -> Section:
    money = money_of(results)
    blocks: list[Block] = []
    if results.has(MOVEMENT):
        blocks += [_movement_table(results, money), _movement_method(results)]
    if results.has(KEY_RATES):
        caption = "Each rate on its own. Extrapolation can put large, opposite weights on the last liquid tenors."
        blocks.append(chart(caption, partial(_draw_key_rates, results.table(KEY_RATES).rows, money), panels=2))
    if results.has(RISK_SPLIT):
        blocks.append(_risk_split_table(results, money))
    if results.has(CONTRIBUTIONS):
        blocks.append(_contributions_table(results, money))
    return Section("What drives the figures", blocks)


def _movement_table(results: RunView, money: Money) -> Table:
    headings: dict[str, str | Shown] = {
        "step": Shown("", capitalised),
        "own_funds": "Own funds",
        "charge": "Charge",
        "value_at_risk": f"Value at risk, {horizon_words(results.facts[Fact.MOVEMENT_HORIZON])}",
    }
    if results.movement.has_ratios:
        headings |= {"requirement": "SCR", "solvency_ratio": "Solvency ratio"}
    caption = f"The change since {results.facts[Fact.LAST_MONTH]}, {money.unit}"
    return table(caption, results.movement.rows, MOVEMENT, headings, money=money)


def _movement_method(results: RunView) -> str:
    sentences = ["Last month's figures are recomputed from this run's inputs, and the causes are taken in this order."]
    if results.facts[Fact.PREVIOUS_PORTFOLIO] == Origin.SAME:
        sentences.append(
            "No earlier portfolio is configured, so today's stands for it, at last month's share prices and "
            "without the cash received since."
        )
    sentences.append(
        "Rules are the regime and its parameters. In time, a payment becomes cash; maturities given in years do not "
        "age. Other markets are prices, exchange rates and credit spreads. Model is the new fit, with its Monte "
        "Carlo noise."
    )
    return " ".join(sentences)


def _draw_key_rates(rates: pd.DataFrame, money: Money, durations: Panel, changes: Panel) -> None:
    places = np.arange(len(rates))
    durations.bars(places - 0.2, rates["asset_duration"], 0.4, label="Assets")
    durations.bars(places + 0.2, rates["liability_duration"], 0.4, label="Liabilities")
    durations.set(title="Key-rate durations", ylabel="Years")
    changes.bars(places, rates["change_per_bp"] * money.scale, 0.8, colour=GREY)
    changes.set(title="Own funds for +1 bp", ylabel=money.unit)
    for panel in (durations, changes):
        panel.name_places(rates["series"])


def _risk_split_table(results: RunView, money: Money) -> Table:
    rows = where(results.table(RISK_SPLIT).rows, model=results.headline_model)
    headings: Headings = {
        "horizon": "Horizon",
        "risk": Shown("Risk", capitalised),
        "part": "Its part",
        "alone": "On its own",
    }
    return table(f"The 99.5% value at risk by risk, {money.unit}", rows, RISK_SPLIT, headings, money=money)


def _contributions_table(results: RunView, money: Money) -> Table:
    parts = results.contributions.by_bucket(results.headline_model)
    horizons = {horizon: Shown(horizon_words(horizon), units.MONEY) for horizon in parts.columns}
    caption = f"Each maturity bucket's part of the 99.5% value at risk, {money.unit}"
    return table(caption, parts.reset_index(), CONTRIBUTIONS, {"bucket": "Bucket", **horizons}, money=money)
