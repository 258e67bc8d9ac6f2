"""A seeded euro swap market with calm, crisis and negative-rate spells, in Datastream's layout."""

from functools import cache

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.curves import Instrument, LogLinearCurve, Quotes, loadings
from curvecast.sample._series import DATES, along, datastream, wander, without_holidays
from curvecast.sources import SourceFile

_SEED = 1999
_DEPOSIT_MONTHS = (3, 6)
_SWAP_YEARS = (1, 2, 3, 5, 7, 10, 12, 15, 20, 25, 30, 40, 50)
EURO_TENORS = np.array([*(months / 12 for months in _DEPOSIT_MONTHS), *_SWAP_YEARS])
# The year; the short rate, the long rate and the curvature in percent; the volatility against a calm spell's.
_STORY = np.array(
    [
        (1999.0, 3.1, 5.2, -1.0, 1.1),
        (2000.8, 4.9, 6.2, 0.0, 1.0),
        (2003.5, 2.1, 5.2, -2.5, 1.2),
        (2005.7, 2.2, 3.9, -1.0, 0.8),
        (2008.5, 4.9, 5.0, 0.5, 1.3),
        (2008.9, 3.6, 3.9, -1.0, 2.4),
        (2009.6, 0.9, 4.4, -0.5, 1.3),
        (2011.6, 1.5, 3.6, -1.0, 1.6),
        (2013.5, 0.3, 2.9, -2.5, 0.9),
        (2016.5, -0.3, 1.1, -2.0, 0.8),
        (2018.5, -0.3, 1.7, -1.8, 0.5),
        (2020.9, -0.5, 0.1, -1.0, 0.7),
        (2022.0, -0.5, 0.6, -0.3, 1.0),
        (2022.8, 2.0, 2.8, 2.0, 2.0),
        (2023.8, 4.0, 3.0, -0.5, 1.4),
        (2025.4, 2.1, 2.9, -1.2, 1.0),
        (2026.0, 2.1, 3.3, -1.0, 0.9),
    ]
)


@cache
def sample_files() -> tuple[SourceFile, ...]:
    """Daily deposits and swaps from 1999 to 2025. The deposits start later, and the longest swaps later still."""
    deposits = [Instrument(months / 12, "deposit", "simple", "act/360") for months in _DEPOSIT_MONTHS]
    quotes = Quotes((*deposits, *(Instrument(float(years), "swap") for years in _SWAP_YEARS)), np.empty(0))
    rates = quotes.implied(LogLinearCurve(quotes.tenors, euro_zero_rates()))
    codes = [f"EIBOR{months}M" for months in _DEPOSIT_MONTHS] + [
        f"ICEIB{years}{'Y' * (years < 10)}" for years in _SWAP_YEARS
    ]
    table = pd.DataFrame(100 * rates, pd.DatetimeIndex(DATES), codes)
    table = without_holidays(table).reindex(table.index).ffill()  # Datastream pads its holidays
    table.loc[:"1999-12-31", codes[: len(deposits)]] = np.nan
    table.loc[:"2003-12-31", codes[-2:]] = np.nan
    return (
        datastream("synthetic-euro-deposits.csv", table[codes[: len(deposits)]]),
        datastream("synthetic-euro-swaps.csv", table[codes[len(deposits) :]]),
    )


@cache
def euro_zero_rates() -> Floats:
    """Continuous zero rates as decimals, of shape (DATES, EURO_TENORS)."""
    rng = np.random.default_rng(_SEED)
    short, long, bend, unrest = along(_STORY)
    volatility = unrest * np.exp(wander(25, 0.055 * rng.standard_normal(len(DATES))))
    shocks = rng.standard_t(7, (len(DATES), 4)) * volatility[:, None]
    long = long + wander(160, 0.029 * shocks[:, 0])
    short = short + wander(120, (0.003 * shocks[:, 0] + 0.009 * shocks[:, 1]) * np.clip(0.6 + short / 3, 0.4, 1.5))
    bend = bend + wander(90, 0.04 * shocks[:, 0] + 0.05 * shocks[:, 2])
    factors = np.column_stack([long, short - long, bend, 0.7 + wander(90, 0.03 * shocks[:, 3])])
    noise = wander(10, 0.002 * rng.standard_normal((len(DATES), len(EURO_TENORS))))
    return np.asarray((factors @ loadings(EURO_TENORS, 0.45, 0.09).T - 0.006 * EURO_TENORS + noise) / 100)
