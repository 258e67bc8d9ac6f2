"""Columns and totals that are not read must not change what the positions mean."""

import re

import numpy as np

from curvecast._numeric import Flags, Floats
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.instruments import Bond, instrument_kinds
from curvecast.sources.formats import Cell, is_missing, is_number, read_numbers, text_of
from curvecast.sources.holdings._blocks import TOTAL, Block
from curvecast.sources.holdings._currencies import currency_columns
from curvecast.sources.holdings._headings import usual_word
from curvecast.sources.holdings._wording import read_wording
from curvecast.sources.layout import plain

_FIGURES = re.compile(
    r"(cash ?flows?|liabilit\w+|benefits?|premiums?|claims|expenses|zahlung(en)?|leistung(en)?|pramien?|beitrage"
    r"|passiva|flux|prestations?|primes?|passifs?|scale|multiplier|factor|faktor|facteur|sign|vorzeichen|signe|fx"
    r"|exchange rate|wechselkurs|devisenkurs|taux de change|amorti[sz]\w+|tilgung|ownership|quote part)\b"
)
_UNIT_COLUMN = re.compile(r"\b(units?|einheit|unite|scale)\b")
_MARGIN = re.compile(r"\b(margin|spread|marge|aufschlag)\b")
_REVERSING = re.compile(r"pay(er)?( fixed)?|short|sold|sell|zahler|verkauft|payeur|vendu")
_DIRECTION = re.compile(r"direction|pay|rec|long|short|buy|sell|leg|position|richtung|sens|swap|type?")
_SWITCH = re.compile(r"include[d]?|active|in scope|aktiv|inclus")


def check_other_columns(block: Block, findings: list[Finding]) -> None:
    """Warn of each column that is not read, and refuse one that would change a value."""
    headings = block.sheet.rows[block.header]
    first = next(index for index, heading in enumerate(headings) if heading != "")
    read = [*block.columns.values(), *currency_columns(block)]
    for index, heading in enumerate(headings):
        if index in read:
            continue
        is_apart = "" in headings[max(block.columns.values()) : index] or (
            index < min(block.columns.values()) and "" in headings[index : min(block.columns.values())]
        )
        for position, row in enumerate(block.rows):
            cell = block.sheet.rows[row][index]
            is_row_number = index < first and text_of(cell) in (str(position), str(position + 1))
            if heading == "" and is_number(cell) and not is_row_number:
                raise InputError(
                    f"{block.sheet.at(row)}: it has more cells than the heading. Put numbers with commas in "
                    "quotation marks, and a second table below the first."
                )
            kind = block.sheet.rows[row][block.columns["kind"]]
            if heading != "" and ((is_apart and is_number(cell)) or _changes_meaning(plain(heading), cell, kind)):
                raise InputError(
                    f"{block.sheet.at(row, text_of(heading))}: '{text_of(cell)}' may change the portfolio's value, "
                    "but this column is not read. Work it into the portfolio's own columns, and remove it."
                )
        if heading != "":
            message = f"the column '{heading}' is not one of a portfolio's, and is not read."
            findings.append(Finding("warning", "not read", block.sheet.place, message))


def _changes_meaning(heading: str, cell: Cell, kind: Cell) -> bool:
    if is_missing(cell):
        return False
    instrument = instrument_kinds().get(usual_word("kind", kind) or "")
    if is_number(cell):
        if text_of(cell) in ("0", "0%"):
            return bool(_SWITCH.fullmatch(heading))
        is_margin = _MARGIN.search(heading) and instrument and instrument.coupon_is == "margin"
        return text_of(cell) != "1" and bool(is_margin or _FIGURES.match(heading) or heading in ("unit", "einheit"))
    if _UNIT_COLUMN.search(heading):
        periods = read_wording(text_of(cell), "maturity").periods
        return bool(read_wording(text_of(cell)).scales or periods - {1.0} or plain(cell) in ("k", "m", "bp"))
    if _SWITCH.fullmatch(heading):
        return plain(cell) in ("no", "n", "false", "nein", "falsch", "non", "faux")
    if re.search("coupon|kupon|rate|zins|taux", heading) and re.match("float|variab", plain(cell)):
        return instrument is Bond
    return bool(_DIRECTION.search(heading) and _REVERSING.fullmatch(plain(cell)))


def check_totals(block: Block, amounts: Floats, is_owed: Flags, mark: str | None, findings: list[Finding]) -> None:
    """Hold each total against the `amounts` as written. A subtotal dressed as a position would count twice."""
    running = np.concatenate([[0.0], np.cumsum(amounts)])
    for position, name in enumerate(block.cells("id")):
        sums_above = running[position] - running[: max(position - 1, 0)]
        if TOTAL.search(plain(name)) and np.isclose(sums_above, amounts[position], rtol=1e-9).any():
            raise InputError(f"{block.at(position, 'id')}: '{name}' is the sum of the rows above it. Remove the row.")
    held = amounts[~is_owed].sum()
    owed = amounts[is_owed].sum()
    for row in block.totals:
        cell = block.sheet.rows[row][block.columns["amount"]]
        place = block.sheet.at(row)
        findings.append(Finding("note", "not read", place, "it is a total, and is not read."))
        if is_number(cell):
            total = read_numbers([cell], mark, str).values[0]
            neighbours = running - running[np.searchsorted(block.rows, row)]
            sums = np.abs([*neighbours, held, owed, held - owed])
            if not np.isclose(sums, abs(total), rtol=1e-3, atol=0.5).any():
                raise InputError(
                    f"{place}: the total {text_of(cell)} is not the sum of the positions next to it. "
                    "Add the missing positions, or remove the row."
                )
