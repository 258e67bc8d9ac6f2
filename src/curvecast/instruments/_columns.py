"""The columns that a portfolio may lack, and what their absence means."""

import numpy as np
import pandas as pd

FOLLOWS = "follows"  # a run adds this column: the name of the price or spread series that each position moves with
HOLDING_CLASSES = (
    "corporate",
    "eea-government",
    "other-government",
    "covered",
    "type-1",
    "type-2",
    "strategic-1",
    "strategic-2",
    "infrastructure",
)

_NOT_GIVEN = {
    "currency": "",
    "value_currency": "",
    "class": "",
    "issuer": "",
    "rating": np.nan,
    "duration": np.nan,
    "price": np.nan,
    "fixing": np.nan,
    "call_date": np.datetime64("NaT", "ns"),
    "perpetual": False,
    "unmodelled": "",
    "file": "",
    "layout": "template",
}


def with_all_columns(portfolio: pd.DataFrame) -> pd.DataFrame:
    """The portfolio with every optional column of `schemas.tables.PORTFOLIO`, saying "not given" where it had none.

    So do the gaps that arise when tables with different columns are joined.
    """
    columns = {}
    for name, not_given in _NOT_GIVEN.items():
        if name not in portfolio:
            columns[name] = not_given
        elif pd.notna(not_given) and portfolio[name].hasnans:
            columns[name] = portfolio[name].where(portfolio[name].notna(), not_given).astype(type(not_given))
    return portfolio.assign(**columns) if columns else portfolio
