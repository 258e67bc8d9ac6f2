"""Faults that only the portfolio as a whole shows: reversed signs, and tables that repeat one another."""

from collections.abc import Sequence
from itertools import combinations

import pandas as pd

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources.holdings._blocks import Block
from curvecast.sources.layout import plain

_SIGNS = "Write benefits as positive amounts, and only premiums as negative ones."


def check_signs(portfolio: pd.DataFrame, place: str, findings: list[Finding]) -> None:
    """Refuse liabilities that are all negative, and warn of those whose amounts add up to less than zero."""
    owed = portfolio.loc[portfolio["side"] == "liability", "amount"]
    if (owed < 0).any() and not (owed > 0).any():
        raise InputError(f"{place}: the liabilities are all negative, so they hold no outgoing payment. {_SIGNS}")
    if owed.sum() < -1e-9 * owed.abs().sum():
        message = (
            f"the liabilities' payments add up to {owed.sum():,.0f}, so more comes in than goes out. "
            f"Their signs may be reversed. {_SIGNS}"
        )
        findings.append(Finding("warning", "signs", place, message))


def check_repeats(blocks: Sequence[Block], tables: Sequence[pd.DataFrame], findings: list[Finding]) -> None:
    """Warn where half or more of a block's positions stand in another block too. `tables` has each block's."""
    if len(blocks) < 2:
        return
    marked = [(block, _marks(table)) for block, table in zip(blocks, tables, strict=True)]
    for (first, first_marks), (second, second_marks) in combinations(marked, 2):
        fewer, more = sorted((first_marks, second_marks), key=len)
        known = set().union(*more)
        repeated = sum(not marks.isdisjoint(known) for marks in fewer)
        if 2 * repeated >= len(fewer):
            message = (
                f"this table seems to repeat {repeated} of the positions under {first.sheet.at(first.header)}, and "
                "both tables are counted. If one is a copy or of another date, remove it, or begin its sheet's name "
                "with #."
            )
            findings.append(Finding("warning", "repeated", second.sheet.at(second.header), message))


def _marks(table: pd.DataFrame) -> list[set[str]]:
    """For each position, the ways to know it again: a copy may have other amounts, older terms or other names."""
    names = table["id"].map(plain)
    is_own_name = ~names.duplicated(keep=False) & names.str.contains("[a-z]")
    marks = []
    for position, name, is_own in zip(table.to_dict("records"), names, is_own_name, strict=True):
        kind = f"{position['side']} {position['kind']}"
        terms = f"{kind} {position['maturity_years']} {position['maturity_date']} {position['coupon']}"
        marks.append({f"name {name} {kind if is_own else terms}", f"amount {position['amount']} {terms}"})
    return marks
