"""Which assets the firm could sell at short notice."""

import numpy as np
import pandas as pd

from curvecast._numeric import Flags
from curvecast.instruments import takes_spread, with_all_columns

_INVESTMENT_GRADE = 3  # the worst credit quality step that is: BBB


def liquid_assets(portfolio: pd.DataFrame) -> Flags | None:
    """For each position, whether it is an EEA government's bond, a bond of investment grade or a share of type 1.

    None for a portfolio that holds bonds and gives none of them a class or a rating.
    """
    portfolio = with_all_columns(portfolio)
    is_bond = takes_spread(portfolio)
    bonds = portfolio[is_bond]
    if len(bonds) and bonds["rating"].isna().all() and (bonds["class"] == "").all():
        return None
    is_sound = (portfolio["class"] == "eea-government") | (portfolio["rating"] <= _INVESTMENT_GRADE)
    is_listed = portfolio["kind"].isin(["equity", "fund"]) & (portfolio["class"] == "type-1")
    return np.asarray(((is_bond & is_sound) | is_listed) & (portfolio["amount"] > 0))
