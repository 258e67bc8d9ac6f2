"""What the sample insurer follows beside euro rates: shares, property, a credit spread, the dollar and its curve.

Every series adds to the time of each model's fit and backtest, so there are only six.
"""

from functools import cache

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.curves import Instrument, LogLinearCurve, Quotes
from curvecast.sample._market import EURO_TENORS, euro_zero_rates
from curvecast.sample._series import DATES, along, datastream, wander, without_holidays
from curvecast.sources import SourceFile

SHARES = "SHARES"
PROPERTY = "PROPERTY"
CREDIT = "CREDIT"
DOLLAR = "DOLLAR"
DOLLAR_CURVE = "dollar"
DOLLAR_TENORS = np.array([2.0, 10.0])
_DOLLAR_SWAPS = {f"DOLLAR{years:g}Y": f"{years:g}Y" for years in DOLLAR_TENORS}
SERIES = {  # as under market.series
    SHARES: {"quote": "price"},
    PROPERTY: {"quote": "price"},
    CREDIT: {"quote": "spread", "unit": "percent"},
    DOLLAR: {"quote": "exchange", "pair": "EUR/USD"},
    **{
        code: {
            "quote": "swap",
            "tenor": tenor,
            "compounding": "annual",
            "unit": "percent",
            "curve": DOLLAR_CURVE,
            "currency": "USD",
        }
        for code, tenor in _DOLLAR_SWAPS.items()
    },
}

_SEED = 2008
# The year; the levels of shares and property; the credit spread in percent; dollars for a euro; the dollar's two-year
# and ten-year rates over the euro's, in percent; the volatility against a calm spell's.
_STORY = np.array(
    [
        (1999.0, 100, 100, 0.7, 1.15, 1.7, 1.2, 1.1),
        (2000.7, 135, 108, 0.9, 0.90, 1.6, 1.1, 1.1),
        (2003.2, 70, 114, 1.2, 1.08, -0.6, 0.0, 1.6),
        (2005.0, 100, 126, 0.6, 1.28, 0.9, 0.8, 0.7),
        (2007.5, 145, 148, 0.6, 1.36, 0.6, 0.7, 0.8),
        (2008.6, 115, 144, 1.3, 1.50, -1.3, -0.3, 1.3),
        (2009.1, 84, 132, 1.9, 1.30, -0.5, -0.6, 2.5),
        (2010.0, 108, 124, 1.2, 1.42, -0.4, 0.2, 1.1),
        (2011.8, 98, 128, 1.7, 1.36, -0.8, -0.3, 1.6),
        (2014.3, 140, 133, 0.9, 1.37, 0.2, 1.0, 0.8),
        (2015.3, 165, 140, 0.9, 1.10, 0.8, 1.4, 1.1),
        (2018.0, 175, 162, 0.7, 1.20, 2.2, 1.5, 0.7),
        (2020.1, 190, 180, 0.8, 1.10, 1.8, 1.5, 0.9),
        (2020.25, 145, 178, 1.7, 1.10, 0.8, 0.8, 2.6),
        (2020.9, 180, 184, 0.8, 1.19, 0.7, 1.0, 1.1),
        (2022.0, 220, 200, 0.8, 1.13, 1.2, 1.3, 0.9),
        (2022.8, 185, 194, 1.6, 1.00, 1.6, 0.9, 1.4),
        (2024.0, 225, 176, 1.1, 1.09, 1.3, 1.0, 0.9),
        (2026.0, 270, 182, 0.9, 1.16, 1.2, 0.9, 1.0),
    ]
)


@cache
def other_markets_file() -> SourceFile:
    """The six series, daily from 1999 to 2025. `SERIES` says what they are."""
    swaps = Quotes(tuple(Instrument(float(years), "swap") for years in DOLLAR_TENORS), np.empty(0))
    rates = swaps.implied(LogLinearCurve(DOLLAR_TENORS, dollar_zero_rates()))
    table = pd.DataFrame(_levels() | dict(zip(_DOLLAR_SWAPS, 100 * rates.T, strict=True)), pd.DatetimeIndex(DATES))
    return datastream("synthetic-other-markets.csv", without_holidays(table))


@cache
def dollar_zero_rates() -> Floats:
    """Continuous zero rates as decimals, of shape (DATES, DOLLAR_TENORS): the euro's, and a gap that wanders."""
    shocks = np.random.default_rng([_SEED, 1]).standard_t(7, (len(DATES), 2))
    *_, short_gap, long_gap, unrest = along(_STORY)
    own_moves = wander(120, unrest[:, None] * shocks @ np.array([[0.022, 0.018], [0.0, 0.012]]))
    gaps = np.column_stack([short_gap, long_gap]) + own_moves
    return np.asarray(euro_zero_rates()[:, np.isin(EURO_TENORS, DOLLAR_TENORS)] + gaps / 100)


def _levels() -> dict[str, Floats]:
    """On a bad day for shares, spreads tend to widen and euro rates to fall."""
    rng = np.random.default_rng(_SEED)
    shares, buildings, spread, dollars, *_, unrest = along(_STORY)
    volatility = unrest * np.exp(wander(25, 0.05 * rng.standard_normal(len(DATES))))
    own = rng.standard_t(7, (4, len(DATES))) * volatility
    ten_years = euro_zero_rates()[:, EURO_TENORS.tolist().index(10)]
    rate_moves = np.diff(ten_years, prepend=ten_years[0])
    mood = own[0] + 0.3 * rate_moves / rate_moves.std()
    return {
        SHARES: shares * np.exp(wander(120, 0.007 * mood)),
        PROPERTY: buildings * np.exp(wander(250, 0.0008 * mood + 0.002 * own[1])),
        CREDIT: spread * np.exp(wander(120, -0.005 * mood + 0.006 * own[2])),
        DOLLAR: dollars * np.exp(wander(120, 0.0005 * mood + 0.0036 * own[3])),
    }
