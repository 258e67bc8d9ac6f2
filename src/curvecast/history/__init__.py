"""The one history type that every model is fitted to."""

from curvecast.history._calendar import period_is_over, period_numbers
from curvecast.history._history import History, Series

__all__ = ["History", "Series", "period_is_over", "period_numbers"]
