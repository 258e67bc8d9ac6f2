"""From a holding to the solvency ratio: the standard formula, read from the bottom up."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from curvecast.report.render._blocks import Block, Section, Table
from curvecast.report.render._charts import chart
from curvecast.report.render._formats import capitalised, written
from curvecast.report.render._panel import Panel
from curvecast.report.render._tables import Headings, Shown, table
from curvecast.report.sections._wording import money_of, rules_name
from curvecast.results import RunView, units
from curvecast.schemas.results import (
    CAPITAL,
    CAPITAL_BY_CLASS,
    CAPITAL_BY_HOLDING,
    CAPITAL_BY_MODULE,
    CAPITAL_BY_RATING,
    CAPITAL_LIFE,
    CAPITAL_PARAMETERS,
    CONCENTRATIONS,
)

_TITLE = "From a holding to the ratio"
_MOST_ROWS = 12
_MOST_BONDS = 6
_PARTS = {
    "interest_charge": "Interest",
    "spread_charge": "Spread",
    "equity_charge": "Equity",
    "property_charge": "Property",
    "currency_charge": "Currency",
    "concentration_charge": "Concentration",
}
_MODULES = {
    "interest": "Interest rates",
    "market": "Market risk, diversified",
    "default": "Counterparty default",
    "life": "Life underwriting",
    "health": "Health underwriting",
    "non_life": "Non-life underwriting",
    "other_risks": "Underwriting and default",
    "bscr": "Basic requirement (BSCR), diversified",
    "by_provisions": "Absorbed by provisions",
    "deferred_tax": "Absorbed by deferred tax",
    "absorption": "Loss absorption in all",
    "scr": "Solvency capital requirement (SCR)",
    "mcr": "Minimum capital requirement (MCR)",
}


def capital_section(results: RunView) -> Section:
    if not (results.has(CAPITAL) and results.has(CAPITAL_BY_HOLDING)):
        return Section(_TITLE)
    introduction = (
        f"Under the {rules_name(results.regime)}, in {money_of(results).unit or 'the unit of the portfolio'}. Each "
        "holding has a part in the market charges, and a negative one offsets others. The charges then diversify, so "
        "that a holding adds less to the SCR than it is charged: 1% more of it raises the SCR by 1% of what it adds."
    )
    blocks: list[Block] = [
        introduction,
        _holdings_table(results),
        *_spread_table(results),
        *_group_tables(results),
        *_names_table(results),
        *_life_table(results),
        *_absorption_sentence(results),
        _modules_table(results),
        _ratio_sentence(results),
        chart("Each charge, and what it adds to the SCR", partial(_draw, results)),
    ]
    return Section(_TITLE, blocks)


def _module_name(module: str) -> str:
    return _MODULES.get(module, capitalised(module))


def _parts(rows: pd.DataFrame) -> Headings:
    """The modules in which these rows have a part, and then their contribution."""
    return {name: heading for name, heading in _PARTS.items() if rows[name].any()} | {"contribution": "Adds to SCR"}


def _holdings_table(results: RunView) -> Table:
    holdings = results.table(CAPITAL_BY_HOLDING).rows
    largest = holdings.sort_values("contribution", key=abs, ascending=False, kind="stable").head(_MOST_ROWS)
    caption = "The holdings and liabilities"
    if len(holdings) > len(largest):
        caption = f"The {len(largest)} of {len(holdings):,} positions that move the SCR most; the workbook has all"
    headings: Headings = {"id": "Position", "value": "Value", **_parts(largest)}
    return table(caption, largest, CAPITAL_BY_HOLDING, headings, money=money_of(results))


def _spread_table(results: RunView) -> Iterator[Table]:
    holdings = results.table(CAPITAL_BY_HOLDING).rows
    charged = holdings[holdings["spread_charge"] > 0]
    if charged.empty:
        return
    headings = {
        "id": "Position",
        "class": "Class",
        "rating": "Credit quality step",
        "value": "Value",
        "duration": "Duration",
        "spread_factor": "Factor",
        "spread_charge": "Spread charge",
    }
    caption = "The largest spread charges: the value times a factor for the class, the rating and the duration"
    largest = charged.nlargest(_MOST_BONDS, "spread_charge")
    yield table(caption, largest, CAPITAL_BY_HOLDING, headings, money=money_of(results))


def _group_tables(results: RunView) -> Iterator[Table]:
    money = money_of(results)
    classes = results.table(CAPITAL_BY_CLASS).where(regime=results.regime)
    headings: Headings = {"side": "Side", "class": "Class", "value": "Value", **_parts(classes)}
    yield table("All positions, by class", classes, CAPITAL_BY_CLASS, headings, money=money)
    ratings = results.table(CAPITAL_BY_RATING).where(regime=results.regime)
    if len(ratings):
        headings = {"rating": "Rating", "value": "Value", "duration": "Duration", **_parts(ratings)}
        yield table("Bonds and loans, by rating", ratings, CAPITAL_BY_RATING, headings, money=money)


def _names_table(results: RunView) -> Iterator[Table]:
    names = results.table(CONCENTRATIONS).rows
    if names.empty:
        return
    caption = "Names beyond their concentration threshold"
    if len(names) > _MOST_ROWS:
        caption += f": the largest {_MOST_ROWS} of {len(names):,}"
    headings = {name: capitalised(name.replace("_", " ")) for name in names}
    yield table(caption, names.head(_MOST_ROWS), CONCENTRATIONS, headings, money=money_of(results), folded=True)


def _life_table(results: RunView) -> Iterator[Table]:
    if not results.has(CAPITAL_LIFE):
        return
    headings: Headings = {
        "shock": Shown("Shock", lambda shock: capitalised(shock.replace("_", " "))),
        "loss": "Loss",
        "charge": "Counts",
    }
    caption = "Life risks of the model points, before they diversify: without catastrophe, disability and revision risk"
    yield table(caption, results.table(CAPITAL_LIFE).rows, CAPITAL_LIFE, headings, money=money_of(results))


def _absorption_sentence(results: RunView) -> Iterator[str]:
    if "net" in results.table(CAPITAL).rows:
        yield (
            "The charges are gross: future bonuses keep their value. Provisions absorb the fall in the basic "
            "requirement when bonuses react, up to the future discretionary benefits. Elsewhere in this report, the "
            "interest-rate charge is the net one."
        )


def _modules_table(results: RunView) -> Table:
    capital = results.table(CAPITAL)
    rows = capital.where(regime=results.regime).set_index("module")
    if "other_risks" in rows.index:
        rows = rows.drop(["default", "life"])
    headings: dict[str, str | Shown] = {"module": Shown("Module", _module_name), "source": "Source", "charge": "Charge"}
    if "net" in rows:
        headings["net"] = "When bonuses react"
    rows["computed"] = rows["computed"].where(rows["source"] == "given")
    if rows["computed"].notna().any():
        headings["computed"] = "Computed, not used"
    contributions = results.table(CAPITAL_BY_MODULE).where(regime=results.regime).set_index("module")["contribution"]
    rows["contribution"] = contributions
    headings["contribution"] = Shown("Adds to SCR", units.MONEY)
    other_regimes = [regime for regime in results.solvency.regimes if regime != results.regime]
    for regime in other_regimes:
        rows[regime] = capital.where(regime=regime).set_index("module")["charge"]
        headings[regime] = Shown(f"Charge under the {rules_name(regime)}", units.MONEY)
    rows.loc[rows["source"] == "missing", ["charge", "contribution", *other_regimes]] = np.nan
    if "net" in rows:
        rows["net"] = rows["net"].mask(rows["source"] == "missing")
    return table("From the modules to the SCR", rows.reset_index(), CAPITAL, headings, money=money_of(results))


def _ratio_sentence(results: RunView) -> str:
    money = money_of(results)
    today = results.solvency_in_force
    if np.isinf(today["solvency_ratio"]):
        return f"Own funds are {money.words(today['own_funds'])}, and nothing is required."
    return (
        f"Own funds of {money.words(today['own_funds'])} over the SCR of {money.words(today['requirement'])} give the "
        f"solvency ratio, {written(today['solvency_ratio'], units.SOLVENCY_RATIO)}."
    )


def _draw(results: RunView, axes: Panel) -> None:
    money = money_of(results)
    rows = results.table(CAPITAL_BY_MODULE).where(regime=results.regime)
    rows = rows[rows["charge"] != 0]
    places = np.arange(len(rows))
    axes.bars(places - 0.2, money.scale * rows["charge"], 0.4, "Charge on its own")
    axes.bars(places + 0.2, money.scale * rows["contribution"], 0.4, "Adds to the SCR")
    axes.name_places(capitalised(module.replace("_", " ")) for module in rows["module"])
    axes.set(ylabel=money.unit)


def parameters_section(results: RunView) -> Section:
    """Those of the rules in force, and of the other rules those that differ."""
    title = "The standard formula's parameters"
    if not results.has(CAPITAL_PARAMETERS):
        return Section(title)
    rows = results.table(CAPITAL_PARAMETERS).rows.drop_duplicates(["parameter", "value", "firmness"])
    headings: Headings = {
        "parameter": "Parameter",
        "regime": Shown("Rules", lambda regime: rules_name(regime).removesuffix(" rules")),
        "value": "Value",
        "firmness": "Firmness",
        "source": "Source",
    }
    caption = "Those of the rules in force, and those of the other rules where they differ"
    return Section(title, [table(caption, rows, CAPITAL_PARAMETERS, headings, folded=True)])
