"""The credit spreads that market values imply."""

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats
from curvecast.errors import InputError
from curvecast.instruments import Payments

_WIDEST_SPREAD = 1.0
_SOON = 0.1  # years
_MOST_STEPS = 50
_TOLERANCE = 1e-13  # of the market value


def implied_spreads(portfolio: pd.DataFrame, is_fitted: Flags, payments: Payments, present_values: Floats) -> Floats:
    """For each fitted position, the continuous spread at which it is worth its `market_value`; 0 for the others.

    `present_values` are those of the payments without a spread. All positions take Newton's steps together, on the
    logarithm of the value, which is nearly linear in the spread.
    """
    market_values = portfolio["market_value"].to_numpy()
    spreads = np.zeros(len(portfolio))
    with np.errstate(all="ignore"):  # a position without a solution is named below
        for _ in range(_MOST_STEPS):
            at_spread = present_values * np.exp(-spreads[payments.position] * payments.times)
            values = np.bincount(payments.position, at_spread, len(portfolio))
            is_close = np.abs(values - market_values) <= _TOLERANCE * np.abs(market_values)
            is_unsolved = is_fitted & ~is_close
            if not is_unsolved.any():
                break
            time_weighted = np.bincount(payments.position, at_spread * payments.times, len(portfolio))
            steps = np.log(values / market_values) * values / time_weighted
            spreads[is_unsolved] += steps[is_unsolved]
    is_incredible = is_unsolved | (np.abs(spreads) > _WIDEST_SPREAD)
    if is_incredible.any():
        row = int(is_incredible.argmax())
        is_own = payments.position == row
        raise _no_spread(portfolio.iloc[row], present_values[is_own].sum(), payments.times[is_own].max())
    return spreads


def _no_spread(position: pd.Series, value_on_curve: float, years: float) -> InputError:
    if years < _SOON:
        remedy = "It is due too soon for a spread: leave its market_value empty."
    else:
        remedy = "Give the market value in the unit of the amount, not as a price."
    return InputError(
        f"portfolio, position {position['id']}: no credible spread turns its value on the curve, "
        f"{value_on_curve:,.2f}, into its market_value, {position['market_value']:,.2f}. {remedy}"
    )
