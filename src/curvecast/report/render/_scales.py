"""The axes of a chart: where a value lies along one, and its ticks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from curvecast._numeric import Floats

_ROUND_STEPS = (1, 2, 5, 10)
_MONTH_STEPS = (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200)
_MARGIN = 0.04  # of the values' range, on each side
_MOST_TICKS = 7
_ROUNDING = 1e-12  # values that differ by less than this share of their size are one value
_EPOCH = pd.Timestamp("1970-01-01")

Tick = tuple[float, str]  # a value and its label


@dataclass(frozen=True)
class Scale:
    """An axis from `low` to `high`. Dates are days since 1970."""

    low: float
    high: float

    @classmethod
    def around(cls, values: Sequence[Floats]) -> "Scale":
        """One that holds all the finite values, with a margin."""
        known = np.concatenate([np.empty(0), *values])
        known = known[np.isfinite(known)]
        if not len(known):
            return cls(0.0, 1.0)
        low = float(known.min())
        high = float(known.max())
        margin = _MARGIN * (high - low)
        if high - low <= _ROUNDING * abs(high):
            margin = _MARGIN * abs(high) or 1.0
        return cls(low - margin, high + margin)

    def share(self, values: Floats | float) -> Floats:
        """How far along each value lies: 0 at `low` and 1 at `high`."""
        return (np.asarray(values, np.float64) - self.low) / (self.high - self.low)

    def number_ticks(self) -> list[Tick]:
        """At round numbers, with as many decimals as their step has."""
        least_step = (self.high - self.low) / _MOST_TICKS
        power = 10.0 ** math.floor(math.log10(least_step))
        step = next(power * size for size in _ROUND_STEPS if power * size >= least_step)
        decimals = max(0, -math.floor(math.log10(step)))
        multiples = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        return [(count * step, number_label(count * step, decimals)) for count in multiples]

    def date_ticks(self) -> list[Tick]:
        """At the starts of years or months; over a few weeks, at the middle day alone."""
        first = _EPOCH + pd.Timedelta(days=self.low)
        last = _EPOCH + pd.Timedelta(days=self.high)
        months = range(12 * first.year + first.month, 12 * last.year + last.month)  # those that begin on the axis
        if not months:
            middle = (self.low + self.high) / 2
            return [(middle, f"{_EPOCH + pd.Timedelta(days=round(middle)):%Y-%m-%d}")]
        step = next(size for size in _MONTH_STEPS if len(months) / size <= (5 if size >= 12 else 4))
        starts = [pd.Timestamp(month // 12, month % 12 + 1, 1) for month in months if month % step == 0]
        return [((start - _EPOCH).days, f"{start:%Y}" if step >= 12 else f"{start:%Y-%m}") for start in starts]


def number_label(value: float, decimals: int) -> str:
    return f"{value:z,.{decimals}f}".replace("-", "\N{MINUS SIGN}")


def days(dates: pd.Series) -> Floats:
    """Dates as places on a scale."""
    return np.asarray((dates - _EPOCH) / pd.Timedelta(days=1), np.float64)
