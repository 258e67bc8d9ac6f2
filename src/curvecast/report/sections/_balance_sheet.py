"""The balance sheet and the standard formula."""

from typing import Any

import pandas as pd

from curvecast.report.render._blocks import Block, Format, Money, Section, Tables, fixed, table
from curvecast.report.render._charts import chart

_MOST_POSITIONS = 100
REGIME_NAMES = {"smith-wilson": "Smith-Wilson rules", "solvency2-2027": "2027 rules"}


def balance_sheet_section(tables: Tables) -> Section:
    money, flows, positions = Money.of(tables), tables["cash_flows"], tables["positions"]
    sides = tables["balance_sheet"].sort_values("item", key=lambda items: items == "own funds", kind="stable")
    sides.loc[sides["item"] == "own funds", "effective_duration"] = None  # a ratio to a difference says little

    def draw(axes: Any) -> None:
        for side, offset in (("assets", -0.2), ("liabilities", 0.2)):
            axes.bar(flows["year"] + offset, flows[side] * money.scale, 0.4, label=side.capitalize())
        axes.set(xlabel="Year", ylabel=money.unit)

    largest = positions.loc[
        positions["value"].abs().sort_values(ascending=False, kind="stable").index[:_MOST_POSITIONS]
    ]
    return Section(
        "Balance sheet",
        [
            "Assets are valued on the market curve, plus a spread where a market value is given; liabilities on the "
            "regulatory curve. Effective duration moves the liquid curve and extrapolates it again, so for long "
            "liabilities it is shorter than the mean term.",
            table(
                f"Values, {money.unit}",
                sides,
                item=("", str.capitalize),
                value=("Value", money),
                duration=("Mean term, years", fixed(1)),
                effective_duration=("Effective duration", fixed(1)),
                change_per_bp=("Change for +1 bp", fixed(3, money.scale, sign=True)),
            ),
            *_standard_formula(tables, money),
            chart("Cash flows by year, undiscounted", draw, height=2.6) if len(flows) > 1 else "",
            table(
                f"Positions, largest first ({len(largest)} of {len(positions):,}), {money.unit}",
                largest,
                folded=True,
                id=("Position", str),
                side=("Side", str),
                kind=("Kind", str),
                amount=("Amount", money),
                value=("Value", money),
                spread=("Spread, bp", fixed(1, 1e4)),
                duration=("Mean term", fixed(1)),
            ),
        ],
    )


def regime_charges(tables: Tables) -> pd.DataFrame:
    """A row per regime, the one in force first: `own_funds`, `charge`, and the `shock` that binds."""
    shocks = tables["standard_formula"]
    worst = shocks.loc[shocks.groupby("regime", sort=False)["loss"].idxmax()]
    return worst.assign(own_funds=worst["own_funds"] + worst["loss"], charge=worst["loss"])


def _standard_formula(tables: Tables, money: Money) -> list[Block]:
    if "standard_formula" not in tables:
        return []
    old, new = (row for _, row in tables["solvency"].set_index("regime").loc[list(REGIME_NAMES)].iterrows())
    margin: dict[str, tuple[str, Format]] = {}
    if "risk_margin" in tables["standard_formula"] and old["risk_margin"]:
        margin["risk_margin"] = ("Risk margin", money)
    change = fixed(1, money.scale, sign=True)
    return [
        table(
            f"Standard formula, {money.unit}. The charge is the larger loss.",
            tables["standard_formula"],
            False,
            regime=("Rules", REGIME_NAMES.__getitem__),
            shock=("Shock", str),
            assets=("Assets", money),
            liabilities=("Liabilities", money),
            **margin,
            own_funds=("Own funds", money),
            loss=("Loss", money),
        ),
        f"The 2027 rules change own funds by {change(new['own_funds'] - old['own_funds'])} and the charge by "
        f"{change(new['charge'] - old['charge'])} ({money.unit}). They are built from transcriptions, not from "
        "the legal text.",
    ]
