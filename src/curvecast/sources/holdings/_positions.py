"""Our own template, and any file that is mapped onto it; and the checks that the positions of every layout pass."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats
from curvecast.errors import InputError
from curvecast.instruments import (
    Cash,
    CashFlow,
    Instrument,
    KeptBecause,
    OtherItem,
    instrument_kinds,
    kinds_in,
    with_all_columns,
)
from curvecast.sources.formats import is_missing, text_of
from curvecast.sources.holdings._columns import Columns, Maturities
from curvecast.sources.holdings._currencies import RowCurrencies
from curvecast.sources.holdings._headings import own_columns
from curvecast.sources.holdings._layouts import Layout
from curvecast.sources.holdings._sections import refuse_sections_of_other_side
from curvecast.sources.holdings._sides import OWED, ask_for_side, stated_side
from curvecast.sources.holdings._unread import check_subtotals, check_totals


def read_positions(columns: Columns, currencies: RowCurrencies) -> pd.DataFrame:
    """A block in our own terms. Amounts are in units of currency, and coupons are decimals."""
    sides = read_sides(columns)
    is_owed = sides == "liability"
    kinds = _kinds(columns)
    has_coupons = of_kind(kinds, lambda kind: kind.coupon_is != "unused")
    _refuse_error_cells(columns, is_owed, has_coupons)

    amounts = columns.money("amount")
    market_values = columns.money("market_value")
    is_value = of_kind(kinds, lambda kind: kind.amount_is_value)
    lacks_amount = np.isnan(amounts) & ~(is_value & ~np.isnan(market_values))
    columns.refuse(lacks_amount, "amount", "it is empty. Give the amount.")
    _check_sums(columns, is_owed)

    has_maturity = of_kind(kinds, lambda kind: kind.has_maturity)
    reasons = columns.texts("unmodelled")
    may_be_kept_debt = (kinds == OtherItem.kind) & np.isin(reasons, KeptBecause.OF_DEBT + KeptBecause.OF_DEBT_IF_RATED)
    maturities = columns.maturities(has_maturity | may_be_kept_debt)
    message = "is neither a date nor years. Write it like 2035-06-30 or 7.5."
    columns.refuse_cell(has_maturity & ~is_given(maturities), "maturity", message)
    note_year_ends(columns, maturities, has_coupons)

    own, of_value = currencies.settled(has_nominal=~is_value, has_value=~np.isnan(market_values))
    table = pd.DataFrame(
        {
            "id": _names(columns),
            "side": sides,
            "kind": kinds,
            "maturity_years": maturities.years,
            "maturity_date": maturities.dates,
            "amount": amounts,
            "coupon": columns.rates("coupon"),
            "frequency": columns.frequencies(),
            "market_value": np.where(is_value & (of_value != "") & np.isnan(market_values), amounts, market_values),
            "curve": columns.texts("curve"),
            **{name: _own_numbers(columns, name) for name in _own_columns(columns, kinds)},
            "currency": own,
            "value_currency": of_value,
            "class": columns.classes(),
            "issuer": columns.texts("issuer"),
            "rating": columns.ratings(),
            "duration": columns.small_numbers("duration").values,
            "price": read_prices(columns, ~is_value),
            "fixing": columns.rates("fixing", like="coupon"),
            "call_date": columns.dates("call_date"),
            "perpetual": maturities.is_perpetual,
            "unmodelled": reasons,
        }
    )
    if "layout" in columns.block.columns:
        table = table.assign(file=columns.texts("file"), layout=columns.texts("layout"))
    return checked(table, columns)


def of_kind(kinds: np.ndarray, test: Callable[[type[Instrument]], bool]) -> Flags:
    """For each word of a kind, whether that kind passes the test."""
    return np.asarray(pd.Index(kinds).isin([name for name, kind in instrument_kinds().items() if test(kind)]))


def is_given(maturities: Maturities) -> Flags:
    return np.asarray(~np.isnan(maturities.years) | ~np.isnat(maturities.dates) | maturities.is_perpetual)


def note_year_ends(columns: Columns, maturities: Maturities, has_coupons: Flags) -> None:
    """A table of cash flows is usually by year. A bond's coupons and accrued interest need its day."""
    if (maturities.is_year_end & has_coupons).any():
        columns.assume("warning", "a year alone is read as its 31 December. For a bond, give the day of its maturity.")
    elif maturities.is_year_end.any():
        columns.assume("note", "a calendar year is read as its 31 December.")


def read_sides(columns: Columns) -> np.ndarray:
    """From their column or default; else from the names around the table, or because it lists securities."""
    block = columns.block
    if block.has("side"):
        sides = columns.words("side")
        if "side" not in block.columns:
            refuse_sections_of_other_side(block, sides[0])
        return sides
    side, source = stated_side(block) or (None, "")
    lists_securities = block.header.is_list or block.has("price") or block.has("market_value")
    if block.header.is_list and not OWED.search(source):
        side = None  # the bonds that back `annuities` are assets
    if block.layout in (Layout.TPT, Layout.PROVIDER):
        side = "asset"
    elif lists_securities and side == "liability":
        raise ask_for_side(block, f"the headings are those of assets, but '{source[:60]}' speaks of liabilities.")
    elif side:
        columns.assume("note", f"each row's side is {side}, as '{source[:60]}' says.")
    elif lists_securities:
        side = "asset"
        columns.assume("note", "each row's side is asset, as the headings are those of holdings.")
    else:
        raise ask_for_side(block, "the column 'side' is missing, and nothing else says it.")
    refuse_sections_of_other_side(block, side)
    return np.full(len(columns), side, dtype=object)


