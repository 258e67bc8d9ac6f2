"""Columns and totals that are not read must not change what the positions mean."""

import re
from collections.abc import Callable

import numpy as np

from curvecast._numeric import Flags, Floats
from curvecast.errors import InputError
from curvecast.findings import Finding, Severity
from curvecast.instruments import Bond, instrument_kinds
from curvecast.sources.formats import Cell, is_missing, is_number, read_numbers, text_of
from curvecast.sources.holdings._blocks import MAY_BE_TOTAL, Block
from curvecast.sources.holdings._currencies import currency_columns
from curvecast.sources.holdings._figures import is_figure
from curvecast.sources.holdings._headings import usual_word
from curvecast.sources.holdings._layouts import TOTAL, Layout
from curvecast.sources.holdings._mapping import listed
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
_RATE = re.compile("coupon|kupon|rate|zins|taux")
_TELLING = (_FIGURES, _UNIT_COLUMN, _MARGIN, _DIRECTION, _SWITCH, _RATE)  # all that `_changes_meaning` looks for
_EXCHANGE_RATE = re.compile("fx|exchange rate|wechselkurs|devisenkurs|taux de change")


def check_other_columns(block: Block, findings: list[Finding]) -> None:
    """Name each column that is not read, and refuse one that would change a value."""
    read = [*block.columns.values(), *block.header.rivals.get("rating", ()), *currency_columns(block)]
    unread = [index for index in range(len(block.headings)) if index not in read and not block.is_ignored(index)]
    for index in unread:
        if block.headings[index] == "":
            _refuse_numbers_without_heading(block, index)
        elif block.layout not in (Layout.PROVIDER, Layout.TPT):  # whose other columns only describe
            _refuse_change_of_meaning(block, index)
    headings = [block.headings[index] for index in unread if block.headings[index] != ""]
    if block.layout is Layout.TEMPLATE:
        for heading in headings:
            message = f"the column '{heading}' is not one of a portfolio's, and is not read."
            findings.append(Finding("warning", "not read", block.sheet.place, message))
    elif headings and block.layout is not Layout.TPT:
        severity: Severity = "note" if block.layout is Layout.PROVIDER else "warning"
        findings.append(
            Finding(severity, "not read", block.sheet.place, f"these columns are not read: {listed(headings)}.")
        )


def _refuse_numbers_without_heading(block: Block, index: int) -> None:
    is_before_table = not any(block.headings[:index])
    for position, cell in enumerate(block.column(index)):
        if is_figure(cell) and not (is_before_table and text_of(cell) in (str(position), str(position + 1))):
            raise InputError(
                f"{block.sheet.at(block.rows[position])}: it has more cells than the heading. Put numbers with commas "
                "in quotation marks, and a second table below the first."
            )


def _refuse_change_of_meaning(block: Block, index: int) -> None:
    headings = block.headings
    heading = plain(headings[index])
    places = block.columns.values()
    is_apart = "" in headings[max(places) : index] or "" in headings[index : min(places)]
    is_exchange_rate = block.has("currency") and _EXCHANGE_RATE.match(heading)  # the run has its own
    if not is_apart and (is_exchange_rate or not any(pattern.search(heading) for pattern in _TELLING)):
        return
    pairs = list(zip(block.column(index), block.cells("kind"), strict=True))
    for cell, kind in dict.fromkeys(pairs):
        if (is_apart and is_number(cell)) or _changes_meaning(heading, cell, kind):
            place = block.sheet.at(block.rows[pairs.index((cell, kind))], text_of(headings[index]))
            raise InputError(
                f"{place}: '{text_of(cell)}' may change the portfolio's value, but this column is not read. Work it "
                "into the portfolio's own columns and remove it, or list it under holdings.FILE.ignore."
            )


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
    if _RATE.search(heading) and re.match("float|variab", plain(cell)):
        return instrument is Bond
    return bool(_DIRECTION.search(heading) and _REVERSING.fullmatch(plain(cell)))


def check_subtotals(block: Block, read_amounts: Callable[[], Floats]) -> None:
    """A subtotal dressed as a position would count twice. Few tables have one, so their amounts are read on demand."""
    names = block.cells("id")
    suspects = {name for name in set(names) if MAY_BE_TOTAL.search(str(name)) and TOTAL.search(plain(name))}
    if not suspects:
        return
    amounts = read_amounts()
    running = np.concatenate([[0.0], np.cumsum(amounts)])
    for position, name in enumerate(names):
        if name in suspects:
            sums_above = running[position] - running[: max(position - 1, 0)]
            if np.isclose(sums_above, amounts[position], rtol=1e-9).any():
                place = block.at(position, "id")
                raise InputError(f"{place}: '{name}' is the sum of the rows above it. Remove the row.")


def check_totals(
    block: Block, name: str, written: Floats, is_owed: Flags, mark: str | None, findings: list[Finding]
) -> None:
    """Hold each total against the numbers that are `written` in the column of this `name`."""
    amounts = np.nan_to_num(written)
    running = np.concatenate([[0.0], np.cumsum(amounts)])
    held = amounts[~is_owed].sum()
    owed = amounts[is_owed].sum()
    for row in block.totals:
        cell = block.sheet.rows[row][block.columns[name]]
        place = block.sheet.at(row)
        findings.append(Finding("note", "not read", place, "it is a total, and is not read."))
        if is_number(cell):
            total = read_numbers([cell], mark, str).values[0]
            neighbours = running - running[np.searchsorted(block.rows, row)]
            sums = np.abs(np.append(neighbours, [held, owed, held - owed]))
            if not np.isclose(sums, abs(total), rtol=1e-3, atol=0.5).any():
                raise InputError(
                    f"{place}: the total {text_of(cell)} is not the sum of the positions next to it. "
                    "Add the missing positions, or remove the row."
                )
