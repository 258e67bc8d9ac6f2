"""A list's nominals, prices and market values: how they are read, and what they show of one another."""

import re
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats
from curvecast.errors import InputError
from curvecast.instruments import Bond, Cash
from curvecast.sources.holdings._columns import Columns
from curvecast.sources.holdings._currencies import OWN, RowCurrencies
from curvecast.sources.holdings._layouts import Layout
from curvecast.sources.holdings._mapping import setting, snippet
from curvecast.sources.holdings._positions import read_prices

_OF_LISTING = re.compile(r"(?i)mar[kc]|local|trading|issue|security")  # in the heading of a column of currencies
_ACCRUED = (0.995, 1.06)  # the usual range of a market value over nominal times clean price
_NEAR_PRICE = (0.8, 1.25)  # beyond it the bond is indexed, partly repaid, or in another unit
_PLAUSIBLE = (0.02, 2.5)  # of a market value over its nominal, where there is no price


@dataclass(frozen=True, eq=False)
class Sizes:
    """For each row, with NaN where it is not known. Money is in units of currency."""

    nominals: Floats
    prices: Floats  # of debt: clean, per 100
    values: Floats  # market values, with accrued interest
    is_value_given: Flags  # the others are worked out, in the row's own currency

    @property
    def over_clean(self) -> Floats:
        """Each market value over nominal times price."""
        return _ratio(self.values, self.nominals * self.prices / 100)

    @property
    def is_misfit(self) -> Flags:
        """Whether a bond's value cannot be that of its nominal, supposing that both are in one currency."""
        by_nominal = _is_outside(_ratio(self.values, self.nominals), _PLAUSIBLE)
        return np.where(np.isnan(self.over_clean), by_nominal, _is_outside(self.over_clean, _NEAR_PRICE))

    def completed(self, columns: Columns, is_debt: Flags, in_one_currency: Flags) -> Self:
        """With the nominals that follow from a value and a price."""
        implied = _ratio(100 * self.values, self.prices)
        is_implied = is_debt & in_one_currency & np.isnan(self.nominals) & ~np.isnan(implied)
        if is_implied.any():
            message = f"{is_implied.sum():,} bonds give no nominal, which is taken as their value over their price."
            columns.assume("note", message)
        return replace(self, nominals=np.where(is_implied, implied, self.nominals))


def read_sizes(columns: Columns, is_debt: Flags, is_cash: Flags) -> Sizes:
    """Where a row has no market value, its balance, its quantity and price, or its weight in a fund gives one."""
    block = columns.block
    for name in ("market_value", "clean_value", "amount"):
        columns.refuse_errors(name)
    columns.refuse_errors("price", is_debt if not block.has("market_value") else np.zeros_like(is_debt))
    has_nominal = is_debt | is_cash
    if block.has("amount") or block.layout is Layout.TPT:
        nominals = columns.money("amount", has_nominal)
    else:
        nominals = columns.money("quantity", has_nominal)
    prices = read_prices(columns, is_debt)
    values = _market_values(columns, nominals * prices / 100, is_debt)

    is_value_given = ~np.isnan(values)
    counted = ~is_value_given & ~has_nominal
    of_shares = columns.money("quantity", counted) * columns.numbers("price", counted).values
    of_debt = nominals * read_prices(columns, is_debt, "dirty_price") / 100
    worked_out = np.select([is_cash, is_debt], [nominals, of_debt], of_shares)
    return Sizes(nominals, prices, np.where(is_value_given, values, worked_out), is_value_given)


def _market_values(columns: Columns, at_prices: Floats, is_debt: Flags) -> Floats:
    """With accrued interest, where the file allows it. `at_prices` is each nominal times its clean price."""
    block = columns.block
    if not block.has("market_value") and not block.has("clean_value"):
        return _from_weights(columns) if block.has("weight") else np.full(len(columns), np.nan)
    is_headed_clean = not block.has("market_value")
    values = columns.money("clean_value" if is_headed_clean else "market_value")
    pays_coupon = is_debt & (np.nan_to_num(columns.small_numbers("coupon", is_debt).values) != 0)
    excess = np.abs(_ratio(values, at_prices) - 1)[pays_coupon]
    excess = excess[~np.isnan(excess)]
    is_clean = is_headed_clean or (len(excess) > 0 and np.median(excess) < 1e-4)

    if block.has("accrued") and (is_clean or not len(excess)):
        if is_clean:
            columns.assume("note", "the market values are clean, so the accrued interest is added to them.")
        else:
            message = "the accrued interest is added to the market values. If they hold it already, ignore its column"
            columns.assume("warning", f"{message} under holdings.")
        return values + np.nan_to_num(columns.money("accrued"))
    if is_clean and pays_coupon.any():
        message = (
            "the market values hold no accrued interest, and are taken as they stand. To value from the clean prices "
            "with accrued interest, ignore the column of market values under holdings."
        )
        columns.assume("warning", message)
    return values


