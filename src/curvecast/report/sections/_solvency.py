"""The ORSA's own questions: solvency needs, the standard formula's fit, and what changed."""

from typing import Any

import numpy as np
import pandas as pd

from curvecast.report.render._blocks import (
    Block,
    Money,
    Section,
    Tables,
    about,
    fixed,
    percent,
    ratio,
    span,
    table,
    where,
)
from curvecast.report.render._charts import chart
from curvecast.report.sections._balance_sheet import REGIME_NAMES
from curvecast.report.sections._scenarios import bands
from curvecast.schemas import Horizon


def solvency_section(tables: Tables) -> Section:
    if "solvency" not in tables:
        return Section("Solvency needs")
    money, facts = Money.of(tables), about(tables)
    blocks: list[Block] = []
    if lacking := facts.get("requirement_lacks"):
        blocks.append(
            f"The requirement lacks these modules, whose charges are not configured: {lacking}. For a firm that "
            "bears those risks, every ratio here is too high."
        )
    blocks += [
        table(
            f"Today, {money.unit}",
            tables["solvency"],
            regime=("Rules", REGIME_NAMES.__getitem__),
            risk_margin=("Risk margin", money),
            own_funds=("Own funds", money),
            charge=("Interest-rate charge", money),
            requirement=("Capital requirement", money),
            solvency_ratio=("Solvency ratio", ratio),
        )
    ]
    if "projection" not in tables:
        return Section("Solvency needs", [*blocks, "There is no projection; the findings say why."])
    projection = tables["projection"].replace({np.inf: 1e3, -np.inf: -1e3})  # drawn off the scale

    def draw(*panels: Any) -> None:
        shown = {
            "own_funds": ("Own funds", money.scale, money.unit),
            "charge": ("Interest-rate charge", money.scale, money.unit),
            "solvency_ratio": ("Solvency ratio", 100, "%"),
        }
        for panel, (measure, (title, scale, unit)) in zip(panels, shown.items(), strict=True):
            rows = where(projection, measure=measure)
            bands(panel, rows["year"], rows, scale)
            panel.set(title=title, xlabel="Years ahead", ylabel=unit, xticks=rows["year"])
        panel.axhline(100, color="C3", linewidth=1, label="100%")
        if (
            typical := where(projection, measure="solvency_ratio")["q0.5"].max()
        ) > 0:  # a charge near zero sends the ratio off any scale
            panel.set_ylim(max(panel.get_ylim()[0], -300 * typical), min(panel.get_ylim()[1], max(300 * typical, 150)))

    regimes = list(where(projection, measure="charge")["regime"])
    switch = f" The 2027 rules apply from year {regimes.index(regimes[-1])}." if regimes[0] != regimes[-1] else ""
    business = {
        "run-off": "Positions run off, and no business is written.",
        "constant": "Each year end the firm trades back to today's positions, with no profit on new business.",
    }
    return Section(
        "Solvency needs",
        [
            *blocks,
            chart(
                f"Over the plan, on {int(facts['projection_paths']):,} paths of {facts['headline_model']}",
                draw,
                panels=3,
            ),
            table(
                "The chance that own funds fall below",
                tables["breaches"],
                threshold=("Level", str),
                year=("Year", str),
                at_year_end_share=("At that year end", percent(1)),
                by_year_end_share=("At any year end so far", percent(1)),
                standard_error=("Monte Carlo error", percent(2)),
            ),
            "The projection simplifies:",
            [
                f"{business[facts['business']]} Net cash buys, or a shortfall sells, "
                f"{facts['reinvestment']}-year zero bonds at each year end.",
                "Cash flows do not depend on rates: there are no lapses, profit sharing, dividends, taxes or "
                "management actions.",
                "Assets earn their spread and never default. A floating period is fixed when it begins, at a "
                "rate between those of the year ends around that day.",
                "The other risks' charges and the minimum requirement stay as they are today. The risk margin "
                "is not shocked, and all own funds count as eligible.",
                "The UFR, CRA and VA stay as they are today. Smith-Wilson's alpha is searched at each year end, "
                f"unless it is set.{switch}",
                "Solvency is checked at year ends only.",
            ],
        ],
    )


def _one_year_risk(tables: Tables) -> pd.DataFrame:
    """The headline model's one-year 99.5% row, if there is one with a loss from interest rates alone."""
    if "solvency" not in tables or "interest_value_at_risk" not in tables.get("risk", ()):
        return pd.DataFrame()
    risk = where(tables["risk"], model=about(tables)["headline_model"], level=0.995)
    return risk.loc[[Horizon.parse(horizon).years == 1 for horizon in risk["horizon"]]].head(1)


