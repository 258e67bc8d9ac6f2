"""The file of model points: a row for each group of like policies."""

import difflib
from collections.abc import Iterator

import numpy as np
import pandas as pd

from curvecast._numeric import Flags
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import MarketSettings
from curvecast.sources.formats import SourceFile
from curvecast.sources.policies._table import HeadedTable, name_of

_NEEDED = ("id", "product", "count", "age", "term", "account")
_AMOUNTS = ("guarantee", "death_guarantee", "premium")
_RATES = ("guaranteed_rate", "profit_share", "fee")
_KNOWN = (*_NEEDED, *_AMOUNTS, *_RATES, "annuity_years", "mortality")
_WITHOUT_MEANING = {
    "with-profit": ("annuity_years",),
    "unit-linked": ("guaranteed_rate", "profit_share", "annuity_years"),
    "annuity-option": ("profit_share", "fee"),
}
_UNITS = "A bare number is a decimal: write 2.5% as 0.025, or with its sign"
_HIGH_GUARANTEED_RATE = 0.07


def read_model_points(file: SourceFile, settings: MarketSettings) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """The table `schemas.tables.MODEL_POINTS`, and the findings. An empty optional cell is 0.

    `settings` give the decimal mark, where the file leaves it open.
    """
    from curvecast.schemas.tables import MODEL_POINTS

    findings: list[Finding] = []
    table = HeadedTable.of(file, _NEEDED, settings, findings)
    findings += _unread_columns(table)
    points = pd.DataFrame(
        {
            "id": table.texts("id"),
            "product": [name_of(cell).replace("_", "-") for cell in table.cells("product")],
            **{name: table.amounts(name) for name in (*_NEEDED[2:], *_AMOUNTS, "annuity_years")},
            **{name: table.rates(name) for name in _RATES},
            "mortality": [name_of(cell) for cell in table.cells("mortality")],
        }
    )
    _check_needed(table, points)
    _check_terms(table, points)
    findings += _doubts(table, points)
    points = points.fillna(0.0).astype(dict.fromkeys(("age", "term", "annuity_years"), "int64"))
    return MODEL_POINTS.validate(points), tuple(findings)


def _unread_columns(table: HeadedTable) -> Iterator[Finding]:
    """A misspelt heading would drop a guarantee, so it is refused."""
    unknown = [name for name in table.names if name and name not in _KNOWN]
    absent = [name for name in _KNOWN if name not in table.names]
    for name in unknown:
        if close := difflib.get_close_matches(name, absent, n=1, cutoff=0.75):
            raise InputError(
                f"{table.sheet.place}: the column {name} is unknown. Did you mean {close[0]}? If not, remove it."
            )
    if unknown:
        message = f"these columns are not read: {', '.join(unknown)}. Known are {', '.join(_KNOWN)}."
        yield Finding("warning", "not read", table.sheet.place, message)


def _check_needed(table: HeadedTable, points: pd.DataFrame) -> None:
    def refuse(is_faulty: pd.Series, name: str, fault: str) -> None:
        table.refuse(is_faulty.to_numpy(), name, fault)

    refuse(points["id"] == "", "id", "is no name. Give each model point one")
    refuse(points["id"].duplicated(), "id", "names an earlier row too. Remove the row, or rename it")
    products = list(_WITHOUT_MEANING)
    refuse(~points["product"].isin(products), "product", f"is no product. Choose from {', '.join(products)}")
    refuse(~(points["count"] >= 0), "count", "is no number of policies. Give 0 or more")
    refuse(~points["age"].isin(range(121)), "age", "is no age. Give whole years from 0 to 120")
    refuse(~points["term"].isin(range(1, 101)), "term", "is no term. Give the whole years that are left, from 1 to 100")
    refuse(~(points["account"] >= 0), "account", "is no account. Give one policy's, as 0 or more")
    for name in _AMOUNTS:
        refuse(points[name] < 0, name, "is negative. Give one policy's amount, without a sign")


def _check_terms(table: HeadedTable, points: pd.DataFrame) -> None:
    def refuse_outside(name: str, lowest: float, highest: float, among: pd.Series | bool = True) -> None:
        is_outside = among & ((points[name] < lowest) | (points[name] > highest))
        table.refuse(is_outside.to_numpy(), name, f"is not from {lowest:.0%} to {highest:.0%}. {_UNITS}")

    for product, names in _WITHOUT_MEANING.items():
        for name in names:
            is_given = (points["product"] == product) & (points[name].fillna(0) != 0)
            table.refuse(is_given.to_numpy(), name, f"has no meaning for the product {product}. Empty the cell")
    is_annuity = points["product"] == "annuity-option"
    refuse_outside("guaranteed_rate", -0.1, 0.2, among=~is_annuity)
    refuse_outside("guaranteed_rate", 0.0, 0.4, among=is_annuity)
    refuse_outside("profit_share", 0.0, 1.0)
    refuse_outside("fee", 0.0, 0.08)
    is_tiny = (points["profit_share"] > 0) & (points["profit_share"] <= 0.01)
    table.refuse(is_tiny.to_numpy(), "profit_share", "is at most 1% of the return. Write nine tenths as 90% or 0.9")
    lacks_rate = is_annuity & points["guaranteed_rate"].isna()
    table.refuse(lacks_rate.to_numpy(), "guaranteed_rate", "is no annuity rate. Give the yearly annuity, such as 6%")
    is_odd = points["annuity_years"].notna() & ~points["annuity_years"].isin(range(101))
    table.refuse(is_odd.to_numpy(), "annuity_years", "is no term. Give whole years up to 100, or leave it empty")


def _doubts(table: HeadedTable, points: pd.DataFrame) -> Iterator[Finding]:
    """What was assumed for an empty cell, and what is possible but looks like a mistake."""
    is_with_profit = points["product"] == "with-profit"
    paid_in = points["account"] + points["premium"].fillna(0) * points["term"]
    odd_guarantee = (points["guarantee"] > 0) & ~points["guarantee"].between(paid_in / 20, paid_in * 20)
    doubts = [
        ("guaranteed_rate", "assumed", is_with_profit & points["guaranteed_rate"].isna(), "none is given, so it is 0%"),
        (
            "profit_share",
            "assumed",
            is_with_profit & points["profit_share"].isna(),
            "none is given, so no bonus is paid",
        ),
        (
            "guaranteed_rate",
            "implausible",
            is_with_profit & (points["guaranteed_rate"] > _HIGH_GUARANTEED_RATE),
            f"it is above {_HIGH_GUARANTEED_RATE:.0%}. {_UNITS}",
        ),
        (
            "guarantee",
            "implausible",
            odd_guarantee,
            "it is over 20 times, or under a twentieth of, the account and premiums. It is an amount for one policy",
        ),
    ]
    for name, check, rows, message in doubts:
        if rows.any():
            yield Finding("warning", check, _places(table, rows.to_numpy(), name), f"{message}.")


def _places(table: HeadedTable, rows: Flags, name: str) -> str:
    others = int(np.sum(rows)) - 1
    return table.at(int(rows.argmax()), name) + (f" (and {others:,} more rows)" if others else "")
