"""Columns to series of known meaning: curve, tenor, kind of quote, compounding and unit.

The user's settings come first, then the catalogue of series codes, the file's own words, and last a stated default.
"""

from curvecast.sources.meaning._interpret import meanings
from curvecast.sources.meaning._series import RateSeries, known_dates, merge
from curvecast.sources.meaning._units import to_decimals, units

__all__ = ["RateSeries", "known_dates", "meanings", "merge", "to_decimals", "units"]