def charge_multiple(tables: Tables) -> float:
    """The firm's own one-year loss from interest rates over the charge for them; NaN where either is lacking."""
    own = _one_year_risk(tables)
    if own.empty or tables["solvency"]["charge"].iloc[0] <= 0:
        return np.nan
    return float(own["interest_value_at_risk"].iloc[0] / tables["solvency"]["charge"].iloc[0])


def fit_section(tables: Tables) -> Section:
    if "solvency" not in tables:
        return Section("Fit of the standard formula")
    money = Money.of(tables)
    blocks: list[Block] = []
    for row in _one_year_risk(tables).itertuples():
        charges = " and ".join(
            f"{money(item.charge)} under the {REGIME_NAMES[item.regime]}" for item in tables["solvency"].itertuples()
        )
        sentences = [
            f"The firm's own one-year 99.5% loss is {money.words(row.value_at_risk)}, with a Monte Carlo error "
            f"of {money(row.standard_error)}."
        ]
        if money(row.interest_value_at_risk) != money(row.value_at_risk):
            sentences.append(
                "Counted as the standard formula's interest-rate charge is, with shares and the risk margin held, "
                f"it is {money.words(row.interest_value_at_risk)}."
            )
        if (multiple := charge_multiple(tables)) > 0:
            sentences.append(f"That is {multiple:.1f} times the charge in force.")
        blocks.append(" ".join([*sentences, f"The standard formula charges {charges}."]))
    if len(record := tables.get("shock_record", ())):
        totals = (
            tables["shock_record"]
            .groupby("regime", sort=False, as_index=False)
            .agg(origins=("origins", "sum"), months=("origins", "max"), below=("below", "sum"), above=("above", "sum"))
        )
        shares_missed = totals.assign(
            below=totals["below"] / totals["origins"], above=totals["above"] / totals["origins"]
        )
        caption = (
            f"How often the rate a year later lay beyond the shock, over {len(record) // 2} tenors. At 99.5%, it "
            "would be 0.5% on each side."
        )
        blocks.append(
            table(
                caption,
                shares_missed,
                regime=("Rules", REGIME_NAMES.__getitem__),
                months=("Month ends", fixed(0)),
                below=("Below the down shock", percent(1)),
                above=("Above the up shock", percent(1)),
            )
        )
    return Section("Fit of the standard formula", blocks)


def drivers_section(tables: Tables) -> Section:
    money, facts, blocks = Money.of(tables), about(tables), list[Block]()
    if "movement" in tables:
        same = ""
        if facts["previous_portfolio"] == "same":
            same = (
                " No earlier portfolio is configured, so today's stands for it, at last month's share prices and "
                "without the cash received since."
            )
        blocks += [
            table(
                f"The change since {facts['last_month']}, {money.unit}",
                tables["movement"],
                step=("", str.capitalize),
                own_funds=("Own funds", money),
                charge=("Charge", money),
                value_at_risk=(f"Value at risk, {span(facts['movement_horizon'])}", money),
            ),
            "Last month's figures are recomputed from this run's inputs, and the causes are taken in this "
            f"order.{same} Rules are the regime and its parameters. In time, a payment becomes cash; maturities "
            "given in years do not age. Other markets are share prices and credit spreads. Model is the new fit, "
            "with its Monte Carlo noise.",
        ]
    if "key_rates" in tables:
        rates = tables["key_rates"]

        def draw(durations: Any, changes: Any) -> None:
            places = np.arange(len(rates))
            for side, label, offset in (("asset", "Assets", -0.2), ("liability", "Liabilities", 0.2)):
                durations.bar(places + offset, rates[f"{side}_duration"], 0.4, label=label)
            changes.bar(places, rates["change_per_bp"] * money.scale, color="C5")
            for panel, title, unit in (
                (durations, "Key-rate durations", "Years"),
                (changes, "Own funds for +1 bp", money.unit),
            ):
                panel.set(title=title, ylabel=unit)
                panel.set_xticks(places, rates["series"], rotation=90)

        blocks.append(
            chart(
                "Each rate on its own. Extrapolation can put large, opposite weights on the last liquid tenors.",
                draw,
                panels=2,
            )
        )
    if "contributions" in tables:
        parts = where(tables["contributions"], model=facts["headline_model"]).pivot(
            index="bucket", columns="horizon", values="loss"
        )
        parts = parts.loc[[name for name in tables["contributions"]["bucket"].unique() if name in parts.index]]
        blocks.append(
            table(
                f"Each maturity bucket's part of the 99.5% value at risk, {money.unit}",
                parts.reset_index(),
                False,
                bucket=("Bucket", str),
                **{name: (span(name), money) for name in parts},
            )
        )
    return Section("What drives the figures", blocks)
