"""A table of cash flows by year or date, down or across, with a column or a row for each line of business."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from curvecast._numeric import Flags
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.instruments import CashFlow
from curvecast.sources.formats import Cell, Sheet, is_date, is_missing, text_of
from curvecast.sources.holdings._blocks import Block, Remark, is_error
from curvecast.sources.holdings._columns import Columns, Maturities, for_each
from curvecast.sources.holdings._currencies import RowCurrencies
from curvecast.sources.holdings._double_counts import (
    refuse_alternatives,
    refuse_restated_lines,
    refuse_several_valuation_dates,
    refuse_subtotals,
)
from curvecast.sources.holdings._figures import is_figure
from curvecast.sources.holdings._headings import usual_word
from curvecast.sources.holdings._layouts import Header, Layout
from curvecast.sources.holdings._line_groups import sections, title_of_income, with_upper_headings
from curvecast.sources.holdings._line_names import (
    Direction,
    begins_with_no_payment,
    direction_of,
    is_alternative,
    is_breakdown,
    is_earned_by_assets,
    is_no_payment,
    is_sum,
)
from curvecast.sources.holdings._lines import (
    Line,
    ignoring,
    refuse_other_figures,
    refuse_units_of_some,
    without_breakdowns,
    without_sums,
)
from curvecast.sources.holdings._mapping import listed, setting, snippet
from curvecast.sources.holdings._positions import checked, is_given, note_year_ends
from curvecast.sources.holdings._sides import StatedSide, ask_for_side, plain_side, side_in, stated_side
from curvecast.sources.holdings._statements import read_statement
from curvecast.sources.holdings._times import CALENDAR_YEAR, time_unit
from curvecast.sources.holdings._units import titles
from curvecast.sources.holdings._unread import check_totals
from curvecast.sources.holdings._wording import read_wording
from curvecast.sources.layout import bare_number

_YEAR_OR_DAY = re.compile(r"(19|2[012])\d\d((0[1-9]|1[0-2])([0-3]\d)?)?")
_MONTHS_DIFFER = 1.15  # 31 days over 28, and a little more
_LATEST_FIRST_PERIOD = 12
_DAYS_IN_A_YEAR = 366


def read_cash_flows(columns: Columns, currencies_of: Callable[[Block], RowCurrencies]) -> pd.DataFrame:
    """A position for each payment. Its name is that of its line and its time."""
    block = columns.block
    refuse_several_valuation_dates(block)
    labels_across = _labels_across(block) if block.header.times_across else {}
    block = _with_one_time(_turned(block, labels_across) if labels_across else with_upper_headings(block))
    columns = replace(columns, block=block)
    for index in block.header.rivals.get("maturity", ()):
        message = f"'{text_of(block.headings[index])}' is taken for another column of times, and is not read."
        columns.assume("note", f"{message} If it holds payments, rename it.")
    labels, lines = _sort_columns(columns, labels_across)
    refuse_units_of_some(block, lines)
    lines = without_breakdowns(lines, columns.findings)
    lines = without_sums(lines, columns.findings)
    refuse_alternatives(block, [line.name for line in lines])
    refuse_restated_lines(block, [line.name for line in lines])
    refuse_other_figures(lines)

    maturities = columns.maturities(np.ones(len(columns), dtype=bool))
    columns.refuse_cell(
        ~is_given(maturities) | maturities.is_perpetual, "maturity", "is no time of a payment. Give one."
    )
    _check_periods(columns, maturities)
    note_year_ends(columns, maturities, np.zeros(len(columns), dtype=bool))

    row_labels = [" ".join(filter(None, cells)) for cells in zip(sections(block), *labels, strict=True)]
    _refuse_sums_among_rows(columns, row_labels)
    _refuse_other_figures_among_rows(columns, row_labels, lines)
    for cells in (sections(block), *labels):
        refuse_alternatives(block, cells)
    around = _side_of_table(block, [*(line.name for line in lines), *dict.fromkeys(row_labels)])
    tables = [_payments(line, row_labels, around, maturities, currencies_of(line.columns.block)) for line in lines]
    message = f"it is read as a table of cash flows, which adds up {listed([line.name for line in lines], 12)}."
    columns.assume("note", message)
    payments = pd.concat(tables, ignore_index=True)
    line_of_payment, row_of_payment = np.nonzero(~np.isnan([line.amounts for line in lines]))
    refuse_subtotals(block, payments, [lines[index].name for index in line_of_payment])
    refuse_subtotals(block, payments, [row_labels[index] for index in row_of_payment])
    return payments


def _labels_across(block: Block) -> dict[int, dict[str, str]]:
    """For each row of a table whose times run across, its name and what its columns of sides and currencies say."""
    times = block.header.times_across
    beside = [
        index
        for index, heading in enumerate(block.headings)
        if index not in (*times, *block.columns.values())
        and not (block.is_ignored(index) or (index > times[0] and is_sum(text_of(heading))))
    ]
    labels = {}
    for row, section in zip(block.rows, sections(block), strict=True):
        cells = block.sheet.rows[row]
        for index in beside:
            if index > times[0] and is_figure(cells[index]):
                raise InputError(
                    f"{block.sheet.at(row)}: '{text_of(cells[index])}' stands under no year or date. Give it one, or "
                    "list its heading under holdings.FILE.ignore."
                )
        name = " ".join(text_of(cells[index]) for index in beside if cells[index] != "")
        if is_date(name):
            raise InputError(
                f"{block.sheet.at(row)}: '{name}' is a date, and no line of business. Keep one date's row, and name it."
            )
        if not name and block.rows[1:]:
            raise InputError(f"{block.sheet.at(row)}: it has no name, and could be a line or a total. Name it.")
        said = {key: text_of(cells[index]) for key, index in block.columns.items() if not is_missing(cells[index])}
        labels[row] = {"id": f"{section} {name}".strip() or "cash flow"} | said
    return labels


def _turned(block: Block, labels: dict[int, dict[str, str]]) -> Block:
    """A table whose times run across, as one whose times run down."""
    sheet = block.sheet
    times = block.header.times_across
    rows: list[list[Cell]] = [["time", *(label["id"] for label in labels.values())]]
    rows += [[sheet.rows[row][index] for row in (block.top, *block.rows)] for index in times]
    turned = Sheet(sheet.file, sheet.name, rows, [1, *(i + 1 for i in times)], sheet.separator, True)
    places = {sheet.numbers[row]: place for place, row in enumerate(block.rows, 1)}
    formats = {
        (index + 1, places[number]): shown for (number, index), shown in block.formats.items() if number in places
    }
    corner = " ".join(text_of(cell) for cell in block.headings[: times[0]] if time_unit(cell) is None).strip()
    return replace(
        block,
        sheet=turned,
        formats=formats,
        top=0,
        header=Header(Layout.CASH_FLOWS, {"maturity": 0}, block.header.qualifiers),
        titles=[*block.titles, Remark(corner, block.place)],
        rows=list(range(1, len(rows))),
        unit_row=None,
    )


def _with_one_time(block: Block) -> Block:
    """Of several columns of times the finest counts, and of equally fine ones that of dates.

    A column that only shares a heading with times, as the line of business `term` does, is left to be a line.
    """
    if block.sheet.transposed:
        return block
    headed = [block.columns["maturity"], *block.header.rivals.get("maturity", ())]
    indices = [index for index in headed if _may_be_times(block.column(index))] or headed[:1]

    def fineness(index: int) -> tuple[int, bool, bool]:
        cells = block.column(index)
        return len(set(cells)), not is_figure(cells[0]), bool(CALENDAR_YEAR.fullmatch(text_of(cells[0])))

    finest = max(indices, key=fineness)
    if len(set(zip(*map(block.column, indices), strict=True))) > len(set(block.column(finest))):
        headings = listed([block.headings[index] for index in indices])
        raise InputError(f"{block.place}: only {headings} together say when a payment falls. Give one column of dates.")
    others = [index for index in indices if index != finest]
    columns = block.columns | {"maturity": finest}
    qualifiers = {"maturity": time_unit(block.headings[finest]) or ""}
    return replace(block, header=Header(Layout.CASH_FLOWS, columns, qualifiers, {"maturity": others}))


def _may_be_times(cells: Sequence[Cell]) -> bool:
    """Dates and labels may be. Numbers may if they are calendar years, or periods at even steps."""
    distinct = [text_of(cell) for cell in set(cells) if not is_missing(cell)]
    if not all(map(is_figure, distinct)) or all(map(_YEAR_OR_DAY.fullmatch, distinct)):
        return True
    numbers = [bare_number(text) for text in distinct]
    if None in numbers:
        return False
    times = np.sort(np.array(numbers, dtype=np.float64))
    steps = np.diff(times)
    is_even = bool(len(steps) > 1 and steps.max() <= _MONTHS_DIFFER * steps.min())
    are_periods = times[0] >= 0 and times[0] <= _LATEST_FIRST_PERIOD and (is_even or not (times % 1).any())
    return bool(are_periods or (is_even and steps.max() <= _DAYS_IN_A_YEAR))  # or Excel's numbers for dates


def _sort_columns(columns: Columns, labels_across: dict[int, dict[str, str]]) -> tuple[list[list[str]], list[Line]]:
    """The columns of text, which name the rows, and those of payments."""
    block = columns.block
    said = [{}, *labels_across.values()]
    taken = [*block.columns.values(), *block.header.rivals.get("maturity", ())]
    labels = []
    lines = []
    for index, heading in enumerate(block.headings):
        cells = block.column(index)
        if index in taken or block.is_ignored(index) or all(is_missing(cell) and not is_error(cell) for cell in cells):
            continue
        name = " ".join(text_of(heading).split())
        place = block.sheet.at(block.top, name)
        if is_alternative(name) and len(set(cells)) > 1:
            raise InputError(
                f"{place}: it seems to hold other scenarios, which would be added to the best estimate. Keep one "
                f"scenario's payments, or add this to the configuration:{ignoring(block, name)}"
            )
        if not any(is_figure(cell) or is_error(cell) for cell in cells):
            labels.append([text_of(cell) for cell in cells])
        elif not name:
            if [text_of(cell) for cell in cells] != list(map(str, range(len(cells)))):  # pandas numbers its rows
                first = next(position for position, cell in enumerate(cells) if cell != "")
                raise InputError(
                    f"{block.sheet.at(block.rows[first])}: it has more cells than the heading. Name each column, and "
                    "put numbers with commas in quotation marks."
                )
        elif is_no_payment(name):
            message = f"'{name}' is not taken for payments, and is not read. If it holds some, rename it."
            columns.findings.append(Finding("warning", "not read", place, message))
        else:
            lines.append(_line(columns, index, name, said[index] if labels_across else {}))
    if not lines:
        raise InputError(f"{block.place}: no column holds payments. Head one 'cash flow', or map it under holdings.")
    return labels, lines


def _line(columns: Columns, index: int, name: str, said: dict[str, str]) -> Line:
    """A heading is read as a title, so that `Life (EUR m)` has a unit, and `Motor (fleet)` none."""
    block = columns.block
    units = [text for text in re.findall(r"[(\[](.*?)[)\]]", name) if not read_wording(text, "amount").rest]
    qualifiers = block.header.qualifiers | {"amount": " ".join(units)}
    header = replace(block.header, columns=block.columns | {"amount": index}, qualifiers=qualifiers)
    defaults = block.mapping.defaults | {key: text for key, text in said.items() if key != "id"}
    of_line = replace(
        block,
        header=header,
        titles=[*block.titles, Remark(name, block.sheet.at(block.top, name))],
        mapping=block.mapping.model_copy(update={"defaults": defaults}),
    )
    settings = columns.settings.model_copy(update={"decimal_mark": columns.decimal_mark})
    reader = Columns(of_line, columns.context, settings, columns.findings)
    reader.refuse_errors("amount")
    amounts = reader.money("amount")
    _warn_of_unknown_payments(reader, ~np.isnan(amounts), name)
    if block.totals:
        is_owed = np.zeros(len(columns), dtype=bool)
        check_totals(
            of_line, "amount", reader.numbers("amount").values, is_owed, settings.decimal_mark, columns.findings
        )
    return Line(name, reader, amounts, title_of_income(block))


def _warn_of_unknown_payments(columns: Columns, is_paid: Flags, name: str) -> None:
    """A dash or an empty cell says that nothing is paid. A word such as `n/a` may say that the amount is not known."""
    block = columns.block
    cells = block.cells("amount")
    before_last_payment = range(np.flatnonzero(is_paid).max(initial=0))
    unknown = [row for row in before_last_payment if not is_paid[row] and re.search("[A-Za-z]", text_of(cells[row]))]
    if unknown:
        message = (
            f"'{text_of(cells[unknown[0]])}' is read as no payment, though payments follow ({len(unknown)} in all). "
            "Give the amount, or 0."
        )
        columns.findings.append(Finding("warning", "not read", block.sheet.at(block.rows[unknown[0]], name), message))


def _refuse_sums_among_rows(columns: Columns, row_labels: list[str]) -> None:
    """In a table with a row for each line and time."""
    names = list(set(row_labels))
    adds_up = for_each(row_labels, lambda label: is_sum(str(label), names)).astype(bool)
    if not adds_up.all():
        columns.refuse(adds_up, "maturity", "this row seems to add up others, which would count twice. Remove it.")
    is_part = for_each(row_labels, lambda label: is_breakdown(str(label))).astype(bool)
    columns.refuse(is_part, "maturity", "this row seems to be part of another, and would count twice. Remove it.")


def _refuse_other_figures_among_rows(columns: Columns, row_labels: list[str], lines: list[Line]) -> None:
    """A row's name may say that it holds no payment, or give a unit that its column lacks."""
    is_other = for_each(row_labels, lambda label: begins_with_no_payment(str(label))).astype(bool)
    if not is_other.all():
        columns.refuse(is_other, "maturity", "this row seems to hold no payment. Remove it, or rename it.")
    texts = [*titles(columns.block), *(line.name for line in lines)]
    applied = {scale for text in texts for scale in read_statement(text).scales}
    applied.add(abs(columns.block.mapping.scale or 1))
    has_own_unit = for_each(row_labels, lambda label: bool(read_statement(str(label)).scales - applied)).astype(bool)
    message = "this row names a unit of its own. Give all rows one unit, and put it in the amounts' heading."
    columns.refuse(has_own_unit, "maturity", message)


