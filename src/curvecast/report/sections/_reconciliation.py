"""The portfolio's files against the balance sheet."""

import pandas as pd

from curvecast.report.render._blocks import Block, Section, Table
from curvecast.report.render._tables import table
from curvecast.results import Fact, RunView
from curvecast.schemas.results import RECONCILIATION, UNMODELLED

_TITLE = "Reconciliation"
_MOST_UNFOLDED = 20  # holdings
_MEANING = (
    "Set each total read against the file's own. Rows that are read as market values are worth those values on the "
    "portfolio's date. Those that are read as amounts give nominals or payments, so their value is another figure."
)


def reconciliation_section(results: RunView) -> Section:
    if not results.has(RECONCILIATION):
        return Section(_TITLE)
    currency = results.facts.get(Fact.CURRENCY) or "the run's currency"
    blocks: list[Block] = [_MEANING, _totals_table(results.table(RECONCILIATION).rows, currency)]
    unmodelled = results.table(UNMODELLED).rows
    if len(unmodelled):
        blocks.append(_unmodelled_table(unmodelled, currency))
    else:
        blocks.append("No holding is kept at its market value for want of a model.")
    return Section(_TITLE, blocks)


def _totals_table(totals: pd.DataFrame, currency: str) -> Table:
    headings = {
        "file": "File",
        "side": "Side",
        "read_as": "Read as",
        "rows_read": "Rows read",
        "total_read": "Total read",
        "currency": "In",
        "rows_valued": "Rows valued",
        "total_valued": "Total valued",
    }
    if totals["rows_unmodelled"].any():
        headings |= {"rows_unmodelled": "Rows not modelled", "total_unmodelled": "Total not modelled"}
    return table(f"Read and valued, by file. Values are in {currency}.", totals, RECONCILIATION, headings)


def _unmodelled_table(holdings: pd.DataFrame, currency: str) -> Table:
    headings = {"id": "Position", "file": "File", "side": "Side", "value": "Value", "reason": "Reason"}
    caption = f"Kept at their market value without being modelled ({len(holdings):,}), in {currency}"
    return table(caption, holdings, UNMODELLED, headings, folded=len(holdings) > _MOST_UNFOLDED)