def _from_weights(columns: Columns) -> Floats:
    """Each row's share of the holding."""
    block = columns.block
    holding = block.mapping.holding
    if block.has("amount") and block.has("price"):
        return np.full(len(columns), np.nan)
    if holding is None:
        raise InputError(
            f"{block.place}: it gives weights, but no market values. Add this to the configuration, and fill it in:"
            + snippet(block.sheet, ["holding:   # the market value that is held of this fund"])
        )
    columns.refuse_errors("weight")
    weights = np.nan_to_num(columns.small_numbers("weight").values)
    total = weights.sum()
    if not (0.9 < total < 1.1 or 90 < total < 110):
        raise InputError(
            f"{block.at_heading('weight')}: the weights add up to {total:.4g}. Give the whole fund's rows."
        )
    return np.asarray(holding * weights / total)


def value_currency(columns: Columns, currencies: RowCurrencies, sizes: Sizes, kinds: np.ndarray) -> RowCurrencies:
    """The currencies with that of the market values, which a fund's file often leaves unsaid.

    A cash balance that equals its value is in that currency, and so are bonds whose values fit their prices.
    """
    block = columns.block
    codes = sorted(set(currencies.own) - {""})
    if (currencies.of_value != "").any() or not codes or not sizes.is_value_given.any():
        return currencies
    if not block.has("market_value") and not block.has("clean_value"):
        raise _ask_for_value_currency(columns, "the holding is in")

    fits = _fits_by_currency(currencies.own, sizes, kinds)
    fitting = [code for code in codes if fits.get(code)]
    misfitting = [code for code in codes if fits.get(code) is False]
    is_fund = block.layout in (Layout.PROVIDER, Layout.TPT)
    is_of_listing = block.layout is Layout.PROVIDER and _OF_LISTING.search(block.heading("currency"))
    if len(codes) == 1 and not misfitting and (fitting or not is_of_listing):
        return currencies
    if len(fitting) == 1 and (misfitting or is_fund):
        columns.assume(
            "note", f"the market values are taken to be in {fitting[0]}, as only there they fit the nominals."
        )
        return currencies.with_value_currency(fitting[0])
    if not is_fund and not misfitting:
        if len(fitting) < len(codes):
            message = (
                "each market value is taken to be in its row's currency. If all are in one, name it in the heading."
            )
            columns.assume("warning", message)
        return currencies
    if len(codes) == 1 and not is_fund:
        return currencies  # each row that does not fit is listed
    raise _ask_for_value_currency(columns, f"the market values are in, while the rows are in {', '.join(codes)}")


def _ask_for_value_currency(columns: Columns, what: str) -> InputError:
    block = columns.block
    hint = f"a code such as EUR, or {OWN} for each row's own"
    return InputError(
        f"{block.place}: nothing says which currency {what}. "
        + setting(block.sheet, "defaults", "value_currency", hint)
    )


def _fits_by_currency(own: np.ndarray, sizes: Sizes, kinds: np.ndarray) -> dict[str, bool]:
    """Whether the market values of a currency's rows are in that currency, for those whose rows show it."""
    is_debt = kinds == Bond.kind
    per_nominal = _ratio(np.where(sizes.is_value_given, sizes.values, np.nan), sizes.nominals)

    def medians(ratios: Floats, rows: Flags) -> dict[str, float]:
        return dict(pd.Series(ratios[rows]).groupby(own[rows]).median().dropna().to_dict())

    absurd = {code: False for code, ratio in medians(per_nominal, is_debt).items() if not 0.2 < ratio < 2.5}
    by_price = {code: _ACCRUED[0] < ratio < _ACCRUED[1] for code, ratio in medians(sizes.over_clean, is_debt).items()}
    by_cash = {code: abs(ratio - 1) < 0.002 for code, ratio in medians(per_nominal, kinds == Cash.kind).items()}
    return absurd | by_price | by_cash


def _ratio(numerators: Floats, denominators: Floats) -> Floats:
    return np.asarray(numerators / np.where(denominators == 0, np.nan, denominators))


def _is_outside(ratios: Floats, limits: tuple[float, float]) -> Flags:
    return np.asarray((ratios < limits[0]) | (ratios > limits[1]))