def read_prices(columns: Columns, rows: Flags, name: str = "price") -> Floats:
    """Per 100 of nominal. A share's price is of no use, so other `rows` have none."""
    prices = columns.small_numbers(name, rows).values
    if (prices > 0).any() and np.nanmax(prices) < 2:
        columns.refuse_cell(prices > 0, name, "looks like a price per 1 of nominal. Give it per 100, like 98.5.")
    return prices


def checked(table: pd.DataFrame, columns: Columns) -> pd.DataFrame:
    """A block's positions with every column, once each kind and the schema have passed them.

    In `table`, a coupon or a frequency that is not given is NaN.
    """
    block = columns.block
    if "layout" not in table:
        table = table.assign(file=block.sheet.file.split("/")[0], layout=block.layout.value)
    texts = [name for name in table if table[name].dtype == object]
    table = with_all_columns(table.astype(dict.fromkeys(texts, "str")))
    for kind, rows in kinds_in(table):
        positions = table[rows]
        for fault in kind.faults(positions):
            is_wrong = rows.copy()
            is_wrong[rows] = fault.is_wrong
            columns.refuse(is_wrong, fault.column, fault.message)
        # A list gives a floater's whole coupon, so its margin is worked out, and is in no doubt.
        if not (block.header.is_list and kind.coupon_is == "margin"):
            for severity, message in kind.remarks(positions):
                columns.assume(severity, message)
        table.loc[rows, "amount"] = kind.amounts_as_read(positions)
    table["frequency"] = _whole_frequencies(table, columns)
    table["coupon"] = table["coupon"].fillna(0.0)
    _validate(table, columns)
    return table


def _names(columns: Columns) -> list[str]:
    """A mapped file may have none, and its rows then go by their place."""
    block = columns.block
    if block.has("id"):
        return list(map(text_of, block.cells("id")))
    return [block.sheet.at(row) for row in block.rows]


def _kinds(columns: Columns) -> np.ndarray:
    kinds = columns.words("kind")
    is_cash = kinds == Cash.kind
    kinds[is_cash & ~columns.each("maturity", is_missing, is_cash).astype(bool)] = CashFlow.kind
    *others, last = instrument_kinds()
    remedy = "Correct it, or translate it under holdings.FILE.values."
    columns.refuse_cell(~of_kind(kinds, bool), "kind", f"must be {', '.join(others)} or {last}. {remedy}")
    return kinds


def _refuse_error_cells(columns: Columns, is_owed: Flags, has_coupons: Flags) -> None:
    columns.refuse_errors("amount")
    for name in ("coupon", "frequency", "fixing", "call_date"):
        columns.refuse_errors(name, has_coupons)
    for name in ("market_value", "curve", "price", "class", "rating", "issuer", "duration"):
        columns.refuse_errors(name, ~is_owed)


def _check_sums(columns: Columns, is_owed: Flags) -> None:
    block = columns.block
    name = "amount" if "amount" in block.columns else "market_value"
    check_subtotals(block, lambda: np.nan_to_num(columns.numbers(name).values))
    if block.totals:
        check_totals(block, name, columns.numbers(name).values, is_owed, columns.decimal_mark, columns.findings)


def _own_columns(columns: Columns, kinds: np.ndarray) -> list[str]:
    """Those of the kinds' own columns that stand here, or that a kind here needs."""
    needed = {column for name in set(kinds) for column in instrument_kinds()[name].own_columns}
    return [column for column in own_columns() if column in needed or columns.block.has(column)]


def _own_numbers(columns: Columns, name: str) -> Floats:
    """A kind's own column. It has no unit that we know, so only a percent sign can scale it."""
    if qualifier := columns.block.qualifier(name):
        place = columns.block.at_heading(name)
        raise InputError(f"{place}: '{qualifier}' cannot be applied to it. Give plain numbers under '{name}'.")
    numbers = columns.numbers(name)
    return np.asarray(numbers.values / np.where(numbers.in_percent, 100, 1))


def _whole_frequencies(table: pd.DataFrame, columns: Columns) -> np.ndarray:
    frequency = table["frequency"].to_numpy()
    coupons = table["coupon"].to_numpy()
    has_coupons = of_kind(table["kind"].to_numpy(), lambda kind: kind.coupon_is != "unused")
    columns.refuse(np.nan_to_num(frequency) % 1 != 0, "frequency", "it must be 1, 2, 4 or 12 a year. Correct it.")
    unstated = has_coupons & np.isnan(frequency) & ((coupons != 0) | table["fixing"].notna().to_numpy())
    if unstated.any():
        message = f"{unstated.sum()} positions give no frequency, and are taken to pay one coupon a year."
        columns.assume("note", message)
    is_annual = np.isnan(frequency) | ~has_coupons | ((coupons == 0) & (frequency == 0))
    return np.where(is_annual, 1, frequency.clip(-1, 999)).astype(np.int64)


def _validate(table: pd.DataFrame, columns: Columns) -> None:
    from pandera.errors import SchemaError

    from curvecast.schemas.tables import PORTFOLIO

    try:
        PORTFOLIO.validate(table.drop(columns=own_columns(), errors="ignore"))
    except SchemaError as failure:
        is_wrong = np.arange(len(table)) == int(failure.failure_cases["index"].iloc[0])
        name = str(failure.schema.name).removesuffix("_years")
        columns.refuse_cell(is_wrong, name, f"must be {failure.check.error}. Correct it.")
