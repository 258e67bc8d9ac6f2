"""Cash flows that would count twice: subtotals, other scenarios and other valuation dates."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.sources.formats import is_missing, text_of
from curvecast.sources.holdings._blocks import Block
from curvecast.sources.holdings._layouts import Layout
from curvecast.sources.holdings._line_names import is_alternative, is_base_case, is_best_estimate, is_sum
from curvecast.sources.holdings._mapping import listed
from curvecast.sources.holdings._money_names import MONEY
from curvecast.sources.holdings._sides import side_in
from curvecast.sources.layout import plain

_VALUATION_DATE = re.compile(
    r"\b((valuation|val|reporting|report|reference|closing|run|calculation) (date|year|month|period)|as (of|at)"
    r"|\w*stichtag|bewertungsdatum|date (d arrete|de valorisation|d evaluation))\b|^(valuation|stand)$"
)
_OF_POLICIES = re.compile(r"issue|inception|start|birth|cohort|accident|underwriting|beginn|geburt|effet|naissance")
_DAY = re.compile(r"\b(\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4})\b")
_MOST_PARTS = 60  # of a subtotal
_MOST_WORDS = 6  # of a title that names a scenario
_LEAVE_OUT_TABLE = "remove it, begin its sheet's name with #, or list the sheets to read under holdings.FILE.sheets."


class _Subtotal(NamedTuple):
    name: str
    parts: list[str]


def refuse_several_valuation_dates(block: Block) -> None:
    """Each date's projection holds all the payments."""
    for index, heading in enumerate(block.headings):
        if block.is_ignored(index) or not (_VALUATION_DATE.search(plain(heading)) or _repeats_times(block, index)):
            continue
        dates = list(dict.fromkeys(cell for cell in block.column(index) if not is_missing(cell)))
        if len(dates) > 1:
            raise InputError(
                f"{block.sheet.at(block.top, text_of(heading))}: it holds several valuation dates, {listed(dates, 3)}, "
                "whose payments would be added up. Keep one date's rows."
            )


def _repeats_times(block: Block, index: int) -> bool:
    """Whether a column holds dates, none of them a policy's, under each of which the same times come again."""
    if block.header.times_across or index in (*block.columns.values(), *block.header.rivals.get("maturity", ())):
        return False
    dates = set(block.column(index))
    if _OF_POLICIES.search(plain(block.headings[index])) or not all(_DAY.match(text_of(cell)) for cell in dates):
        return False
    times = block.cells("maturity")
    return len(set(zip(block.column(index), times, strict=True))) > max(len(dates), len(set(times)))


def refuse_restated_lines(block: Block, names: Sequence[str]) -> None:
    """Lines whose `names` differ only by a date, or by a conversion such as `in EUR`."""
    words = set(map(plain, names))
    converted = [name for name in names if re.sub(rf" in {MONEY}$", "", plain(name)) in words - {plain(name)}]
    if restated := converted or _at_several_dates(names):
        raise InputError(
            f"{block.sheet.at(block.top, restated[-1])}: it seems to be another line again, at another date or in "
            "another currency, and would count twice. Rename it, or list its heading under holdings.FILE.ignore."
        )


def _at_several_dates(names: Sequence[str]) -> list[str]:
    """Those that are the same as another but for a date."""
    dated = [name for name in dict.fromkeys(names) if _DAY.search(name) and not _OF_POLICIES.search(plain(name))]
    undated = Counter(_DAY.sub("", name) for name in dated)
    return [name for name in dated if undated[_DAY.sub("", name)] > 1]


def refuse_alternatives(block: Block, names: Sequence[str]) -> None:
    """Among the `names` of a table's lines, or those of its rows."""
    names = [name for name in dict.fromkeys(names) if side_in(name) != "asset"]
    bases = [name for name in names if is_base_case(name) or is_best_estimate(name)]
    others = [name for name in names if name and name not in bases]
    alternatives = list(filter(is_alternative, names))
    if len(names) > 1 and alternatives:
        cause = f"'{alternatives[0]}' seems to hold other scenarios, which would be added to the best estimate."
    elif bases and others:
        cause = f"'{bases[0]}' seems to cover all the payments, and {listed(others, 3)} would be added to it."
    else:
        return
    raise InputError(
        f"{block.place}: {cause} Keep one set of payments: remove the rest, or list their headings under "
        "holdings.FILE.ignore. If each is a line of its own, rename it."
    )


