"""What the synthetic series share: their dates, their noise and their files' layout."""

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.sources import SourceFile

_DAYS = np.arange("1999-01-04", "2026-01-01", dtype="datetime64[D]")
DATES = _DAYS[np.is_busday(_DAYS)]
_HOLIDAYS = (101, 501, 1225, 1226)  # month and day


def along(story: Floats) -> Floats:
    """A story's columns after the first, which is the year, as straight lines over the dates: (columns, DATES)."""
    years = 1970 + DATES.astype(np.int64) / 365.25
    return np.array([np.interp(years, story[:, 0], column) for column in story[:, 1:].T])


def wander(half_life_days: float, shocks: Floats) -> Floats:
    """The running sum of daily shocks, each of which fades."""
    from scipy.signal import lfilter  # it takes a second to import, and only the sample needs it

    return np.asarray(lfilter([1.0], [1.0, -(0.5 ** (1 / half_life_days))], shocks, axis=0))


def without_holidays(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of the days on which the markets are open."""
    days = pd.DatetimeIndex(table.index)
    return table[~np.isin(days.month * 100 + days.day, _HOLIDAYS)]


def datastream(name: str, table: pd.DataFrame) -> SourceFile:
    """A table of dates by code, as a Datastream export."""
    names = ",".join(["Name", *(f"SYNTHETIC {code} - NOT MARKET DATA" for code in table.columns)])
    body = table.to_csv(
        index_label="Code", date_format="%d/%m/%Y", float_format="%.4f", na_rep="NA", lineterminator="\n"
    )
    return SourceFile(name, f"{names}\n{body}".encode())
