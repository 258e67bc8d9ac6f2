"""Faults that only the portfolio as a whole shows: reversed signs, and tables that repeat one another."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd
from pandas.util import hash_pandas_object

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources.holdings._blocks import Block
from curvecast.sources.holdings._layouts import Layout

_SIGNS = "Write benefits as positive amounts, and only premiums as negative ones."
_TURN = "To turn the signs of a whole file, give it `scale: -1` under holdings."


def check_signs(portfolio: pd.DataFrame, findings: list[Finding]) -> None:
    """Refuse liabilities that are all negative, and warn of each file's whose amounts add up to less than zero."""
    owed = portfolio[portfolio["side"] == "liability"]
    if (owed["amount"] < 0).any() and not (owed["amount"] > 0).any():
        place = ", ".join(owed["file"].unique())
        raise InputError(
            f"{place}: the liabilities are all negative, so they hold no outgoing payment. {_SIGNS} {_TURN}"
        )
    for file, amounts in owed.groupby("file")["amount"]:
        if amounts.sum() < -1e-9 * amounts.abs().sum():
            message = (
                f"the liabilities' payments add up to {amounts.sum():,.0f}, so more comes in than goes out. "
                f"Their signs may be reversed. {_SIGNS}"
            )
            findings.append(Finding("warning", "signs", str(file), message))


def check_repeats(blocks: Sequence[Block], tables: Sequence[pd.DataFrame], findings: list[Finding]) -> None:
    """Warn where half or more of a block's positions stand in another block too. `tables` has each block's."""
    if len(blocks) < 2:
        return
    marked = [(block, _marks(table, block)) for block, table in zip(blocks, tables, strict=True)]
    for (first, first_marks), (second, second_marks) in combinations(marked, 2):
        fewer, more = sorted((first_marks, second_marks), key=len)
        repeated = np.isin(fewer, more).any(axis=1).sum()
        if 2 * repeated >= len(fewer):
            message = (
                f"this table seems to repeat {repeated} of the positions under {first.place}, and "
                "both tables are counted. If one is a copy or of another date, remove it, or begin its sheet's name "
                "with #."
            )
            findings.append(Finding("warning", "repeated", second.place, message))


def _marks(table: pd.DataFrame, block: Block) -> np.ndarray:
    """Hashes by which to know each position again, (positions, 2): a copy may have other amounts, terms or names."""
    kind = table[["side", "kind"]]
    terms = table[["side", "kind", "maturity_years", "maturity_date", "coupon"]]
    by_amount = hash_pandas_object(terms.assign(amount=table["amount"]), index=False)
    if block.layout in (Layout.CASH_FLOWS, Layout.PROVIDER, Layout.TPT):  # two lines or funds may well share names
        return np.column_stack([by_amount, by_amount])
    names = table["id"].str.lower().str.replace(r"[\W_]+", " ", regex=True).str.strip()
    is_own_name = ~names.duplicated(keep=False) & names.str.contains("[a-z]")
    by_name = hash_pandas_object(kind.assign(name=names), index=False)
    by_name_and_terms = hash_pandas_object(terms.assign(name=names), index=False)
    return np.column_stack([by_amount, by_name.where(is_own_name, by_name_and_terms)])
