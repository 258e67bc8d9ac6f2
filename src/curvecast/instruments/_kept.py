"""Holdings that are only kept at their market value: why, and what that says of what they are."""

import numpy as np
import pandas as pd

from curvecast._numeric import Flags
from curvecast.instruments._columns import with_all_columns
from curvecast.instruments._other_item import OtherItem


class KeptBecause:
    """The reasons in the column `unmodelled` that tell what a holding is. Any other text may stand there too."""

    DERIVATIVE = "a derivative"  # more may follow these words

    INFLATION_LINKED = "an inflation-linked bond"
    POOL = "a pool of several maturities"
    NO_MATURITY = "a bond without a maturity"
    NO_NOMINAL = "a bond without a nominal"
    NO_COUPON = "a bond without a coupon"
    NO_VALUE = "a bond without a value"
    MISFIT = "a value that does not fit its nominal"
    MATURED = "it has matured"
    NO_SPREAD = "no credible spread gives its market value"
    NO_CURVE = "its currency has no curve"
    OF_DEBT = (
        INFLATION_LINKED,
        POOL,
        NO_MATURITY,
        NO_NOMINAL,
        NO_COUPON,
        NO_VALUE,
        MISFIT,
        MATURED,
        NO_SPREAD,
        NO_CURVE,
    )

    CONVERTIBLE = "a convertible bond"
    STRUCTURED = "a structured note"
    SECURITISATION = "a securitisation"
    OF_DEBT_IF_RATED = (CONVERTIBLE, STRUCTURED, SECURITISATION)


def kept_reasons(portfolio: pd.DataFrame) -> pd.Series:
    """For each position, why it is only kept at its market value; empty if it is not."""
    return with_all_columns(portfolio)["unmodelled"].where(portfolio["kind"] == OtherItem.kind, "")


def is_kept_derivative(portfolio: pd.DataFrame) -> Flags:
    """For each position, whether it is a derivative, or one leg of it, that is kept at its market value."""
    return np.asarray(kept_reasons(portfolio).str.startswith(KeptBecause.DERIVATIVE), dtype=bool)
