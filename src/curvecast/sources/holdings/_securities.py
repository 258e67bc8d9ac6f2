"""Holdings as a fund or a custodian lists them, in our terms. What cannot be modelled keeps its market value."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from curvecast._numeric import Dates, Flags, Floats
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.instruments import Bond, Cash, Floater, KeptBecause, OtherItem
from curvecast.schemas import COUPON_FREQUENCIES
from curvecast.sources.holdings._columns import Columns, Maturities
from curvecast.sources.holdings._currencies import RowCurrencies
from curvecast.sources.holdings._layouts import Layout
from curvecast.sources.holdings._mapping import snippet
from curvecast.sources.holdings._positions import checked, is_given, note_year_ends, read_prices, read_sides
from curvecast.sources.holdings._sizes import Sizes, read_sizes, value_currency
from curvecast.sources.holdings._unread import check_totals

SEVERAL_MATURITIES = r"\d{4} ?- ?\d+/"  # such as 08/01/2036-03/01/2052
_MOST_MARGIN = 0.2  # a larger one is in basis points


@dataclass(frozen=True, eq=False)
class Securities:
    """What a layout's own codes say of each row. Text is held in arrays of objects."""

    kinds: np.ndarray  # with `bond` for all debt, fixed or floating
    reasons: np.ndarray  # why a row of the kind `other` is not modelled; else empty
    classes: np.ndarray
    issuers: np.ndarray
    is_floating: Flags
    may_lack_coupon: Flags  # a bill or a zero bond, whose empty coupon is none
    call_dates: Dates


def read_securities(columns: Columns, currencies: RowCurrencies, securities: Securities) -> pd.DataFrame:
    """A list's rows as positions."""
    sides = read_sides(columns)
    is_debt = securities.kinds == Bond.kind
    sizes = read_sizes(columns, is_debt, is_cash=securities.kinds == Cash.kind)
    _check_sums(columns, sides == "liability")
    currencies = value_currency(columns, currencies, sizes, securities.kinds)
    own, of_value = currencies.settled(has_nominal=is_debt, has_value=sizes.is_value_given)
    sizes = sizes.completed(columns, is_debt, in_one_currency=of_value == "")

    # Debt that is not modelled keeps its maturity, which gives its duration and the day of its repayment.
    is_other_debt = np.isin(securities.reasons, KeptBecause.OF_DEBT + KeptBecause.OF_DEBT_IF_RATED)
    has_term = is_debt | (is_other_debt & ~columns.matches("maturity", SEVERAL_MATURITIES, is_other_debt))
    maturities = columns.maturities(has_term)
    coupons = columns.rates("coupon", is_debt)
    coupons[securities.may_lack_coupon & np.isnan(coupons)] = 0.0
    reasons = np.where(is_debt, _obstacles(maturities, coupons, sizes, securities, of_value == ""), securities.reasons)
    is_modelled = is_debt & (reasons == "")
    is_floater = is_modelled & securities.is_floating
    _refuse_without_value(columns, ~is_modelled & np.isnan(sizes.values), reasons)
    _report_unmodelled(columns, reasons)
    note_year_ends(columns, maturities, is_modelled)

    margins, fixings = _floating_terms(columns, coupons, is_floater)
    kinds = np.where(reasons != "", OtherItem.kind, np.where(is_floater, Floater.kind, securities.kinds))
    codes = np.where(columns.matches("code", "^unassigned$"), "", columns.texts("code"))
    given_classes = columns.classes()
    is_callable = is_modelled & ~(securities.call_dates >= maturities.dates)
    no_date = np.datetime64("NaT", "ns")
    table = pd.DataFrame(
        {
            "id": np.where(codes != "", codes, _names(columns)),
            "side": sides,
            "kind": kinds,
            "maturity_years": np.where(has_term, maturities.years, np.nan),
            "maturity_date": np.where(has_term, maturities.dates, no_date),
            "amount": np.where(is_modelled, sizes.nominals, sizes.values),
            "coupon": np.where(is_floater, margins, np.where(is_debt, coupons, np.nan)),
            "frequency": _frequencies(columns, is_modelled),
            "market_value": sizes.values,
            "curve": columns.texts("curve"),
            "currency": own,
            "value_currency": of_value,
            "class": np.where(given_classes != "", given_classes, securities.classes),
            "issuer": securities.issuers,
            "rating": columns.ratings(),
            "duration": _durations(columns, is_debt | (reasons != "")),
            "price": np.where(is_modelled & np.isnan(sizes.values), read_prices(columns, is_debt), np.nan),
            "fixing": fixings,
            "call_date": np.where(is_callable, securities.call_dates, no_date),
            "perpetual": has_term & maturities.is_perpetual,
            "unmodelled": reasons,
        }
    )
    return checked(table, columns)