def _check_periods(columns: Columns, maturities: Maturities) -> None:
    """`Period 1` may be a month, a quarter or a year."""
    block = columns.block
    is_counted = columns.each("maturity", is_figure).astype(bool) & ~np.isnan(maturities.years)
    if not is_counted.any():
        return
    if block.qualifier("maturity") == "periods":
        remedy = setting(block.sheet, "units", "maturity", "years, quarters or months")
        raise InputError(f"{block.at_heading('maturity')}: nothing says how long a period is. {remedy}")
    if not block.qualifier("maturity"):
        columns.assume("note", "times are read as years from the valuation date.")


def _payments(
    line: Line, row_labels: list[str], around: StatedSide | None, maturities: Maturities, currencies: RowCurrencies
) -> pd.DataFrame:
    """A line's positions, without the rows where it has a gap."""
    columns = line.columns
    names = [f"{label} {line.name}".strip() for label in row_labels]
    sides = _sides(line, names, around)
    amounts = np.where(_is_written_as_income(line, names, sides), -line.amounts, line.amounts)
    is_paid = ~np.isnan(amounts)
    own, _ = currencies.settled(has_nominal=is_paid, has_value=np.zeros_like(is_paid))
    times = columns.block.cells("maturity")
    table = pd.DataFrame(
        {
            "id": [f"{name} {text_of(time)}" for name, time in zip(names, times, strict=True)],
            "side": sides,
            "kind": CashFlow.kind,
            "maturity_years": maturities.years,
            "maturity_date": maturities.dates,
            "amount": amounts,
            "coupon": np.nan,
            "frequency": np.nan,
            "market_value": np.nan,
            "curve": columns.texts("curve"),
            "currency": own,
        }
    )
    paid_rows = [row for row, paid in zip(columns.block.rows, is_paid, strict=True) if paid]
    of_paid = replace(columns, block=replace(columns.block, rows=paid_rows))
    return checked(table[is_paid].reset_index(drop=True), of_paid)


