"""The day on which each position leaves the portfolio."""

from datetime import date

import numpy as np
import pandas as pd

from curvecast.instruments._columns import with_all_columns
from curvecast.instruments._registry import is_of_kind
from curvecast.instruments._terms import coming_calls


def repayment_dates(portfolio: pd.DataFrame, as_of: date) -> pd.Series:
    """The call date that each position is valued to, or else its maturity date. NaT where it has neither."""
    calls = coming_calls(with_all_columns(portfolio), as_of)
    is_called = ~np.isnat(calls) & is_of_kind(portfolio, lambda kind: kind.may_be_called)
    return pd.Series(np.where(is_called, calls, portfolio["maturity_date"]), portfolio.index, dtype="datetime64[ns]")