def _names(columns: Columns) -> np.ndarray:
    """Each row's name, or else its issuer's, or else its place."""
    names = columns.texts("id")
    names = np.where(names != "", names, columns.texts("issuer"))
    for position in np.flatnonzero(names == ""):
        names[position] = columns.block.sheet.at(columns.block.rows[position])
    return names


def _obstacles(
    maturities: Maturities, coupons: Floats, sizes: Sizes, securities: Securities, in_one_currency: Flags
) -> np.ndarray:
    """For each row, what stands in the way of modelling it as a bond; the first of several."""
    obstacles = {
        KeptBecause.NO_MATURITY: ~is_given(maturities),
        KeptBecause.NO_NOMINAL: np.isnan(sizes.nominals) | (sizes.nominals == 0),
        KeptBecause.NO_COUPON: np.isnan(coupons) & ~securities.is_floating,
        KeptBecause.NO_VALUE: sizes.values * sizes.nominals <= 0,
        KeptBecause.MISFIT: in_one_currency & sizes.is_misfit,
    }
    return np.select(list(obstacles.values()), list(obstacles), "").astype(object)


def _refuse_without_value(columns: Columns, lacks_value: Flags, reasons: np.ndarray) -> None:
    if lacks_value.any():
        position = int(lacks_value.argmax())
        reason = reasons[position]
        if reason:
            message = f"it is {reason}, and has no market value to be kept at. Complete the row."
        else:
            message = "it is empty. Give the holding's market value."
        block = columns.block
        place = (
            block.at(position, "market_value") if block.has("market_value") else block.sheet.at(block.rows[position])
        )
        raise InputError(f"{place}: {message}")


def _report_unmodelled(columns: Columns, reasons: np.ndarray) -> None:
    """The run lists each such holding. Where most bonds are among them, the cause lies in the file."""
    counts = pd.Series(reasons[reasons != ""]).value_counts()
    if 2 * counts.sum() > len(reasons):
        message = (
            f"{counts.sum():,} of {len(reasons):,} rows are kept at their market value, and do not move with rates; "
            f"most often it is {counts.index[0]}. If a column or a unit was missed, map it under holdings."
        )
        columns.findings.append(Finding("warning", "not modelled", columns.block.sheet.place, message))


def _floating_terms(columns: Columns, coupons: Floats, is_floater: Flags) -> tuple[Floats, Floats]:
    """Margins and fixings, which add up to the running `coupons`."""
    margins = columns.rates("margin", is_floater, like="coupon")
    if (np.abs(margins) > _MOST_MARGIN).any():
        remedy = "If it is in basis points, add this to the configuration:" + snippet(
            columns.block.sheet, ["units:", "  margin: bp"]
        )
        columns.refuse_cell(np.abs(margins) > _MOST_MARGIN, "margin", f"is too wide for a margin. {remedy}")
    fixings = columns.rates("fixing", is_floater, like="coupon")
    margins = np.where(np.isnan(margins), np.round(coupons - fixings, 15), margins)
    lacks_margin = is_floater & np.isnan(margins)
    if lacks_margin.any():
        message = (
            f"{lacks_margin.sum()} floaters give no margin. They pay their running coupon, and then the index alone; "
            "the market value sets their spread."
        )
        columns.assume("warning", message)
    margins = np.nan_to_num(margins)
    fixings = np.where(np.isnan(fixings), np.round(coupons - margins, 15), fixings)
    return margins, np.where(is_floater, fixings, np.nan)


def _frequencies(columns: Columns, is_modelled: Flags) -> Floats:
    """The Tripartite Template also has 0 for "other" and 52, which count as not given."""
    frequencies = columns.frequencies(is_modelled)
    if columns.block.layout is Layout.TPT:
        frequencies[~np.isin(frequencies, list(COUPON_FREQUENCIES))] = np.nan
    return frequencies


def _durations(columns: Columns, rows: Flags) -> Floats:
    """Providers write 0 where they have none, and a floater's may be below it."""
    durations = columns.small_numbers("duration", rows).values
    return np.where(durations > 0, durations, np.nan)


def _check_sums(columns: Columns, is_owed: Flags) -> None:
    block = columns.block
    names = [name for name in ("market_value", "clean_value", "amount", "weight") if name in block.columns]
    if block.totals and names:
        written = columns.numbers(names[0]).values
        check_totals(block, names[0], written, is_owed, columns.decimal_mark, columns.findings)