def _side_of_table(block: Block, names: list[str]) -> StatedSide | None:
    """That of the names around it. Failing those, a line such as `Life` is owed if it stands beside claims."""
    if stated := stated_side(block):
        return stated
    if any(side_in(name) == "asset" for name in names):
        return None
    return next((StatedSide("liability", name) for name in names if side_in(name)), None)


def _sides(line: Line, names: list[str], around: StatedSide | None) -> np.ndarray:
    """From the table's column or default, the line's own name, or else the names around the table."""
    block = line.columns.block
    if "side" in block.columns:
        return line.columns.words("side")
    if default := block.mapping.defaults.get("side"):
        return for_each(names, lambda name: plain_side(str(name)) or usual_word("side", default) or default)

    def side_of(name: Cell) -> str:
        own = side_in(str(name))
        if own and (not around or own == around.side or plain_side(str(name))):
            return own
        if own or not around:
            raise ask_for_side(block, f"it is not clear whether the cash flows '{name}' are assets or liabilities.")
        line.columns.assume("note", f"each payment's side is {around.side}, as '{around.source[:60]}' says.")
        return around.side

    return for_each(names, side_of)


def _is_written_as_income(line: Line, names: list[str], sides: np.ndarray) -> Flags:
    """Premiums that are written as positive amounts, where among our liabilities they are negative."""
    block = line.columns.block
    is_income = np.zeros(len(names), dtype=bool)
    is_owed = sides == "liability"
    for name, amounts in pd.Series(line.amounts)[is_owed].groupby(np.array(names, dtype=object)[is_owed]):
        if is_earned_by_assets(str(name)):
            raise InputError(
                f"{block.at_heading('amount')}: '{name}' is earned by the assets, and is no payment of a liability. "
                f"Rename it, or leave it out:{ignoring(block, line.name)}"
            )
        full_name = f"{line.income_title} {name}".strip()
        direction = direction_of(full_name)
        if direction is Direction.UNCLEAR and amounts.sum() > 0:
            raise InputError(
                f"{block.at_heading('amount')}: it is not clear whether '{full_name}' comes in or is paid. If it comes "
                "in, write it as negative, or call it 'inflows'. If it is paid, call it 'outgo'."
            )
        if direction is Direction.IN and amounts.sum() > 0:
            is_income[amounts.index] = True
            message = f"'{full_name}' is taken as money that comes in, and lowers the liabilities."
            line.columns.assume("warning", f"{message} If it is paid, rename it.")
        elif direction is Direction.OUT and (amounts < 0).any() and not (amounts > 0).any():
            raise InputError(
                f"{block.at_heading('amount')}: '{name}' is negative throughout, so it holds no outgoing payment. If "
                f"outgo is written as negative, add this to the configuration:{snippet(block.sheet, ['scale: -1'])}"
            )
    return is_income
