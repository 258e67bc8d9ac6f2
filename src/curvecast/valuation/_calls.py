"""Callable bonds that the market does not expect to be called."""

from dataclasses import replace

import numpy as np
import pandas as pd

from curvecast.instruments import with_all_columns
from curvecast.valuation._balance_sheet import BalanceSheet
from curvecast.valuation._spreads import HELD_SPREAD, is_quoted

NOT_CALLED = "not_called"  # a portfolio's column: the row's call date was set aside
_CLEARLY_WIDER = 0.01  # of spread; below it, the two dates are about as likely


def without_unlikely_calls(sheet: BalanceSheet) -> BalanceSheet:
    """The sheet with bonds valued to maturity where their spread to the call date is clearly the wider.

    The market prices a callable bond to the date that is worse for its holder, which is that of the narrower spread.
    A provider's file gives the next call date whether or not a call is likely, and a user cannot be asked to edit it.
    In our own template, `call_date` is the user's choice, and stays.
    """
    given = with_all_columns(sheet.portfolio)
    has_both_dates = given["maturity_date"] > given["call_date"].where(given["call_date"] > pd.Timestamp(sheet.as_of))
    is_open = np.asarray(has_both_dates & (given["layout"] != "template")) & is_quoted(given)
    if HELD_SPREAD in given or not is_open.any():
        return sheet
    bonds = given[is_open]
    to_call = replace(sheet, portfolio=bonds).run_off.ledger.pricing.fit
    to_maturity = replace(sheet, portfolio=bonds.assign(call_date=pd.NaT)).run_off.ledger.pricing.fit
    is_wider = to_call.has_failed | (to_call.spreads > to_maturity.spreads + _CLEARLY_WIDER)
    not_called = is_open.copy()
    not_called[is_open] = is_wider & ~to_maturity.has_failed
    if not not_called.any():
        return sheet
    return replace(
        sheet, portfolio=given.assign(call_date=given["call_date"].mask(not_called), **{NOT_CALLED: not_called})
    )
