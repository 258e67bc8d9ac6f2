"""The one history type that every model is fitted to."""

from curvecast.history._calendar import LONGEST_STEP, frequency_of, period_is_over, period_numbers
from curvecast.history._history import History, Series

__all__ = ["LONGEST_STEP", "History", "Series", "frequency_of", "period_is_over", "period_numbers"]
