"""Holdings that cannot be valued by their payments, and are kept at their market value."""

from dataclasses import replace

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats
from curvecast.instruments import KeptBecause, OtherItem, is_of_kind, kept_reasons, with_all_columns
from curvecast.valuation._balance_sheet import BalanceSheet
from curvecast.valuation._calls import without_unlikely_calls
from curvecast.valuation._spreads import HELD_SPREAD, is_quoted, takes_margin

_NOT_VALUED = {"kind": OtherItem.kind, "call_date": pd.NaT, "fixing": np.nan, "price": np.nan, "curve": ""}
_NO_TERMS = {"maturity_years": np.nan, "maturity_date": pd.NaT, "perpetual": False, "coupon": 0.0}


def keep_unmodellable(sheet: BalanceSheet) -> pd.DataFrame:
    """The sheet's portfolio, where an asset that has matured or has no credible spread is of the kind `other`.

    It keeps its market value, and `unmodelled` says why. That is for files that a user cannot be asked to correct,
    such as a fund's: a row of our own template stays as it is, and its valuation fails. Where no row changes, the
    very same table is returned. Calls that the market does not expect are set aside first.
    """
    sheet = without_unlikely_calls(sheet)
    given = with_all_columns(sheet.portfolio)
    may_be_kept = np.asarray(given["layout"] != "template") & is_quoted(given)
    is_kept = np.asarray(kept_reasons(given) != "")
    has_matured = (may_be_kept | is_kept) & np.asarray(given["maturity_date"] < pd.Timestamp(sheet.as_of))
    if HELD_SPREAD in given or not (may_be_kept | has_matured).any():
        return sheet.portfolio

    if has_matured.any():
        values = given["market_value"].fillna(given["amount"] * given["price"] / 100).to_numpy()
        values = np.where(is_kept, given["amount"], values)
        sheet = replace(sheet, portfolio=kept_at_value(given, has_matured, values, KeptBecause.MATURED))

    pricing = sheet.run_off.ledger.pricing
    has_failed = may_be_kept & pricing.fit.has_failed
    if not has_failed.any():
        return sheet.portfolio
    return kept_at_value(sheet.portfolio, has_failed, pricing.market_values, KeptBecause.NO_SPREAD)


def kept_at_value(portfolio: pd.DataFrame, rows: Flags, values: Floats, reason: str) -> pd.DataFrame:
    """The portfolio with these rows as other items, each worth its entry in `values`, for this reason.

    Debt keeps its maturity and coupon, which give its duration and the day of its repayment.
    """
    is_swap = rows & is_of_kind(portfolio, takes_margin)
    kept = with_all_columns(portfolio).copy()
    kept["amount"] = np.where(rows, values, kept["amount"])
    for column, value in (_NOT_VALUED | {"unmodelled": reason}).items():
        kept.loc[rows, column] = value
    kept.loc[is_swap, "unmodelled"] = f"{KeptBecause.DERIVATIVE}, and {reason}"
    for column, value in _NO_TERMS.items():
        kept.loc[rows if reason == KeptBecause.MATURED else is_swap, column] = value
    return kept
