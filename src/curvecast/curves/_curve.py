"""What every curve can answer, and the curves made by moving another."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from curvecast._numeric import Floats
from curvecast.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STEP = 1e-5  # years; of the difference that stands in for a derivative
_MOST_LINES = 100  # of a batch, in a plot


def as_times(tenors: ArrayLike) -> Floats:
    """One tenor or several, as an array of years."""
    try:
        return np.atleast_1d(np.asarray(tenors, dtype=np.float64))
    except (TypeError, ValueError):
        raise InputError(f"tenors: {tenors!r:.40} is not in years. Give numbers, such as [0.5, 10].") from None


class Curve(ABC):
    """An immutable discount curve, or a batch of them.

    Each method takes (tenors,) years and gives (tenors,), or (scenarios, tenors) for a batch.
    """

    def __init_subclass__(cls) -> None:
        # `dataclass` would print every array, unless the class has a `__repr__` of its own.
        super().__init_subclass__()
        cls.__repr__ = cls.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        tenors = (1, 10, 30)
        rates = self.zero(tenors)
        if rates.ndim > 1:
            return f"{type(self).__name__}({rates[..., 0].size} scenarios)"
        shown = ", ".join(f"{tenor}Y {rate:.3%}" for tenor, rate in zip(tenors, rates, strict=True))
        return f"{type(self).__name__}(zero rates: {shown})"

    @abstractmethod
    def log_discount(self, tenors: Floats) -> Floats:
        """The logarithms of the discount factors. All else follows from them."""

    def discount(self, tenors: ArrayLike) -> Floats:
        """Discount factors: what 1, paid at each tenor, is worth today."""
        return np.exp(self.log_discount(as_times(tenors)))

    def zero(self, tenors: ArrayLike) -> Floats:
        """Continuously compounded zero rates."""
        times = np.maximum(as_times(tenors), _STEP)
        return -self.log_discount(times) / times

    def annual(self, tenors: ArrayLike) -> Floats:
        """Annually compounded zero rates."""
        return np.expm1(self.zero(tenors))

    def forward(self, tenors: ArrayLike) -> Floats:
        """Instantaneous forward rates; where they jump, the rate that holds up to the tenor."""
        times = np.maximum(as_times(tenors), 2 * _STEP)
        at, near, far = (self.log_discount(times - back * _STEP) for back in range(3))
        return (4 * near - 3 * at - far) / (2 * _STEP)

    def to_frame(self, tenors: ArrayLike) -> pd.DataFrame:
        """The curve as a table, with the columns `tenor, discount, zero, annual, forward`."""
        times = as_times(tenors)
        measures = (self.discount, self.zero, self.annual, self.forward)
        return pd.DataFrame({"tenor": times} | {measure.__name__: measure(times) for measure in measures})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Zero and forward rates to 60 years, in percent; of a batch, the first 100 scenarios' zero rates."""
        from matplotlib import pyplot as plt

        ax = ax or plt.subplots()[1]
        tenors = np.arange(1, 721) / 12
        zeros = 100 * self.zero(tenors)
        if zeros.ndim > 1:
            ax.plot(tenors, zeros.reshape(-1, len(tenors))[:_MOST_LINES].T, color="C0", alpha=0.3, linewidth=1)
        else:
            (line,) = ax.plot(tenors, zeros, label="zero")
            ax.plot(tenors, 100 * self.forward(tenors), "--", color=line.get_color(), label="forward")
            ax.legend()
        ax.set(xlabel="Tenor (years)", ylabel="Continuously compounded rate (%)")
        return ax


def interpolate(tenors: Floats, nodes: Floats, values: Floats) -> Floats:
    """`values` of the shape (..., nodes), read off at the tenors: linear between nodes, and flat outside."""
    fractional_index = np.interp(tenors, nodes, np.arange(len(nodes)))
    left = fractional_index.astype(np.int64)
    weight = fractional_index - left
    right = np.minimum(left + 1, len(nodes) - 1)
    return np.asarray(values[..., left] * (1 - weight) + values[..., right] * weight)


@dataclass(frozen=True, eq=False)
class ShiftedCurve(Curve):
    """A curve plus changes in its continuous zero rates, linear between `nodes` and flat outside."""

    base: Curve
    nodes: Floats
    shifts: Floats  # (nodes,) or (scenarios, nodes)

    def log_discount(self, tenors: Floats) -> Floats:
        return self.base.log_discount(tenors) - tenors * interpolate(tenors, self.nodes, self.shifts)


@dataclass(frozen=True, eq=False)
class AnnualRateCurve(Curve):
    """A curve given by a rule for its annually compounded zero rates, as regulation gives its shocks."""

    rule: Callable[[Floats], Floats]

    def log_discount(self, tenors: Floats) -> Floats:
        return np.asarray(-tenors * np.log1p(self.rule(tenors)))


def move_like(curve: Curve, before: Curve, after: Curve) -> Curve:
    """`curve` with its annual rates moved by the change from `before` to `after`."""
    return AnnualRateCurve(lambda tenors: curve.annual(tenors) + after.annual(tenors) - before.annual(tenors))
