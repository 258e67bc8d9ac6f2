"""Columns to series of known meaning: curve, tenor, kind of quote, compounding and unit.

The user's settings come first, then the catalogue of series codes, the file's own words, and last a stated default.
"""

from curvecast.sources.meaning._merge import OVERNIGHT, assign_curves, first_sources, merge
from curvecast.sources.meaning._series import RateSeries, table_series

__all__ = ["OVERNIGHT", "RateSeries", "assign_curves", "first_sources", "merge", "table_series"]