def refuse_subtotals(block: Block, payments: pd.DataFrame, names: Sequence[str]) -> None:
    """A line that adds up its neighbours, whatever it is called. `names` has each payment's line."""
    if subtotal := _find_subtotal(payments.assign(name=names)):
        raise InputError(
            f"{block.place}: '{subtotal.name}' is the sum of {listed(subtotal.parts, 6)}, which would count twice. "
            "Remove it, or put 'total' in its heading. If it is a line of its own, give it in another file."
        )


def refuse_restated_tables(blocks: Sequence[Block], tables: Sequence[pd.DataFrame]) -> None:
    """A table of cash flows that is the total of others, or another scenario. `tables` has each block's payments."""
    flows = {block: table for block, table in zip(blocks, tables, strict=True) if block.layout is Layout.CASH_FLOWS}
    if len(flows) < 2:
        return
    for side in ("asset", "liability"):
        _refuse_by_name([block for block, table in flows.items() if (table["side"] == side).any()])
    payments = pd.concat([table.assign(name=block.place) for block, table in flows.items()], ignore_index=True)
    if subtotal := _find_subtotal(payments):
        raise InputError(
            f"{subtotal.name}: this table is the sum of those at {' and '.join(subtotal.parts)}, which would count "
            f"twice. To leave it out, {_LEAVE_OUT_TABLE}"
        )


def _refuse_by_name(blocks: list[Block]) -> None:
    """A name that all the tables share sets none apart."""
    names = {block: [block.sheet.name, *(title.text for title in block.titles)] for block in blocks}
    own = [
        (block, name)
        for block in blocks
        for name in names[block]
        if len(name.split()) <= _MOST_WORDS and not all(name in others for others in names.values())
    ]
    are_all_base = all(any(map(is_base_case, texts)) for texts in names.values())
    dated = _at_several_dates([name for _, name in own])
    for block, name in sorted(own, key=lambda entry: is_base_case(entry[1])):
        if is_alternative(name) or (is_base_case(name) and not are_all_base):
            cause = "one of several scenarios"
        elif name == block.sheet.name and is_sum(name):
            cause = "a total of other sheets"
        elif name in dated:
            cause = "one of several valuation dates"
        else:
            continue
        raise InputError(
            f"{block.place}: '{name}' seems to be {cause}, and all the tables would be added up. If it is a line of "
            f"its own, rename it. To leave out a table, {_LEAVE_OUT_TABLE}"
        )


def _find_subtotal(payments: pd.DataFrame) -> _Subtotal | None:
    """The first `name` whose payments add up those just before or after it, on one side and in one currency."""
    for _, of_side in payments.groupby(["side", "currency"]):
        lines, names = pd.factorize(of_side["name"])
        times = of_side.groupby(["maturity_years", "maturity_date"], dropna=False).ngroup().to_numpy()
        amounts = np.zeros((len(names), times.max() + 1))
        np.add.at(amounts, (lines, times), of_side["amount"].to_numpy())
        is_paid = amounts.any(axis=1)
        names = names[is_paid]
        amounts = amounts[is_paid]
        for line in range(len(names)):
            following = np.arange(line + 1, min(line + 1 + _MOST_PARTS, len(names)))
            preceding = np.arange(max(line - _MOST_PARTS, 0), line)[::-1]
            for neighbours in (following, preceding):
                if count := _count_of_parts(amounts[line], amounts[neighbours]):
                    return _Subtotal(names[line], list(names[np.sort(neighbours[:count])]))
    return None


def _count_of_parts(total: Floats, neighbours: Floats) -> int:
    """How many of the first neighbours, (lines, times), add up to a total, (times,); 0 if no two or more do.

    Each part may be rounded. A total that is the same at each of its times may well match by chance.
    """
    if len(np.unique(total[total != 0])) < 2:
        return 0
    counts = np.arange(1, len(neighbours) + 1)
    rounding = np.minimum(0.5 * counts, 0.002 * np.abs(total).max())[:, None] + 1e-3 * np.abs(total)
    fits = (np.abs(neighbours.cumsum(axis=0) - total) <= rounding).all(axis=1)
    return int(counts[fits][0]) if fits.any() and not fits[0] else 0
