"""Holdings that cannot be valued by their payments, and are kept at their market value."""

from dataclasses import replace

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats
from curvecast.instruments import OtherItem, with_all_columns
from curvecast.valuation._balance_sheet import BalanceSheet
from curvecast.valuation._calls import without_unlikely_calls
from curvecast.valuation._spreads import HELD_SPREAD, is_quoted

_NO_TERMS = {
    "maturity_years": np.nan,
    "maturity_date": pd.NaT,
    "call_date": pd.NaT,
    "perpetual": False,
    "coupon": 0.0,
    "fixing": np.nan,
    "price": np.nan,
    "curve": "",
}


def keep_unmodellable(sheet: BalanceSheet) -> pd.DataFrame:
    """The sheet's portfolio, where an asset that has matured or has no credible spread is of the kind `other`.

    It keeps its market value, and `unmodelled` says why. That is for files that a user cannot be asked to correct,
    such as a fund's: a row of our own template stays as it is, and its valuation fails. Where no row changes, the
    very same table is returned. Calls that the market does not expect are set aside first.
    """
    sheet = without_unlikely_calls(sheet)
    given = with_all_columns(sheet.portfolio)
    may_be_kept = np.asarray(given["layout"] != "template") & is_quoted(given)
    if HELD_SPREAD in given or not may_be_kept.any():
        return sheet.portfolio

    has_matured = may_be_kept & np.asarray(given["maturity_date"] < pd.Timestamp(sheet.as_of))
    if has_matured.any():
        values = given["market_value"].fillna(given["amount"] * given["price"] / 100).to_numpy()
        sheet = replace(sheet, portfolio=kept_at_value(given, has_matured, values, "it has matured"))

    pricing = sheet.run_off.ledger.pricing
    has_failed = may_be_kept & pricing.fit.has_failed
    if not has_failed.any():
        return sheet.portfolio
    return kept_at_value(
        sheet.portfolio, has_failed, pricing.market_values, "no credible spread gives its market value"
    )


def kept_at_value(portfolio: pd.DataFrame, rows: Flags, values: Floats, reason: str) -> pd.DataFrame:
    """The portfolio with these rows as other items, each worth its entry in `values`, for this reason."""
    kept = with_all_columns(portfolio).copy()
    kept["amount"] = np.where(rows, values, kept["amount"])
    for column, value in (_NO_TERMS | {"kind": OtherItem.kind, "unmodelled": reason}).items():
        kept.loc[rows, column] = value
    return kept
